/** Tells, for an array that was replaced whole, which new item is an edit of which old one. */
import { align } from '../../changes/align';
import { equal } from '../../changes/equal';
import { fieldOf } from '../layout/values';

function rowIdOf(item: unknown): string | undefined {
  const id = fieldOf(item, 'id');
  return typeof id === 'string' || typeof id === 'number' ? `${typeof id} ${id}` : undefined;
}

/** Only an id can tell. Taking a new row for an edited one would hand it others' edits. */
export const isSameRow = (before: unknown, after: unknown): boolean =>
  rowIdOf(before) !== undefined && rowIdOf(before) === rowIdOf(after);

export const areOtherRows = (before: unknown, after: unknown): boolean =>
  rowIdOf(before) !== undefined && rowIdOf(after) !== undefined && !isSameRow(before, after);

export interface RowChanges {
  /** Indexes in the old array, descending. */
  removed: number[];
  /** Indexes in the new array, ascending. */
  added: number[];
  edited: [from: number, to: number][];
}

export function compareRows(before: readonly unknown[], after: readonly unknown[]): RowChanges {
  const identify = (item: unknown): unknown => rowIdOf(item) ?? item;
  const removed = new Set<number>();
  const added = new Set<number>();
  for (const [from, to] of align(Array.from(before, identify), Array.from(after, identify))) {
    if (from >= 0 && to >= 0 && equal(before[from], after[to])) continue;
    if (from >= 0) removed.add(from);
    if (to >= 0) added.add(to);
  }
  const edited: RowChanges['edited'] = [];
  for (let from = 0, to = 0; from < before.length; from++) {
    if (removed.has(from)) continue;
    while (added.has(to)) to++;
    if (!Object.is(before[from], after[to])) edited.push([from, to]);
    to++;
  }
  return { removed: [...removed].reverse(), added: [...added], edited };
}
