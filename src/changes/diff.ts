// Works out the edits behind a value that was replaced whole.

import { hasOwn, isObject, sameItems, type Container } from '../path/container';
import type { Keys } from '../path/keys';
import { toKey } from '../path/parse';
import { ABSENT } from './absent';
import { isEmpty, NOWHERE, type Arrangement } from './arrangement';
import { createGate, isCopy } from './comparable';
import { writing, type Edit } from './edit';
import { arrangementOf, fillPlaces, haveOtherIds, match } from './rows';

type Test = (before: unknown, after: unknown) => boolean;

export interface DiffOptions {
  /** Replaces an object whole if its keys have changed their order. */
  keepsOrder?: boolean;
  /** Replaces a container whole if most of it differs, in more than 100 places. */
  isBrief?: boolean;
  /** Whether an unknown item in the place of another is an edit of it. Never if their ids differ. */
  isEdited?: Test;
  /** Has a row that takes the place of another be a removal and an insertion, and no replacement. */
  keepsRowsApart?: boolean;
  /** A quick test for equal values, where the two sides share no objects. */
  isSame?: Test;
  /** Whether two containers are compared. If not, the one replaces the other. */
  enters?: (before: unknown, after: unknown, path: Keys) => boolean;
}

const MANY = 100;

/** Roughly what repeating a value would cost, counted in edits. An object may be of any size. */
const weightOf = (value: unknown): number =>
  isObject(value) ? Infinity : typeof value === 'string' ? 1 + value.length / 100 : 1;

/** Made out here, so that it keeps only the keys alive and not the objects that had them. */
const keysAfter = (keys: string[], at: number) => (): string[] => keys.slice(at + 1);

/** Whether `edit` puts values in the place of others that they may be copies of. */
function hidesEdits(edit: Edit): boolean {
  if (edit.op !== 'arrange') return edit.op === 'replace' && isObject(edit.before);
  const { taken, placed } = edit;
  return taken.some(({ to }) => to === NOWHERE) && placed.some(({ from }) => from === NOWHERE);
}

/** The edits that turn `before` into `after` at `path`. Either may be `ABSENT`. */
export function diff(path: Keys, before: unknown, after: unknown, options?: DiffOptions): Edit[] {
  if (Object.is(before, after)) return [];
  if (before === ABSENT || after === ABSENT) return [writing(path, after)];
  return refine([{ op: 'replace', path, before, after, inArray: false }], options);
}

/** What `edits` did inside the values that they replaced whole; nothing if those are equal. */
export function refine(edits: Edit[], options: DiffOptions = {}): Edit[] {
  if (!edits.some(hidesEdits)) return edits;
  return edits.flatMap((edit) => (hidesEdits(edit) ? refineOne(edit, options) : edit));
}

function refineOne(edit: Edit, options: DiffOptions): Edit[] {
  const { keepsOrder, keepsRowsApart, isBrief, isEdited, isSame = Object.is, enters } = options;
  const edits: Edit[] = [];
  const mayEnter = createGate(edit.path);
  /** How many places differ so far, and the weight of what stayed the same. */
  let changed = 0;
  let kept = 0;

  function keeps(before: unknown, after: unknown): boolean {
    if (!isSame(before, after) && !isCopy(before, after)) return false;
    kept += weightOf(before);
    return true;
  }

  function add(edit: Edit): void {
    edits.push(edit);
    changed += edit.op === 'arrange' ? edit.taken.length + edit.placed.length : 1;
  }

  function compare(path: Keys, before: unknown, after: unknown, inArray: boolean): void {
    const outer = { length: edits.length, changed, kept };
    changed = kept = 0;
    const isCompared =
      (!enters || enters(before, after, path)) &&
      mayEnter(path, before, after) &&
      (Array.isArray(before)
        ? compareArrays(path, before, after as unknown[])
        : compareObjects(path, before as Container, after as Container));
    if (!isCompared || (isBrief && changed > Math.max(kept, MANY))) {
      edits.length = outer.length;
      changed = 0;
      add({ op: 'replace', path, before, after, inArray });
    }
    changed += outer.changed;
    kept += outer.kept;
  }

  const isEdit: Test = (before, after) =>
    !haveOtherIds(before, after) && !!isEdited?.(before, after);

  function compareItem(path: Keys, before: unknown, after: unknown, isKnown: boolean): void {
    if (isKnown || isEdit(before, after)) compare(path, before, after, true);
    else add({ op: 'replace', path, before, after, inArray: true });
  }

  function compareArrays(path: Keys, before: unknown[], after: unknown[]): true {
    const known = match(before, after, isSame);
    const sources = fillPlaces(known, before.length).map((from, to) => {
      const isGuess = keepsRowsApart && from !== known[to] && isObject(before[from]);
      return isGuess && !isEdit(before[from], after[to]) ? NOWHERE : from;
    });
    rearrange(path, before, after, sources);
    sources.forEach((from, to) => {
      if (from === NOWHERE || keeps(before[from], after[to])) return;
      compareItem([...path, to], before[from], after[to], known[to] !== NOWHERE);
    });
    return true;
  }

  /** An item that goes and one that comes may be one and the same, as after `map` with a spread. */
  function compareSwapped(swap: Arrangement): void {
    const [before, after] = [swap.taken, swap.placed].map((items) =>
      items.map(({ value }) => value),
    );
    const sources = match(before!, after!);
    rearrange(swap.path, before!, after!, sources, swap);
    swap.placed.forEach(({ to, value }, at) => {
      const old = before![sources[at]!];
      if (sources[at] === NOWHERE || keeps(old, value)) return;
      compare([...swap.path, to], old, value, true);
    });
  }

  function rearrange(...what: Parameters<typeof arrangementOf>): void {
    const arrangement = arrangementOf(...what);
    if (!isEmpty(arrangement)) add(arrangement);
  }

  /** Gives `false` if the order of the keys has changed, and that counts. */
  function compareObjects(path: Keys, before: Container, after: Container): boolean {
    const [oldKeys, newKeys] = [Object.keys(before), Object.keys(after)];
    let shared = oldKeys;
    if (!sameItems(oldKeys, newKeys)) {
      shared = oldKeys.filter((key) => hasOwn(after, key));
      const sharedNow = newKeys.filter((key) => hasOwn(before, key));
      if (keepsOrder && !sameItems(shared, sharedNow)) return false;

      const note = (op: 'add' | 'remove', key: string, at: number, keys: string[]): void =>
        add({
          op,
          path: [...path, toKey(key)],
          before: op === 'add' ? undefined : before[key],
          after: op === 'add' ? after[key] : undefined,
          inArray: false,
          laterKeys: keysAfter(keys, at),
        });
      // Last key first, so that the inverse adds them in their order.
      for (let at = oldKeys.length; at--;) {
        if (!hasOwn(after as unknown, oldKeys[at]!)) note('remove', oldKeys[at]!, at, oldKeys);
      }
      newKeys.forEach((key, at) => hasOwn(before, key) || note('add', key, at, newKeys));
    }
    for (const key of shared) {
      if (keeps(before[key], after[key])) continue;
      compare([...path, toKey(key)], before[key], after[key], false);
    }
    return true;
  }

  if (edit.op === 'arrange') compareSwapped(edit);
  else if (keeps(edit.before, edit.after)) return [];
  else if (!edit.inArray) compare(edit.path, edit.before, edit.after, false);
  else compareItem(edit.path, edit.before, edit.after, match([edit.before], [edit.after])[0] === 0);
  return edits;
}
