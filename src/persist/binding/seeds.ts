/**
 * An edit means nothing without the value that it was made in, and the next release may have other
 * defaults. So a default is stored along with the first edit inside it.
 */
import { writing } from '../../changes/edit';
import { sameContents } from '../../deep-equal';
import { isContainer, isPlain } from '../../path/container';
import { idOf } from '../../path/keys';
import { toKey } from '../../path/parse';
import { containerOf, idsAlong, type SavedEdit } from '../log/edits';
import { ABSENT, find, mayEnter, type Keys } from '../values';
import { withRemovals, type Baseline } from './baseline';

function seedOf(baseline: Baseline, path: Keys): SavedEdit | undefined {
  const value = baseline.selection.defaultAt(baseline.unstored, path);
  if (value === ABSENT || baseline.stored.isRemoved(path)) return;
  return baseline.selection.stripEdit(withRemovals(baseline, { op: 'seed', path, after: value }));
}

const isUnknown = ({ stored }: Baseline, root: Keys): boolean =>
  stored.peek(root) === ABSENT && !stored.isRemoved(root);

/** Whether an edit gives a root its default back where nothing is stored, as after a `clear`. */
function restoresDefault(baseline: Baseline, edit: SavedEdit): boolean {
  const { selection, initial, defaults } = baseline;
  const { path } = edit;
  if (edit.op !== 'replace' || path.length !== selection.rootOf(path)!.length) return false;
  const original = find(initial, path);
  if (!isUnknown(baseline, path) || !Object.is(original, find(defaults, path))) return false;
  // Taking out what is excluded makes a copy.
  const kept = selection.strip(path, original);
  return kept === original ? Object.is(edit.after, original) : sameContents(edit.after, kept);
}

/**
 * `edits`, with no default stored by one that only restores it. An `unset` that removes no default
 * takes its place, so that it still wins over another writer's edits below it.
 */
export function withoutDefaults(
  baseline: Baseline,
  edits: readonly SavedEdit[],
): readonly SavedEdit[] {
  if (!edits.some((edit) => restoresDefault(baseline, edit))) return edits;
  const rootOf = ({ path }: SavedEdit): string => idOf(baseline.selection.rootOf(path)!);
  // A later edit inside the default needs it.
  const lastEdits = new Set(new Map(edits.map((edit) => [rootOf(edit), edit])).values());
  return edits.map((edit) =>
    lastEdits.has(edit) && restoresDefault(baseline, edit) ? writing(edit.path, ABSENT) : edit,
  );
}

/** `edits`, after those that store what they are made in. */
export function withSeeds(baseline: Baseline, edits: readonly SavedEdit[]): SavedEdit[] {
  const { selection } = baseline;
  const seeds = new Map<string, SavedEdit | undefined>();
  const written: Keys[] = [];
  const writtenIds = new Set<string>();

  /** Whether an earlier one of `edits` has put a value at or above `path`. */
  function isWritten(path: Keys): boolean {
    for (const each of written.splice(0)) writtenIds.add(idOf(each));
    return idsAlong(path).some((id) => writtenIds.has(id));
  }

  for (const edit of edits) {
    const rootLength = selection.rootOf(edit.path)!.length;
    // `open` leaves a default parent as it is, so that has to be there too.
    const container = edit.op === 'open' ? edit.path : containerOf(edit);
    for (let depth = 1; depth <= container.length; depth++) {
      const path = container.slice(0, depth);
      const stored = baseline.stored.peek(path);
      if (depth < rootLength) {
        const isNeeded =
          !isContainer(stored) && (edit.op !== 'remove' || edit.path.length > rootLength);
        if (isNeeded) seeds.set(idOf(path), { op: 'open', path });
      } else if (!isPlain(stored)) {
        const isNeeded = stored === ABSENT && !seeds.has(idOf(path)) && !isWritten(path);
        if (isNeeded) seeds.set(idOf(path), seedOf(baseline, path));
        break;
      }
    }
    if (edit.op !== 'open' && edit.op !== 'arrange') written.push(edit.path);
  }
  return [...seeds.values(), ...edits].filter((edit) => edit !== undefined);
}

/** Seeds for whatever of `value`, which is at `path`, is not stored. */
function missingAt(baseline: Baseline, path: Keys, value: unknown, above: unknown[]): SavedEdit[] {
  const stored = baseline.stored.peek(path);
  if (stored === ABSENT) {
    const seed = seedOf(baseline, path);
    return seed ? [seed] : [];
  }
  if (!isPlain(stored) || !isPlain(value) || !mayEnter(value, above)) return [];
  return Object.keys(value).flatMap((key) =>
    missingAt(baseline, [...path, toKey(key)], value[key], [...above, value]),
  );
}

/** Commits for what was written before `persist` and, with `saveInitial`, for all of the start. */
export function startingValues(baseline: Baseline, saveInitial: boolean): SavedEdit[][] {
  const { selection, initial, unstored: start } = baseline;
  return selection.rootsAt([], start, initial).flatMap((root) => {
    const value = find(start, root);
    if (!saveInitial && Object.is(value, find(initial, root))) return [];
    const isGone = value === ABSENT && find(initial, root) !== ABSENT;
    if (isGone && isUnknown(baseline, root))
      return [[withRemovals(baseline, writing(root, ABSENT))]];
    const seeds = missingAt(baseline, root, value, []);
    return seeds.length ? [seeds] : [];
  });
}
