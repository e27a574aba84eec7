// Any number of removals, moves and insertions in one array, as one change. Taken one at a time,
// each would renumber all the others, which is quadratic.

import { replaceRange } from '../path/container';
import { startsWith, type Keys } from '../path/keys';
import type { Key } from '../path/types';

/** The index of an item that is not in the array. */
export const NOWHERE = -1;

/** An item's index before and after. One that is new is from `NOWHERE`; one that goes, to it. */
export interface Item {
  readonly from: number;
  readonly to: number;
  readonly value: unknown;
}

/** Items are taken out of the array at `path`, and others or the same placed. The rest keep order. */
export interface Arrangement {
  op: 'arrange';
  path: readonly Key[];
  /** In the order of `from`. */
  taken: readonly Item[];
  /** In the order of `to`. */
  placed: readonly Item[];
}

export function arrange(path: readonly Key[], items: readonly Item[]): Arrangement {
  if (items.every(({ from, to }) => from === to)) items = [];
  const taken = items.filter(({ from }) => from !== NOWHERE).sort((a, b) => a.from - b.from);
  const placed = items.filter(({ to }) => to !== NOWHERE).sort((a, b) => a.to - b.to);
  return { op: 'arrange', path, taken, placed };
}

export const isEmpty = ({ taken, placed }: Arrangement): boolean => !taken.length && !placed.length;

export const itemsOf = ({ taken, placed }: Arrangement): Item[] =>
  taken.concat(placed.filter(({ from }) => from === NOWHERE));

export function insertion(path: readonly Key[], to: number, value: unknown): Arrangement {
  return { op: 'arrange', path, taken: [], placed: [{ from: NOWHERE, to, value }] };
}

export function removal(path: readonly Key[], from: number, value?: unknown): Arrangement {
  return { op: 'arrange', path, taken: [{ from, to: NOWHERE, value }], placed: [] };
}

const flip = ({ from, to, value }: Item): Item => ({ from: to, to: from, value });

export const reverse = (arrangement: Arrangement): Arrangement =>
  arrange(arrangement.path, itemsOf(arrangement).map(flip));

/** How many items pass `test`, given that those which do come first. */
export function countWhile(
  items: readonly Item[],
  test: (item: Item, position: number) => boolean,
): number {
  let low = 0;
  for (let high = items.length; low < high;) {
    const middle = (low + high) >> 1;
    if (test(items[middle]!, middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** What becomes of the item at `index`, if it is taken out. */
export function takenAt({ taken }: Arrangement, index: number): Item | undefined {
  const item = taken[countWhile(taken, ({ from }) => from < index)];
  return item?.from === index ? item : undefined;
}

/** Where the item at `index` ends. */
export function indexAfter(arrangement: Arrangement, index: number): number {
  if (index === NOWHERE) return NOWHERE;
  const item = takenAt(arrangement, index);
  if (item) return item.to;
  const rank = index - countWhile(arrangement.taken, ({ from }) => from < index);
  return rank + countWhile(arrangement.placed, ({ to }, position) => to - position <= rank);
}

/** Where `path` leads afterwards, or `undefined` if it went through an item that is removed. */
export function pathAfter(arrangement: Arrangement, path: Keys): Keys | undefined {
  const depth = arrangement.path.length;
  const index = path[depth];
  if (typeof index !== 'number' || !startsWith(path, arrangement.path)) return path;
  const next = indexAfter(arrangement, index);
  return next === NOWHERE ? undefined : path.map((key, at) => (at === depth ? next : key));
}

/** Changes `items` in place. An item that is placed past the end goes to the end. */
export function arrangeItems(items: unknown[], { taken, placed }: Arrangement): void {
  const coming = placed.map(({ from, value }) => (from === NOWHERE ? value : items[from]));
  // Only the stretch between the first and the last change is built anew.
  const start = Math.min(taken[0]?.from ?? Infinity, placed[0]?.to ?? Infinity, items.length);
  const stretch: unknown[] = [];
  let end = start;
  for (let out = 0, into = 0; into < placed.length || (out < taken.length && end < items.length);) {
    const isNext = placed[into]?.to === start + stretch.length;
    if (isNext || end === items.length) stretch.push(coming[into++]);
    else if (taken[out]?.from === end++) out++;
    else stretch.push(items[end - 1]);
  }
  replaceRange(items, start, end - start, stretch);
}

/** The same change in up to three steps: the removals, then the moves, then the insertions. */
export function inSteps(whole: Arrangement): Arrangement[] {
  const { path, taken, placed } = whole;
  if (!taken.length || !placed.length) return [whole];
  const removals = { ...whole, taken: taken.filter(({ to }) => to === NOWHERE), placed: [] };
  const insertions = { ...whole, taken: [], placed: placed.filter(({ from }) => from === NOWHERE) };
  const back = reverse(insertions);
  const moves = taken
    .filter(({ to }) => to !== NOWHERE)
    .map(({ from, to, value }) => ({
      from: indexAfter(removals, from),
      to: indexAfter(back, to),
      value,
    }));
  return [removals, arrange(path, moves), insertions].filter((step) => !isEmpty(step));
}

/** Single insertions and removals, made in turn, as the items of one, if they only go forward. */
function sweep(singles: readonly Item[]): Item[] | undefined {
  const items: Item[] = [];
  let reached = 0;
  let growth = 0;
  for (const item of singles) {
    const isNew = item.from === NOWHERE;
    if ((isNew ? item.to : item.from) < reached) return undefined;
    items.push(isNew ? item : { from: item.from - growth, to: NOWHERE, value: item.value });
    reached = isNew ? item.to + 1 : item.from;
    growth += isNew ? 1 : -1;
  }
  return items;
}

/** The one arrangement that does what these, of one array, do in turn. */
export function compose(parts: readonly Arrangement[]): Arrangement {
  if (parts.length === 1) return parts[0]!;
  // Nearly every long run goes one way through its array, which takes only one pass.
  if (parts.every(({ taken, placed }) => taken.length + placed.length === 1)) {
    const singles = parts.map(({ taken, placed }) => (taken[0] ?? placed[0])!);
    const swept = sweep(singles) ?? sweep(singles.map(flip).reverse())?.map(flip);
    if (swept) return arrange(parts[0]!.path, swept);
  }
  const half = parts.length >> 1;
  const first = compose(parts.slice(0, half));
  const second = compose(parts.slice(half));
  const back = reverse(first);
  const items = itemsOf(first).map(({ from, to, value }) => ({
    from,
    to: indexAfter(second, to),
    value,
  }));
  for (const { from, to, value } of itemsOf(second)) {
    if (!takenAt(back, from)) items.push({ from: indexAfter(back, from), to, value });
  }
  return arrange(first.path, items);
}
