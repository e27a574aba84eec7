/**
 * The positions of a longest ascending sequence among the `values` that are not negative. In a
 * reordering, those are the items that need not move.
 */
export function longestAscending(values: readonly number[]): Set<number> {
  /** For each length, the position of the least value that ends a sequence of that length. */
  const ends: number[] = [];
  const previous = values.map((value, at) => {
    if (value < 0) return undefined;
    let [low, high] = [0, ends.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (values[ends[middle]!]! < value) low = middle + 1;
      else high = middle;
    }
    ends[low] = at;
    return ends[low - 1];
  });
  const sequence = new Set<number>();
  for (let at = ends.pop(); at !== undefined; at = previous[at]) sequence.add(at);
  return sequence;
}
