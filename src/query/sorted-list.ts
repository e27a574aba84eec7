/** A chunk that outgrows this is halved, so that no splice has to move many items. */
const MAX_CHUNK = 256;

/** How many of the first `length` positions pass `isBefore`, given that those come first. */
function countBefore(length: number, isBefore: (at: number) => boolean): number {
  let low = 0;
  let high = length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (isBefore(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** A list that stays sorted, in chunks that are never empty. No two of its items may tie. */
export class SortedList<T> {
  size = 0;
  private chunks: T[][] = [];

  constructor(private readonly compare: (a: T, b: T) => number) {}

  /** Replaces the contents. It takes linear time if `items` are nearly in order. */
  fill(items: T[]): void {
    items.sort(this.compare);
    this.size = items.length;
    this.chunks = [];
    for (let at = 0; at < items.length; at += MAX_CHUNK / 2) {
      this.chunks.push(items.slice(at, at + MAX_CHUNK / 2));
    }
  }

  add(item: T): void {
    if (this.size === 0) return this.fill([item]);
    const chunkAt = this.chunkFor(item);
    const chunk = this.chunks[chunkAt]!;
    chunk.splice(this.indexIn(chunk, item), 0, item);
    if (chunk.length > MAX_CHUNK) this.chunks.splice(chunkAt + 1, 0, chunk.splice(MAX_CHUNK / 2));
    this.size++;
  }

  /** Removes an item that is in the list. */
  remove(item: T): void {
    let chunkAt = this.chunkFor(item);
    let at = this.chunks[chunkAt]!.indexOf(item);
    if (at < 0) {
      // The user's order contradicts itself, so the search went astray.
      chunkAt = this.chunks.findIndex((chunk) => chunk.includes(item));
      at = this.chunks[chunkAt]!.indexOf(item);
    }
    const chunk = this.chunks[chunkAt]!;
    if (chunk.length === 1) this.chunks.splice(chunkAt, 1);
    else chunk.splice(at, 1);
    this.size--;
  }

  first(): T | undefined {
    return this.chunks[0]?.[0];
  }

  /** What `pick` gives for each item from `start` up to `end`, which may lie outside the list. */
  range<U>(start: number, end: number, pick: (item: T) => U): U[] {
    const picked: U[] = [];
    let offset = 0;
    for (const chunk of this.chunks) {
      if (offset >= end) break;
      const stop = Math.min(end - offset, chunk.length);
      for (let at = Math.max(start - offset, 0); at < stop; at++) picked.push(pick(chunk[at]!));
      offset += chunk.length;
    }
    return picked;
  }

  /** The last chunk that starts at or before `item`, or else the first. */
  private chunkFor(item: T): number {
    const { chunks, compare } = this;
    return countBefore(chunks.length - 1, (at) => compare(chunks[at + 1]![0]!, item) <= 0);
  }

  private indexIn(chunk: readonly T[], item: T): number {
    return countBefore(chunk.length, (at) => this.compare(chunk[at]!, item) < 0);
  }
}
