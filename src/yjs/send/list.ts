/** Removes and inserts an array's items by their indexes in the store, and keeps its view. */
import { entriesIn, GONE, indexesOf, type Entry, type View } from '../views';
import { runsAddedBy, type YArray } from '../layout/yjs';
import { MISSING } from '../layout/values';

/** The index that an item is to end at, and its content: `MISSING` if only the store has it. */
export type Addition = readonly [index: number, content: unknown];

export interface List {
  type: YArray;
  view: View;
  /** Whether the store's indexes are known to be the document's, which spares a search. */
  inStep: boolean;
}

/** The most items that are spread into one call. */
const MAX_RUN = 10_000;

/** `removals` descend. */
export function removeItems({ type, view, inStep }: List, removals: readonly number[]): void {
  if (!removals.length) return;
  const indexes = inStep ? undefined : indexesOf(view, type);
  const indexOf = (at: number): number => (indexes ? indexes[removals[at]!]! : removals[at]!);
  for (let first = 0, last = 0; first < removals.length; first = ++last) {
    const isNextAdjacent = (): boolean =>
      removals[last + 1] === removals[last]! - 1 &&
      indexOf(last) > 0 &&
      indexOf(last + 1) === indexOf(last) - 1;
    while (isNextAdjacent()) last++;
    const count = last - first + 1;
    if (indexOf(last) >= 0) type.delete(indexOf(last), count);
    view.splice(removals[last]!, count);
  }
}

/** For each index in the store, the one in the document that is just after the item before it. */
function insertionPoints(type: YArray, view: View): number[] {
  const points = [0];
  indexesOf(view, type).forEach((index, at) => {
    // Yjs may put a new item on either side of a deleted one, so that has no place in the order.
    if (index < 0) view[at] = GONE;
    points.push(index < 0 ? points[at]! : index + 1);
  });
  return points;
}

/** `additions` ascend. */
export function insertItems({ type, view, inStep }: List, additions: readonly Addition[]): void {
  if (!additions.length) return;
  const points = inStep ? undefined : insertionPoints(type, view);
  let inserted = 0;
  for (let first = 0, end = 0; first < additions.length; first = end) {
    const [index, content] = additions[first]!;
    const contents: unknown[] = [];
    for (; additions[end]?.[0] === index + end - first && end - first < MAX_RUN; end++) {
      if (additions[end]![1] === MISSING) break;
      contents.push(additions[end]![1]);
    }
    let entries: Entry[] = [GONE];
    if (content === MISSING) end++;
    else {
      const at = points ? points[index - first]! + inserted : index;
      entries = entriesIn(runsAddedBy(type.doc!, type, () => type.insert(at, contents)));
      inserted += contents.length;
    }
    view.splice(index, 0, ...entries);
  }
}
