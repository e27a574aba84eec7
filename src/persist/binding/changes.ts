// Turns the store's commits into edits. This is all that a write pays for persistence.

import { refine } from '../../changes/diff';
import { joinRuns, toEdit, writing, type Edit } from '../../changes/edit';
import { hasOwn, isPlain } from '../../path/container';
import type { ExactChange } from '../../store/types';
import { unwrap, WHOLE, type Fill, type SavedEdit } from '../log/edits';
import { ABSENT, find, type Keys } from '../values';
import { withRemovals, type Baseline } from './baseline';
import { aroundOmissions, type Omissions } from './omissions';
import type { Target } from './target';

/** Compares only the keys of objects. */
const BY_KEY = {
  isEdited: () => true,
  enters: (before: unknown, after: unknown) => isPlain(before) && isPlain(after),
};

/**
 * Gives the function that turns a commit's changes into the edits to save. Those with the `origin`
 * given have come from the storage.
 */
export function createRecorder(
  baseline: Baseline,
  { store, read }: Target,
  omissions: Omissions,
  origin: unknown,
): (changes: readonly ExactChange[], isLoaded: boolean) => SavedEdit[] {
  const { selection, initial } = baseline;
  const prefixOf = (isObject: boolean): Keys =>
    isObject || !selection.rootOf([WHOLE]) ? [] : [WHOLE];
  let prefix = prefixOf(store.kindOf([]) === 'object');
  let isLoaded = false;

  /** What a change above the roots, which are at or below `path`, comes to for each of them. */
  function editsOfRoots(path: Keys, before: unknown, after: unknown): SavedEdit[] {
    // A reset goes for what a rule has kept out of the store too.
    const omitted = after === find(initial, path) ? Object.fromEntries(omissions) : {};
    return selection.rootsAt(path, after, before, omitted).flatMap((root) => {
      const [old, value] = [before, after].map((state) => find(state, root.slice(path.length)));
      // Before loading has ended, the storage may hold what the store does not.
      const mayBeStored = value === ABSENT && !isLoaded && path.length > 0;
      const isNeeded = !Object.is(old, value) || mayBeStored || hasOwn(omitted, root[0]!);
      return isNeeded ? [writing(root, value)] : [];
    });
  }

  /** A write that created the parents of `target` from `depth` on. Other writers may need them too. */
  function editsThroughParents(target: Keys, depth: number, created: unknown): SavedEdit[] {
    const value = find(created, target.slice(depth));
    if (!selection.rootOf(target)) return editsOfRoots(target, ABSENT, value);
    const parents = target.map((_, length) => target.slice(0, length)).slice(depth);
    const opened = parents.filter(selection.rootOf).map((path): Fill => ({ op: 'open', path }));
    return [...opened, writing(target, value)];
  }

  /** The edits within the roots that an edit of the store comes to. `target` is where it was aimed. */
  function withinRoots(edit: Edit, target: Keys): SavedEdit[] {
    const path = prefix.length ? [...prefix, ...edit.path] : edit.path;
    if (edit.op === 'arrange') {
      if (selection.rootOf(path)) return [{ ...edit, path }];
      // A root that is one item of an array gets another item, of which the edit says nothing.
      return selection.rootsAt(path).map((root) => writing(root, read(root)));
    }
    const before = edit.op === 'add' ? ABSENT : edit.before;
    const after = edit.op === 'remove' ? ABSENT : edit.after;
    if (target.length > edit.path.length)
      return editsThroughParents([...prefix, ...target], path.length, after);
    if (!edit.path.length) return editsOfRoots([], selection.wrap(before), selection.wrap(after));
    return selection.rootOf(path) ? [writing(path, after)] : editsOfRoots(path, before, after);
  }

  function editsOf(change: ExactChange): SavedEdit[] {
    const whole = [toEdit(change)];
    // Before loading has ended, an updater has copied only the defaults, and must not store them.
    const isCopy = !isLoaded && change.op === 'replace' && change.byUpdater;
    const target = change.op === 'move' ? [] : change.target;
    const edits = (isCopy ? refine(whole, BY_KEY) : whole).flatMap((edit) =>
      withinRoots(edit, target),
    );
    if (!omissions.size) return edits;
    const replacedAt = (path: Keys): unknown =>
      change.op === 'replace'
        ? find(change.before, unwrap(path).slice(change.path.length))
        : ABSENT;
    return edits.flatMap((edit) =>
      aroundOmissions(omissions, baseline, edit, replacedAt(edit.path)),
    );
  }

  return (changes, hasLoaded) => {
    isLoaded = hasLoaded;
    const edits: SavedEdit[] = [];
    for (const change of changes) {
      for (const edit of change.origin === origin ? [] : editsOf(change)) {
        const kept = selection.stripEdit(withRemovals(baseline, edit));
        if (kept) edits.push(kept);
      }
      if (change.op !== 'move' && !change.path.length) prefix = prefixOf(isPlain(change.after));
    }
    return edits.length > 1 ? joinRuns(edits) : edits;
  };
}
