export interface GapList {
  length(): number;
  /** The items from `index` on, last first: `pop` removes the one at `index`, and `push` inserts. */
  from(index: number): unknown[];
  toArray(): unknown[];
}

/**
 * A copy of `items` in which an edit costs its distance from the edit before. Splicing every other
 * row out of a plain array would take quadratic time.
 */
export function createGapList(items: readonly unknown[]): GapList {
  const head = items.slice();
  const tail: unknown[] = [];

  function from(index: number): unknown[] {
    while (head.length > index) tail.push(head.pop());
    while (head.length < index) head.push(tail.pop());
    return tail;
  }

  return {
    length: () => head.length + tail.length,
    from,
    toArray: () => head.concat(tail.slice().reverse()),
  };
}
