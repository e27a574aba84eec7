/** Tells, for an array that was replaced whole, which new item is an edit of which old one. */
import { align } from '../../changes/align';
import { equal } from '../../changes/equal';
import { NOWHERE } from '../../changes/arrangement';
import { match } from '../../changes/rows';

export interface RowChanges {
  /** Indexes in the old array, descending. */
  removed: number[];
  /** Indexes in the new array, ascending. */
  added: number[];
  edited: [from: number, to: number][];
}

export function compareRows(before: readonly unknown[], after: readonly unknown[]): RowChanges {
  // Yjs cannot move an item, so as many as possible have to stay where they are.
  const sources = match(before, after);
  const known = Array.from(sources, (from, to) => (from === NOWHERE ? after[to] : before[from]));
  const removed = new Set<number>();
  const added = new Set<number>();
  for (const [from, to] of align(before, known)) {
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
