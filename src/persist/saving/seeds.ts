/**
 * An edit means nothing without the value that it was made in, and the next release may have other
 * defaults. So a default is stored along with the first edit inside it.
 */
import { equal } from '../../changes/equal';
import { isContainer, isPlain } from '../../path/container';
import { idOf } from '../../path/keys';
import { toKey } from '../../path/parse';
import { containerOf, idsAlong, writing, type Edit } from '../edits/edit';
import { ABSENT, find, mayEnter, put, type Keys } from '../edits/values';
import type { Session } from '../session';
import { withMarks } from './changes';

function seedOf(session: Session, path: Keys): Edit | undefined {
  const value = session.scope.defaultAt(session.unstored, path);
  if (value === ABSENT || session.replica.tree.isRemoved(path)) return;
  return session.scope.stripEdit(withMarks(session, { op: 'seed', path, value }));
}

const isUnknown = ({ replica: { tree } }: Session, root: Keys): boolean =>
  tree.peek(root) === ABSENT && !tree.isRemoved(root);

/** Whether an edit gives a root its default back where nothing is stored, as after a `clear`. */
function restoresDefault(session: Session, { op, path, value }: Edit): boolean {
  const { scope, initial, defaults, saveInitial } = session;
  if (op !== 'set' || saveInitial || path.length !== scope.rootOf(path)!.length) return false;
  const original = find(initial, path);
  if (!isUnknown(session, path) || !Object.is(original, find(defaults, path))) return false;
  // Taking out what is excluded makes a copy.
  const kept = scope.strip(path, original);
  return kept === original ? Object.is(value, original) : equal(value, kept);
}

/**
 * `edits`, with no default stored by one that only restores it. An `unset` that removes no default
 * takes its place, so that it still wins over another writer's edits below it.
 */
function withoutDefaults(session: Session, edits: readonly Edit[]): readonly Edit[] {
  if (!edits.some((edit) => restoresDefault(session, edit))) return edits;
  const rootOf = ({ path }: Edit): string => idOf(session.scope.rootOf(path)!);
  // A later edit inside the default needs it.
  const lastEdits = new Set(new Map(edits.map((edit) => [rootOf(edit), edit])).values());
  return edits.map((edit) =>
    lastEdits.has(edit) && restoresDefault(session, edit) ? writing(edit.path, ABSENT) : edit,
  );
}

/** `given`, after the edits that give the replica what they are made in. */
export function withSeeds(session: Session, given: readonly Edit[]): Edit[] {
  const { scope, replica } = session;
  const edits = withoutDefaults(session, given);
  const seeds = new Map<string, Edit | undefined>();
  const written: Keys[] = [];
  const writtenIds = new Set<string>();

  /** Whether an earlier one of `edits` has put a value at or above `path`. */
  function isWritten(path: Keys): boolean {
    for (const each of written.splice(0)) writtenIds.add(idOf(each));
    return idsAlong(path).some((id) => writtenIds.has(id));
  }

  for (const edit of edits) {
    const rootLength = scope.rootOf(edit.path)!.length;
    // `open` leaves a default parent as it is, so that has to be there too.
    const container = edit.op === 'open' ? edit.path : containerOf(edit);
    for (let depth = 1; depth <= container.length; depth++) {
      const path = container.slice(0, depth);
      const stored = replica.tree.peek(path);
      if (depth < rootLength) {
        const isNeeded =
          !isContainer(stored) && (edit.op !== 'unset' || edit.path.length > rootLength);
        if (isNeeded) seeds.set(idOf(path), { op: 'open', path });
      } else if (!isPlain(stored)) {
        const isNeeded = stored === ABSENT && !seeds.has(idOf(path)) && !isWritten(path);
        if (isNeeded) seeds.set(idOf(path), seedOf(session, path));
        break;
      }
    }
    if (edit.op !== 'open' && edit.op !== 'move') written.push(edit.path);
  }
  return [...seeds.values(), ...edits].filter((edit) => edit !== undefined);
}

/** Seeds for whatever of `value`, which is at `path`, the replica lacks. */
function missingAt(session: Session, path: Keys, value: unknown, above: unknown[]): Edit[] {
  const stored = session.replica.tree.peek(path);
  if (stored === ABSENT) {
    const seed = seedOf(session, path);
    return seed ? [seed] : [];
  }
  if (!isPlain(stored) || !isPlain(value) || !mayEnter(value, above)) return [];
  return Object.keys(value).flatMap((key) =>
    missingAt(session, [...path, toKey(key)], value[key], [...above, value]),
  );
}

/** Commits for what was written before `persist` and, with `saveInitial`, for all of the start. */
export function startingValues(session: Session): Edit[][] {
  const { scope, initial, unstored: start, saveInitial } = session;
  return scope.rootsAt([], start, initial).flatMap((root) => {
    const value = find(start, root);
    if (!saveInitial && Object.is(value, find(initial, root))) return [];
    const isGone = value === ABSENT && find(initial, root) !== ABSENT;
    if (isGone && isUnknown(session, root))
      return [[withMarks(session, { op: 'unset', path: root })]];
    const seeds = missingAt(session, root, value, []);
    return seeds.length ? [seeds] : [];
  });
}

/** Forgets what a `clear` had left in the store around these paths, now that the storage has a say. */
export function releaseUnstored(session: Session, places: readonly { path: Keys }[]): void {
  const { scope, initial } = session;
  if (session.unstored === initial) return;
  for (const { path } of places) {
    const root = scope.rootOf(path);
    if (root) session.unstored = put(session.unstored, root, find(initial, root));
  }
}
