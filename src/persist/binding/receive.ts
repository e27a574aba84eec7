// Brings what the log has read into the store, as one commit.

import { writing } from '../../changes/edit';
import { writeValidPart } from '../../changes/valid-part';
import { sameContents } from '../../deep-equal';
import { StoreError } from '../../error';
import { parentOf, startsWith } from '../../path/keys';
import { toKey } from '../../path/parse';
import { hasCode } from '../fault';
import { isFill, nameOf, namesOf, valueAfter, WHOLE, type SavedEdit } from '../log/edits';
import type { News } from '../log/log';
import { createTree, entryOf, NO_ENTRY, type Tree } from '../log/tree';
import type { Report } from '../types';
import { ABSENT, find, type Keys } from '../values';
import {
  releaseUnstored,
  viewOf,
  viewTree,
  withDefaults,
  withRemovals,
  type Baseline,
} from './baseline';
import { createRefit } from './early';
import { hasNewOmission, noteOmissions, type Omissions } from './omissions';
import type { Outbox } from './outbox';
import type { Target } from './target';

export interface Receiver {
  /**
   * Fits the unsaved writes, which were made on the entries `early` of `start`, to what has been loaded. Gives the function
   * that puts the result into the store.
   */
  load(start: unknown, early: ReadonlySet<string>): () => void;
  /** `met` has the entries whose unsaved edits have been rebased. */
  sync(news: News, met: ReadonlySet<string>): void;
}

/** Leaves `value` at one of the roots. */
type Write = (root: Keys, value: unknown) => void;

/** Its commits have `origin`. */
export function createReceiver(
  baseline: Baseline,
  target: Target,
  outbox: Outbox,
  omissions: Omissions,
  { origin, report }: { origin: unknown; report: Report },
): Receiver {
  const { selection, stored, initial } = baseline;
  const { store } = target;
  /** What the attempt at a commit has had to pass over. */
  let skipped: StoreError[] = [];

  const wanted = (names: Iterable<string>): Tree => viewTree(baseline, names, outbox.edits());

  /** Whether the state, or the one that it is to become, is no plain object. */
  const isWhole = (): boolean =>
    selection.takesWhole && (store.kindOf([]) !== 'object' || stored.peek([WHOLE]) !== ABSENT);

  function commit(type: string, write: () => void): void {
    const omitted = new Map(omissions);
    let isCommitted = false;
    try {
      writeValidPart(store, () => ((skipped = []), write()), {
        meta: { type, history: false },
        origin,
        onEnd(committed, { errors, leftOut }) {
          isCommitted = committed;
          if (!committed) return;
          if (leftOut.length) noteOmissions(omissions, baseline, target, leftOut, wanted);
          skipped.forEach(report);
          // What was left out is tried again, and refused again, with each edit of its entry.
          if (!omitted.size || hasNewOmission(omitted, omissions)) errors.forEach(report);
        },
      });
    } catch (error) {
      if (!isCommitted) throw error;
      const message = 'A listener threw at what was loaded. See "errors".';
      report(new StoreError('LISTENERS_FAILED', message, { errors: [error] }));
    }
  }

  /** Gives the store these entries as they are in `desired`. */
  function show(desired: Tree, names: Iterable<string>, write: Write): void {
    const whole = desired.get(WHOLE).value;
    if (selection.takesWhole && whole !== ABSENT) {
      omissions.delete(WHOLE);
      return write([WHOLE], whole);
    }
    if (isWhole() && store.kindOf([]) !== 'object') store.reset({});
    for (const name of names) {
      omissions.delete(name);
      const { value } = desired.get(name);
      for (const root of name === WHOLE ? [] : selection.rootsAt([toKey(name)])) {
        try {
          write(root, find(value, root.slice(1)));
        } catch (error) {
          // A default such as `user: false` has no room for `user.token`.
          if (!hasCode(error, 'NOT_A_CONTAINER', 'INVALID_INDEX')) throw error;
          skipped.push(error);
        }
      }
    }
  }

  /** Makes another writer's edit in the store, or gives `false` if it takes a comparison. */
  function relay(given: SavedEdit): boolean {
    const edit = selection.stripEdit(given);
    if (!edit) return true;
    const { op, path, removed } = edit;
    if (!selection.rootOf(path)) return op === 'open' || !selection.rootsAt(path).length;
    if (op === 'seed')
      return sameContents(edit.after, selection.strip(path, find(baseline.unstored, path)));
    if (!target.fits(edit)) return false;
    if (op === 'arrange') target.write([edit]);
    // Where no value is left, the default shows unless it was removed too.
    else
      target.bringTo(
        path,
        withDefaults(selection.defaultAt(initial, path), valueAfter(edit), removed),
      );
    return true;
  }

  /** The entries in which the store cannot simply be given the edits that have arrived. */
  function entriesToCompare({ rebuilt, edits }: News, met: ReadonlySet<string>): string[] {
    const names = [...rebuilt.keys(), ...namesOf(edits)];
    const unclear = names.filter(
      (name) => rebuilt.has(name) || met.has(name) || omissions.has(name),
    );
    if (!isWhole()) return unclear;
    const isRootEdit = ({ op, path }: SavedEdit): boolean =>
      (path.length === 1 && op !== 'arrange') || path[0] !== WHOLE;
    if (!unclear.length && !edits.some(isRootEdit)) return [];
    return [WHOLE, ...names, ...stored.names(), ...Object.keys(Object(baseline.unstored))];
  }

  /** Whether `root` is an array's item that had gone already. The one there now is the next. */
  function isGoneItem({ rebuilt, edits }: News, root: Keys): boolean {
    if (store.kindOf(parentOf(root)) !== 'array') return false;
    const name = nameOf({ path: root });
    const before = rebuilt.get(name)?.before;
    if (before) return find(viewOf(baseline, name, before), root.slice(1)) === ABSENT;
    return !edits.some(({ op, path }) => op !== 'open' && startsWith(root, path));
  }

  return {
    load(start, early) {
      const pruned = start === baseline.unstored ? [] : Object.keys(Object(start));
      const names = new Set([
        ...stored.names(),
        ...early,
        ...pruned,
        ...(selection.takesWhole ? [WHOLE] : []),
      ]);
      const desired = viewTree(baseline, names, [], baseline.unstored);
      const mine = createTree();
      for (const name of early) {
        mine.set(name, entryOf(viewOf({ ...baseline, unstored: start }, name, NO_ENTRY)));
      }
      const refit = createRefit(mine, desired);
      outbox.rewrite((edit) => {
        const fitted = refit(edit, selection.rootOf(edit.path)!);
        return isFill(fitted) ? fitted : withRemovals(baseline, fitted);
      });

      function write(root: Keys, value: unknown): void {
        const present = target.read(root);
        // What is excluded may have been written meanwhile, and has to stay.
        if (selection.excludes && present !== find(baseline.unstored, root))
          target.bringTo(root, value);
        else if (!Object.is(present, value)) target.write([writing(root, value)]);
      }
      return () => commit('persist/load', () => show(desired, names, write));
    },

    sync(news, met) {
      function write(root: Keys, value: unknown): void {
        if (value !== ABSENT || !isGoneItem(news, root)) target.bringTo(root, value);
      }
      const toCompare = entriesToCompare(news, met);
      commit('persist/sync', () => {
        const compared = new Set(toCompare);
        for (const edit of news.edits) {
          if (!compared.has(nameOf(edit)) && !relay(edit)) compared.add(nameOf(edit));
        }
        if (compared.size) show(wanted(compared), compared, write);
      });
      releaseUnstored(baseline, news.edits);
    },
  };
}
