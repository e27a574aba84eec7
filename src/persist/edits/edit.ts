import type { Shift } from '../../changes/shift';
import { idOf, parentOf } from '../../path/keys';
import { ABSENT, type Keys } from './values';

/**
 * One step of a save, as it is stored. The first key of `path` names its entry.
 *
 * - `set` and `unset` write or delete a key, and `set` also replaces an array's item.
 * - `insert`, `remove` and `move` renumber the items of an array.
 * - `seed` stores a default before it is edited, and `open` makes a missing parent. Neither
 *   replaces what is there, so two writers that both need one keep each other's edits.
 */
export interface Edit {
  readonly op: 'set' | 'unset' | 'insert' | 'remove' | 'move' | 'seed' | 'open';
  readonly path: Keys;
  readonly value?: unknown;
  /** The defaults that the place lacks afterwards, as `removedFrom` gives them. */
  readonly removed?: unknown;
  /** Of a move, as in `MoveChange`. */
  readonly from?: readonly number[];
  readonly to?: readonly number[];
}

/** The edit that leaves `value` at `path`, or nothing for `ABSENT`. */
export const writing = (path: Keys, value: unknown): Edit =>
  value === ABSENT ? { op: 'unset', path } : { op: 'set', path, value };

/** What an edit that is no shift puts at its path, which may be `ABSENT`. */
export function valueAfter({ op, value }: Edit): unknown {
  if (op === 'unset') return ABSENT;
  return op === 'open' ? {} : value;
}

/** The name of the entry that an edit is in. */
export const nameOf = ({ path }: { path: Keys }): string => `${path[0]}`;

export const namesOf = (edits: readonly Edit[]): Set<string> => new Set(edits.map(nameOf));

export const isShift = ({ op }: Edit): boolean =>
  op === 'insert' || op === 'remove' || op === 'move';

/** The items that an edit renumbers, if it does. */
export function shiftOf(edit: Edit): Shift | undefined {
  const { op, path, from = [], to = [] } = edit;
  if (op === 'move') return { op, path, from, to };
  if (op === 'insert') return { op: 'add', path, inArray: true };
  if (op === 'remove') return { op, path, inArray: true };
}

/** The path of the container whose keys or items an edit changes. */
export const containerOf = (edit: Edit): Keys =>
  edit.op === 'move' ? edit.path : parentOf(edit.path);

/** The path that all of an edit's effect lies at or below. */
export const reachOf = (edit: Edit): Keys => (isShift(edit) ? containerOf(edit) : edit.path);

/** The ids of `path` and of each path above it. */
export const idsAlong = (path: Keys): string[] =>
  path.map((_, depth) => idOf(path.slice(0, depth + 1)));

/** Whether the two lists give the same result in either order, just as they are. */
export function areIndependent(first: readonly Edit[], second: readonly Edit[]): boolean {
  const reached = new Set(first.map((edit) => idOf(reachOf(edit))));
  const passed = new Set(first.flatMap((edit) => idsAlong(reachOf(edit))));
  return second
    .map(reachOf)
    .every((path) => !passed.has(idOf(path)) && !idsAlong(path).some((id) => reached.has(id)));
}
