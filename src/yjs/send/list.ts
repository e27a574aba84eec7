/** Removes and inserts an array's items by their indexes in the store, and keeps its view. */
import { ABSENT } from '../../changes/absent';
import { runsOf } from '../../changes/runs';
import { replaceRange } from '../../path/container';
import { lastOf } from '../../path/keys';
import { entriesIn, GONE, indexesOf, type Entry, type View } from '../views';
import { runsAddedBy, type YArray } from '../layout/yjs';

/** The index that an item is to end at, and its content: `ABSENT` if only the store has it. */
export type Addition = readonly [index: number, content: unknown];

export interface List {
  type: YArray;
  view: View;
  /** Whether the store's indexes are known to be the document's, which spares a search. */
  inStep: boolean;
}

/** `removals` descend. */
export function removeItems({ type, view, inStep }: List, removals: readonly number[]): void {
  if (!removals.length) return;
  const indexes = inStep ? undefined : indexesOf(view, type);
  const inDocument = (index: number): number => (indexes ? indexes[index]! : index);
  const areAdjacent = (last: number, next: number): boolean =>
    next === last - 1 && inDocument(next) >= 0 && inDocument(next) === inDocument(last) - 1;
  for (const run of runsOf(removals, areAdjacent)) {
    const first = lastOf(run)!;
    if (inDocument(first) >= 0) type.delete(inDocument(first), run.length);
    view.splice(first, run.length);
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

const goTogether = (last: Addition, next: Addition): boolean =>
  next[0] === last[0] + 1 && last[1] !== ABSENT && next[1] !== ABSENT;

/** `additions` ascend. */
export function insertItems({ type, view, inStep }: List, additions: readonly Addition[]): void {
  if (!additions.length) return;
  const points = inStep ? undefined : insertionPoints(type, view);
  let addedToView = 0;
  let addedToDocument = 0;
  for (const run of runsOf(additions, goTogether)) {
    const [index, first] = run[0]!;
    let entries: Entry[] = [GONE];
    if (first !== ABSENT) {
      const at = points ? points[index - addedToView]! + addedToDocument : index;
      const contents = run.map(([, content]) => content);
      entries = entriesIn(runsAddedBy(type.doc!, type, () => type.insert(at, contents)));
      addedToDocument += run.length;
    }
    replaceRange(view, index, 0, entries);
    addedToView += run.length;
  }
}
