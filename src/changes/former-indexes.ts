import { NOWHERE } from './arrangement';
import { haveOtherIds, match } from './match';

/**
 * For each item of `after`, the index that it had in `before`, or `NOWHERE`. An item that `match`
 * does not know counts as edited only where as many items lie between its neighbours as did before,
 * since a wrong guess would give it another item's values.
 */
export function formerIndexes(before: readonly unknown[], after: readonly unknown[]): Int32Array {
  const sources = match(before, after);
  const known = new Set(sources);
  for (let start = 0, end = 0; start < after.length; start = ++end) {
    while (sources[end] === NOWHERE) end++;
    const oldStart = start ? sources[start - 1]! + 1 : 0;
    const oldEnd = sources[end] ?? before.length;
    if (oldEnd - oldStart !== end - start) continue;
    for (let to = start, from = oldStart; to < end; to++, from++) {
      if (!known.has(from) && !haveOtherIds(before[from], after[to])) sources[to] = from;
    }
  }
  return sources;
}
