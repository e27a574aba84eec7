// Puts in one order the edits of writers that had not seen each other's. An index means what its
// author saw, so an array keeps a span for every place that an item ever had, and each span knows
// who can see it. No values are kept: only which item is which.
//
//   A inserts x at 1, and B removes item 2:   [0] [x, by A] [1] [2, removed by B] [3…]
//   A's next index 2 counts x and means item 1. B's skips x and item 2, and means item 3.

import {
  arrange,
  countWhile,
  NOWHERE,
  type Arrangement,
  type Item,
} from '../../changes/arrangement';
import { lastOf } from '../../path/keys';
import type { Key } from '../../path/types';
import { containerOf, isFill, type SavedEdit } from './edits';

type Author = object | string;

interface Order<A> {
  /** Whether `viewer` had seen the edits of `other` when it made its own. */
  sees(viewer: A, other: A): boolean;
  /** Whether `one` counts as later than `other`, though its edits may have been taken first. */
  isLater(one: A, other: A): boolean;
}

/** One of the values that a key or an item has had. `by` is absent on the first. */
interface Version {
  readonly by?: Author;
  /** By key or, in an array, by the index that the item had at first. */
  readonly cells: Map<Key, Cell>;
  /** Of an array that has been arranged. */
  spans?: Span[];
  /** For each span, the index at which one author sees it end, and the one that it starts at now. */
  indexes?: { author: Author; ends: number[]; starts: Map<Span, number> };
}

/** A key of an object, or an item of an array wherever it moves. */
interface Cell {
  readonly versions: Version[];
  /** Where the item has stood, oldest first, if it was ever taken or placed. */
  readonly spans: Span[];
  readonly removedBy: Author[];
}

/** One place of the item in `cell`, or else `count` untouched items from the old index `first`. */
interface Span {
  readonly by?: Author;
  cell?: Cell;
  readonly first: number;
  readonly count: number;
}

const newCell = (): Cell => ({ versions: [{ cells: new Map() }], spans: [], removedBy: [] });

function cellIn({ cells }: Version, key: Key): Cell {
  if (!cells.has(key)) cells.set(key, newCell());
  return cells.get(key)!;
}

const isLive = (span: Span): boolean =>
  !span.cell || (span === lastOf(span.cell.spans) && !span.cell.removedBy.length);

/**
 * Gives a function that takes each edit in turn, and gives it as it applies after all those before,
 * or `undefined` if what it edits has been replaced or removed. Of two writes to one place the
 * later wins, and of two insertions at one place the earlier comes first. That holds in whatever
 * order they are taken, so a record that arrives after a later one was compacted has the same effect.
 */
export function createMerge<A extends Author>(
  order: Order<A> = { sees: () => false, isLater: () => false },
): (edit: SavedEdit, author: A) => SavedEdit | undefined {
  const root: Version = { cells: new Map() };
  let author: A;

  const isSeen = (by: Author | undefined): boolean =>
    by === undefined || by === author || order.sees(author, by as A);

  function lastSeen<T extends { by?: Author }>(items: readonly T[]): T | undefined {
    for (let at = items.length - 1; at >= 0; at--) if (isSeen(items[at]!.by)) return items[at];
  }

  /** Adds `item` to the end, but ahead of what later authors have put there. */
  function addInTurn<T extends { by?: Author }>(items: T[], item: T): void {
    let end = items.length;
    while (items[end - 1]?.by && order.isLater(items[end - 1]!.by as A, author)) end--;
    items.splice(end, 0, item);
  }

  const isVisible = (span: Span): boolean =>
    !span.cell || (span === lastSeen(span.cell.spans) && !span.cell.removedBy.some(isSeen));

  function indexesOf(array: Version): NonNullable<Version['indexes']> {
    if (array.indexes?.author === author) return array.indexes;
    const starts = new Map<Span, number>();
    let [seen, live] = [0, 0];
    const ends = array.spans!.map((span) => {
      starts.set(span, live);
      if (isLive(span)) live += span.count;
      return isVisible(span) ? (seen += span.count) : seen;
    });
    return (array.indexes = { author, ends, starts });
  }

  /** What the author means by `key`, and its key now; `undefined` if that item has gone. */
  function locate(container: Version, key: Key): [Cell, Key | undefined] {
    if (!container.spans || typeof key !== 'number') return [cellIn(container, key), key];
    const { ends, starts } = indexesOf(container);
    const at = countWhile(ends, (end) => end <= key);
    const span = container.spans[at]!;
    const { cell } = span;
    if (cell) return [cell, cell.removedBy.length ? undefined : starts.get(lastOf(cell.spans)!)];
    const offset = key - (ends[at - 1] ?? 0);
    return [cellIn(container, span.first + offset), starts.get(span)! + offset];
  }

  /** Cuts the spans just before each of the author's ascending `indexes`, and calls `reach` there. */
  function cutAt(
    array: Version,
    indexes: readonly number[],
    reach?: (position: number, before: Span[], next: Span) => void,
  ): void {
    const spans: Span[] = [];
    let [index, position] = [0, 0];
    for (let span of array.spans ?? [{ first: 0, count: Infinity }]) {
      const count = isVisible(span) ? span.count : 0;
      for (const end = index + count; indexes[position]! < end; position++) {
        const skipped = indexes[position]! - index;
        if (skipped) {
          spans.push({ first: span.first, count: skipped });
          span = { first: span.first + skipped, count: span.count - skipped };
          index += skipped;
        }
        reach?.(position, spans, span);
      }
      if (count) index += span.count;
      spans.push(span);
    }
    array.spans = spans;
    array.indexes = undefined;
  }

  /** Gives the items as they move now. */
  function rearrange(array: Version, { taken, placed }: Arrangement): Item[] {
    // Each item that is taken gets a span of its own.
    cutAt(
      array,
      taken.map(({ from }) => from + 1),
    );
    cutAt(
      array,
      taken.map(({ from }) => from),
      (_, __, span) => span.cell ?? (span.cell = cellIn(array, span.first)).spans.push(span),
    );
    const located = new Map(taken.map(({ from }) => [from, locate(array, from)]));
    const indexNow = (from: number): number => (located.get(from)?.[1] as number) ?? NOWHERE;

    const removed = taken.filter(({ to }) => to === NOWHERE);
    for (const { from } of removed) located.get(from)![0].removedBy.push(author);
    const arriving = placed.map(({ from }) => {
      const span = { by: author, cell: located.get(from)?.[0] ?? newCell(), first: 0, count: 1 };
      addInTurn(span.cell.spans, span);
      return span;
    });
    cutAt(
      array,
      placed.map(({ to }, position) => to - position),
      (position, before) => addInTurn(before, arriving[position]!),
    );

    const { starts } = indexesOf(array);
    const items = removed.map((item) => ({ ...item, from: indexNow(item.from) }));
    arriving.forEach((span, at) => {
      const { from, value } = placed[at]!;
      if (isLive(span)) items.push({ from: indexNow(from), to: starts.get(span)!, value });
    });
    return items;
  }

  /** Takes an edit of one key or item, and gives its key now; `undefined` if the edit is lost. */
  function write(container: Version, edit: SavedEdit): Key | undefined {
    const [{ versions }, key] = locate(container, lastOf(edit.path)!);
    if (isFill(edit)) return isSeen(lastOf(versions)!.by) ? key : undefined;
    const version = { by: author, cells: new Map() };
    addInTurn(versions, version);
    return version === lastOf(versions) ? key : undefined;
  }

  return (edit, by) => {
    author = by;
    let container = root;
    // An edit that is lost still takes its course, since its author's later ones count on it.
    let isLost = false;
    const path: Key[] = [];
    for (const key of containerOf(edit)) {
      const [{ versions }, keyNow] = locate(container, key);
      container = lastSeen(versions)!;
      isLost ||= keyNow === undefined || container !== lastOf(versions);
      path.push(keyNow!);
    }

    if (edit.op === 'arrange') {
      const merged = arrange(path, rearrange(container, edit));
      return isLost || !(merged.taken.length + merged.placed.length) ? undefined : merged;
    }
    const key = write(container, edit);
    return isLost || key === undefined ? undefined : { ...edit, path: [...path, key] };
  };
}
