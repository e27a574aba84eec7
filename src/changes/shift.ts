import { startsWith } from '../path/keys';
import type { Key } from '../path/types';
import type { MoveChange, ValueChange } from '../store/types';

/** As much of a change as says which items it renumbers. */
export type Shift =
  Pick<ValueChange, 'op' | 'path' | 'inArray'> | Pick<MoveChange, 'op' | 'path' | 'from' | 'to'>;

export const renumbers = (change: Shift): boolean =>
  change.op === 'move' || (change.op !== 'replace' && change.inArray);

/** The index that the item at `index` has after a move. For many indexes, see `indexAfter`. */
export function movedIndex(index: number, { from, to }: Pick<MoveChange, 'from' | 'to'>): number {
  const moved = from.indexOf(index);
  if (moved >= 0) return to[moved]!;
  let next = index;
  for (const source of from) if (source < index) next--;
  for (const target of to) if (target <= next) next++;
  return next;
}

/**
 * The path that leads, after `change`, to what `path` led to before it. Gives `path` itself if that
 * is not renumbered, and `undefined` if an array item on the way was removed.
 */
export function shiftPath(path: readonly Key[], change: Shift): readonly Key[] | undefined {
  if (!renumbers(change)) return path;
  const array = change.op === 'move' ? change.path : change.path.slice(0, -1);
  const index = path[array.length];
  if (typeof index !== 'number' || !startsWith(path, array)) return path;

  let next = index;
  if (change.op === 'move') next = movedIndex(index, change);
  else {
    const at = change.path[array.length] as number;
    if (change.op === 'remove' && index === at) return undefined;
    if (index >= at) next += change.op === 'add' ? 1 : -1;
  }
  return next === index ? path : [...array, next, ...path.slice(array.length + 1)];
}
