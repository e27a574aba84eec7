import { plainSlice } from '../path/container';

/** What becomes of one place in an array: an index in each array, or -1 in one that lacks it. */
export type Pair = [from: number, to: number];

/** Makes a function that gives the index in `target` of the item at an index in `source`, or -1. */
function createFinder(source: readonly unknown[], target: readonly unknown[]) {
  // Items that stayed put are left out, so that a few edits to a long array make a small map.
  const indexes = new Map<unknown, number>();
  for (let at = 0; at < target.length; at++) {
    if (!Object.is(source[at], target[at])) indexes.set(target[at], at);
  }
  return (at: number): number =>
    indexes.get(source[at]) ?? (Object.is(source[at], target[at]) ? at : -1);
}

/**
 * Lists, in order, the places where two arrays differ, in linear time. Items are matched by
 * identity, which an immutable update keeps. The list is always right, and nearly always shortest.
 */
export function align(before: readonly unknown[], after: readonly unknown[]): Pair[] {
  let from = 0;
  let fromEnd = before.length;
  let toEnd = after.length;
  while (from < fromEnd && from < toEnd && Object.is(before[from], after[from])) from++;
  while (from < fromEnd && from < toEnd && Object.is(before[fromEnd - 1], after[toEnd - 1])) {
    fromEnd--;
    toEnd--;
  }

  const start = from;
  const [old, next] = [plainSlice(before, start, fromEnd), plainSlice(after, start, toEnd)];
  const [findInNext, findInOld] = [createFinder(old, next), createFinder(next, old)];
  const ahead = (index: number, at: number): number =>
    index < 0 || index + start < at ? Infinity : index + start - at;

  const pairs: Pair[] = [];
  for (let to = start; from < fromEnd || to < toEnd;) {
    if (to === toEnd) pairs.push([from++, -1]);
    else if (from === fromEnd) pairs.push([-1, to++]);
    else if (Object.is(before[from], after[to])) {
      from++;
      to++;
    } else {
      // Of two items that differ, the one whose match is further off has left or has just come.
      const leaving = ahead(findInNext(from - start), to);
      const coming = ahead(findInOld(to - start), from);
      pairs.push([leaving >= coming ? from++ : -1, coming >= leaving ? to++ : -1]);
    }
  }
  if (fromEnd !== toEnd || pairs.length < 2) return pairs;

  // Values that repeat mislead the search, so comparing index by index may do better.
  const inPlace: Pair[] = [];
  for (let at = start; at < toEnd; at++) {
    if (!Object.is(before[at], after[at])) inPlace.push([at, at]);
  }
  return inPlace.length < pairs.length ? inPlace : pairs;
}
