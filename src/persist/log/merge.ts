// Puts in one order the edits of writers that had not seen each other's. An index means what its
// author saw, so an array keeps a span for every place that an item ever had, and each span knows
// who can see it. No values are kept: only which item is which.
//
//   A inserts x at 1, and B removes item 2:   [0] [x, by A] [1] [2, removed by B] [3…]
//   A's next index 2 counts x and means item 1. B's skips x and item 2, and means item 3.

import { arrange, isEmpty, NOWHERE, type Arrangement, type Item } from '../../changes/arrangement';
import { lastOf } from '../../path/keys';
import type { Key } from '../../path/types';
import { containerOf, isFill, type SavedEdit } from './edits';
import { createSpans, type Span, type Spans } from './spans';

type Author = object | string;

interface Order<A> {
  /** Whether `viewer` had seen the edits of `other` when it made its own. */
  sees(viewer: A, other: A): boolean;
  /** Whether `one` counts as later than `other`, though its edits may have been taken first. */
  isLater(one: A, other: A): boolean;
}

/** One of the values that a key or an item has had. `by` is absent on the first. */
interface Revision {
  readonly by?: Author;
  /** By key or, in an array, by the index that the item had at first. */
  readonly cells: Map<Key, Cell>;
  /** Of an array that has been arranged, as they were last counted for an author. */
  spans?: Spans;
  countedFor?: Author;
}

/** A key of an object, or an item of an array wherever it moves. */
interface Cell {
  readonly revisions: Revision[];
  /** Where the item has stood, oldest first, if an edit has named it since an arrangement. */
  readonly spans: ItemSpan[];
  readonly removedBy: Author[];
}

/** A span with a `cell` is one place of that item. Any other has items that no edit has named. */
interface ItemSpan extends Span {
  readonly by?: Author;
  cell?: Cell;
}

const newCell = (): Cell => ({ revisions: [{ cells: new Map() }], spans: [], removedBy: [] });

function cellIn({ cells }: Revision, key: Key): Cell {
  if (!cells.has(key)) cells.set(key, newCell());
  return cells.get(key)!;
}

const isLive = (span: ItemSpan): boolean =>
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
  const root: Revision = { cells: new Map() };
  let author: A;

  const isSeen = (by: Author | undefined): boolean =>
    by === undefined || by === author || order.sees(author, by as A);

  function lastSeen<T extends { by?: Author }>(items: readonly T[]): T | undefined {
    for (let at = items.length - 1; at >= 0; at--) if (isSeen(items[at]!.by)) return items[at];
  }

  const isLater = ({ by }: { by?: Author }): boolean => !!by && order.isLater(by as A, author);

  /** Adds `item` to the end, but ahead of what later authors have put there. */
  function addInTurn<T extends { by?: Author }>(items: T[], item: T): void {
    let end = items.length;
    while (end && isLater(items[end - 1]!)) end--;
    items.splice(end, 0, item);
  }

  const isVisible = (span: ItemSpan): boolean =>
    !span.cell || (span === lastSeen(span.cell.spans) && !span.cell.removedBy.some(isSeen));

  function spansOf(array: Revision): Spans {
    array.spans ??= createSpans({ isVisible, isLive, yields: (span: ItemSpan) => isLater(span) });
    if (array.countedFor !== author) array.spans.recount();
    array.countedFor = author;
    return array.spans;
  }

  /** What the author means by `key`, and its key now; `undefined` if that item has gone. */
  function locate(container: Revision, key: Key): [Cell, Key | undefined] {
    if (!container.spans || typeof key !== 'number') return [cellIn(container, key), key];
    const spans = spansOf(container);
    const span: ItemSpan = spans.at(key);
    if (!span.cell) {
      span.cell = cellIn(container, span.first);
      span.cell.spans.push(span);
    }
    const { cell } = span;
    return [cell, cell.removedBy.length ? undefined : spans.indexOf(lastOf(cell.spans)!)];
  }

  /** Gives the items as they move now. */
  function rearrange(array: Revision, { taken, placed }: Arrangement): Item[] {
    const spans = spansOf(array);
    const located = new Map(taken.map(({ from }) => [from, locate(array, from)]));
    const indexNow = (from: number): number => (located.get(from)?.[1] as number) ?? NOWHERE;

    const removed = taken.filter(({ to }) => to === NOWHERE);
    for (const { from } of removed) located.get(from)![0].removedBy.push(author);
    const arriving = placed.map(({ from }) => {
      const span = { by: author, cell: located.get(from)?.[0] ?? newCell(), first: -1, count: 1 };
      addInTurn(span.cell.spans, span);
      return span;
    });
    spans.recount([...located.values()].flatMap(([cell]) => cell.spans));
    placed.forEach(({ to }, at) => spans.insert(to, arriving[at]!));

    const items = removed.map((item) => ({ ...item, from: indexNow(item.from) }));
    arriving.forEach((span, at) => {
      const { from, value } = placed[at]!;
      if (isLive(span)) items.push({ from: indexNow(from), to: spans.indexOf(span), value });
    });
    return items;
  }

  /** Takes an edit of one key or item, and gives its key now; `undefined` if the edit is lost. */
  function write(container: Revision, edit: SavedEdit): Key | undefined {
    const [{ revisions }, key] = locate(container, lastOf(edit.path)!);
    if (isFill(edit)) return isSeen(lastOf(revisions)!.by) ? key : undefined;
    const revision = { by: author, cells: new Map() };
    addInTurn(revisions, revision);
    return revision === lastOf(revisions) ? key : undefined;
  }

  return (edit, by) => {
    author = by;
    let container = root;
    // An edit that is lost still takes its course, since its author's later ones count on it.
    let isLost = false;
    const path: Key[] = [];
    for (const key of containerOf(edit)) {
      const [{ revisions }, keyNow] = locate(container, key);
      container = lastSeen(revisions)!;
      isLost ||= keyNow === undefined || container !== lastOf(revisions);
      path.push(keyNow!);
    }

    if (edit.op === 'arrange') {
      const merged = arrange(path, rearrange(container, edit));
      return isLost || isEmpty(merged) ? undefined : merged;
    }
    const key = write(container, edit);
    return isLost || key === undefined ? undefined : { ...edit, path: [...path, key] };
  };
}
