// Where in an array items have come, gone or moved. Everywhere else an item's id is its index in the
// base, so a push, a shift or a swap costs nothing for the items that it leaves alone.

/** The base's items from `start` up to `end` have given way to those with these `ids`. */
export interface Region {
  start: number;
  end: number;
  /** It has a hole where the array was made longer than its items. */
  ids: number[];
}

/** Each read goes through the regions, so beyond this many they are made one. */
const MAX_REGIONS = 8;

const growthOf = ({ start, end, ids }: Region): number => ids.length - (end - start);

/** How much longer than its base the array is. */
export function totalGrowth(regions: readonly Region[]): number {
  let growth = 0;
  for (const region of regions) growth += growthOf(region);
  return growth;
}

/** The id of the item at an index, or `undefined` for a hole. */
export function idAt(regions: readonly Region[], index: number): number | undefined {
  for (const region of regions) {
    if (index < region.start) break;
    if (index < region.start + region.ids.length) return region.ids[index - region.start];
    index -= growthOf(region);
  }
  return index;
}

/** The index now of the base's item `id`, or `undefined` if it lies in a region. */
export function indexOutside(regions: readonly Region[], id: number): number | undefined {
  let index = id;
  for (const region of regions) {
    if (id < region.start) break;
    if (id < region.end) return undefined;
    index += growthOf(region);
  }
  return index;
}

/** Widens a region down to the base's item `start`, or further, but not below `limit`. */
function widenDown(region: Region, start: number, limit: number): void {
  // It at least doubles, so that a loop from the last item to the first stays linear.
  const first = Math.max(limit, Math.min(start, region.start - region.ids.length));
  const ids: number[] = [];
  for (let id = first; id < region.start; id++) ids.push(id);
  region.ids = ids.concat(region.ids);
  region.start = first;
}

/** Widens the region at `at` until it has `length` ids, taking in those that it meets. */
function widenUp(regions: Region[], at: number, length: number): void {
  const region = regions[at]!;
  for (;;) {
    const next = regions[at + 1];
    if (next?.start === region.end) {
      region.ids = region.ids.concat(next.ids);
      region.end = next.end;
      regions.splice(at + 1, 1);
    } else if (region.ids.length < length) region.ids.push(region.end++);
    else return;
  }
}

/**
 * Makes one region take in the indexes from `from` up to `to`. Gives it, and the place of `from`
 * among its ids.
 */
export function cover(regions: Region[], from: number, to: number): [Region, offset: number] {
  const isFull = regions.length >= MAX_REGIONS;
  let at = 0;
  /** How far the regions before the one at `at` have shifted it. */
  let shift = 0;
  while (!isFull && at < regions.length) {
    const { start, ids } = regions[at]!;
    if (start + shift + ids.length >= from) break;
    shift += growthOf(regions[at++]!);
  }

  const start = from - shift;
  if (!regions[at] || (!isFull && regions[at]!.start > to - shift)) {
    regions.splice(at, 0, { start, end: start, ids: [] });
  }
  const region = regions[at]!;
  if (start < region.start) widenDown(region, start, regions[at - 1]?.end ?? 0);
  widenUp(regions, at, to - shift - region.start);
  while (isFull && regions.length > 1) widenUp(regions, 0, region.ids.length + 1);
  return [region, start - region.start];
}
