// Saves the outbox: as one record if it can, and otherwise as much of it as fits.

import { describe, type StoreError } from '../../error';
import { idOf } from '../../path/keys';
import { fault, hasCode } from '../fault';
import { groupBy, namesOf, unwrap, WHOLE, type SavedEdit } from '../log/edits';
import { faultsOf, succeeds, type Encoded, type Haste, type Log } from '../log/log';
import type { Task } from '../tasks';
import type { Keys } from '../values';
import { releaseUnstored, type Baseline } from './baseline';
import type { Outbox, Unsaved } from './outbox';
import type { Pack } from './pack';

export interface Saver {
  /** Saves all that it can, and gives an error for whatever is held back. Throws only what is fatal. */
  save(haste: Haste): Task<StoreError[]>;
  /** Starts to save with no pause, in a page that is being left. */
  saveAtOnce(): void;
}

interface Way {
  readonly isNet?: boolean;
  readonly inPlace?: { cause: unknown };
}

const editsOf = (commits: readonly Unsaved[]): SavedEdit[] =>
  commits.length === 1 ? [...commits[0]!.edits] : commits.flatMap(({ edits }) => edits);

/** `isHalted` says that nothing may be saved just now. */
export function createSaver(
  key: string,
  log: Log,
  baseline: Baseline,
  outbox: Outbox,
  pack: Pack,
  isHalted: () => boolean,
): Saver {
  const rootOf = ({ path }: SavedEdit): Keys => baseline.selection.rootOf(path)!;
  const rootIdOf = (edit: SavedEdit): string => idOf(rootOf(edit));
  /** The roots that this save cannot serialize, and why. */
  const refused = new Map<string, StoreError>();
  /** The commits that a write to the storage has, until that ends. */
  let sending = new Set<Unsaved>();
  let haste: Haste;

  const saveFailed = (cause: unknown, path?: Keys): StoreError =>
    fault('SAVE_FAILED', `save ${describe(key)}`, cause, 'Make room, then write or flush()', path);

  /** The unsaved commits that may be saved now: all, or those among `group`. */
  function savable(group?: ReadonlySet<Unsaved>): Unsaved[] {
    outbox.seal();
    if (isHalted()) return [];
    return outbox.commits.filter(
      (commit) =>
        (group?.has(commit) ?? true) && !(refused.size && refused.has(rootIdOf(commit.edits[0]!))),
    );
  }

  /** Holds back the roots that cannot be serialized. This is the one case that splits a commit. */
  function holdBackRefused(commits: readonly Unsaved[]): void {
    for (const [id, edits] of groupBy(editsOf(commits), rootIdOf)) {
      try {
        pack(edits);
      } catch (error) {
        // A state that is no object any more has lost its other keys by the same edit.
        if (edits[0]!.path[0] === WHOLE) throw error;
        refused.set(id, error as StoreError);
      }
    }
    outbox.split(commits, (edit) => refused.has(rootIdOf(edit)));
  }

  function encode(pick: () => Unsaved[], isNet?: boolean): [Unsaved[], Encoded?] {
    const attempt = (commits: Unsaved[]): [Unsaved[], Encoded?] =>
      commits.length ? [commits, pack(editsOf(commits), isNet)] : [commits];
    try {
      return attempt(pick());
    } catch {
      holdBackRefused(savable().filter((commit) => !sending.has(commit)));
      return attempt(pick());
    }
  }

  function markSaved(commits: readonly Unsaved[]): void {
    outbox.remove(commits);
    for (const { edits } of commits) releaseUnstored(baseline, edits);
  }

  /** Stores a group, or else the whole outbox, all or nothing. */
  function* store(group?: ReadonlySet<Unsaved>, { isNet, inPlace }: Way = {}): Task {
    let commits: readonly Unsaved[] = [];
    try {
      yield* log.save({
        inPlace,
        haste,
        isEmpty: () => !savable(group).length,
        encode() {
          sending.clear();
          const [picked, encoded] = encode(() => savable(group), isNet);
          sending = new Set((commits = picked));
          return encoded;
        },
      });
    } finally {
      sending.clear();
    }
    markSaved(commits);
    if (commits.length && !group) yield* log.afterSave(namesOf(editsOf(commits)));
  }

  /** Stores a group by whichever way there is room for. */
  function* squeezeIn(commits: readonly Unsaved[]): Task {
    const group = new Set(commits);
    const faults = yield* faultsOf(store(group));
    if (!faults.length || (yield* succeeds(store(group, { isNet: true })))) return;
    const [cause] = faults;
    if (!log.inPlace) throw cause;
    yield* store(group, { inPlace: { cause } });
  }

  /** Sorts commits into groups, no two of which share a root. */
  function toGroups(commits: readonly Unsaved[]): Unsaved[][] {
    const links = new Map<string, string>();
    function leaderOf(edit: SavedEdit): string {
      let root = rootIdOf(edit);
      while (links.has(root)) root = links.get(root)!;
      return root;
    }
    for (const { edits } of commits) {
      const [leader, ...others] = new Set(edits.map(leaderOf));
      for (const other of others) links.set(other, leader!);
    }
    return [...groupBy(commits, ({ edits }) => leaderOf(edits[0]!)).values()];
  }

  /** Saves, of a group that failed, the commits that do not depend on the one that is to blame. */
  function* saveInnocent(group: readonly Unsaved[]): Task {
    if (new Set(editsOf(group).map(rootIdOf)).size < 2) return;
    const held = new Set<string>();
    for (const commit of group) {
      const roots = commit.edits.map(rootIdOf);
      const isFree = !roots.some((root) => held.has(root));
      if (isFree && (yield* succeeds(store(new Set([commit]))))) continue;
      for (const root of roots) held.add(root);
    }
  }

  /** Makes what room it can, saves what fits, and gives an error for each group that does not. */
  function* saveInLessRoom(): Task<StoreError[]> {
    yield* log.compact('full');
    const commits = savable();
    let groups = toGroups(commits);
    if (groups.length > 1 && (yield* succeeds(squeezeIn(commits)))) return [];
    const paths = new Map(groups.map((group) => [group, unwrap(rootOf(group[0]!.edits[0]!))]));
    for (;;) {
      const failures = new Map<Unsaved[], unknown>();
      // One group may free the room that an earlier one needs.
      let mayHaveRoom = false;
      for (const group of groups) {
        const faults = yield* faultsOf(squeezeIn(group));
        if (faults.length) failures.set(group, faults[0]);
        else mayHaveRoom = failures.size > 0;
      }
      groups = [...failures.keys()];
      if (mayHaveRoom) continue;
      for (const group of groups) yield* saveInnocent(group);
      return [...failures].map(([group, cause]) => saveFailed(cause, paths.get(group)));
    }
  }

  return {
    *save(inHaste) {
      haste = inHaste;
      refused.clear();
      const faults = yield* faultsOf(store());
      if (!faults.length) return [...refused.values()];
      const [cause] = faults;
      if (hasCode(cause, 'NOT_SERIALIZABLE')) return [cause];
      if (log.hasUpgrade()) return [saveFailed(cause)];
      let errors = yield* saveInLessRoom();
      if (errors.length && log.inPlace)
        errors = (yield* log.inPlace.lastResort(saveInLessRoom, haste)) ?? errors;
      return [...errors, ...refused.values()];
    },

    saveAtOnce() {
      refused.clear();
      log.saveAtOnce();
      try {
        const [commits, encoded] = encode(() => savable().filter((commit) => !sending.has(commit)));
        log.saveAtOnce(encoded);
        markSaved(commits);
      } catch {
        // They stay in the outbox, for the ordinary save that follows to report.
      }
    },
  };
}
