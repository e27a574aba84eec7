import { isObject } from '../path/container';
import { align } from './align';

/** Makes a function that gives what an item is recognised by: itself if `others` has it, or its text. */
function createMarker(others: readonly unknown[]): (item: unknown) => unknown {
  const shared = new Set(others);
  return (item) => {
    if (!isObject(item) || shared.has(item)) return item;
    try {
      return JSON.stringify(item);
    } catch {
      return item;
    }
  };
}

/**
 * For each item of `after`, the index that it had in `before`, or -1. An item is known by its
 * identity or its contents. One that differs counts as edited only where as many items lie between
 * its known neighbours as did before, since a wrong guess would give it another item's values.
 */
export function formerIndexes(before: readonly unknown[], after: readonly unknown[]): number[] {
  const old = Array.from(before, createMarker(after));
  const next = Array.from(after, createMarker(before));
  const pairs = align(old, next);
  const gone = new Set(pairs.map(([from]) => from));
  const come = new Set(pairs.map(([, to]) => to));
  // An item that has only moved is still there, so no other can be an edit of it.
  const arrivals = new Set(next.filter((_, at) => come.has(at) && isObject(after[at])));

  const indexes = new Array<number>(after.length).fill(-1);
  for (let from = 0, to = 0; to < after.length;) {
    const [fromStart, toStart] = [from, to];
    while (gone.has(from)) from++;
    while (come.has(to)) to++;
    if (from - fromStart === to - toStart) {
      for (let at = toStart; at < to; at++) {
        const index = fromStart + at - toStart;
        if (!arrivals.has(old[index])) indexes[at] = index;
      }
    }
    if (to < after.length) indexes[to++] = from++;
  }
  return indexes;
}
