// Which item is which, in an array that was replaced whole. Nothing is matched on a likeness.

import { isContainer, isObject } from '../path/container';
import { childOf } from '../path/read';
import type { Key } from '../path/types';
import { align } from './align';
import { arrange, NOWHERE, type Arrangement, type Item } from './arrangement';
import { equal } from './equal';

/** The label of an item that a test has nothing to say of. */
const UNKNOWN = /* @__PURE__ */ Symbol();

/** The fields that name a row. The first that it has counts. */
const ID_FIELDS = ['id', '_id', 'key', 'uuid'];

function idIn(item: unknown): unknown {
  if (!isObject(item)) return UNKNOWN;
  for (const field of ID_FIELDS) {
    const id = childOf(item, field);
    if (id !== undefined && id !== null) return id;
  }
  return UNKNOWN;
}

export const hasId = (item: unknown): boolean => idIn(item) !== UNKNOWN;

export const haveSameId = (a: unknown, b: unknown): boolean => hasId(a) && equal(idIn(a), idIn(b));

/** Whether two items both have an id, and not the same: neither is then an edit of the other. */
export const haveOtherIds = (a: unknown, b: unknown): boolean =>
  hasId(a) && hasId(b) && !haveSameId(a, b);

/** A text that is the same for equal values, and seldom for others. */
function sketchOf(value: unknown, depth = 2): string {
  if (!isObject(value)) return String(value);
  if (!isContainer(value) || !depth) return '';
  const keys = Object.keys(value).sort();
  return keys.map((key) => `${key}:${sketchOf(value[key], depth - 1)}`).join();
}

/**
 * For each item of `after`, its index in `before`, or `NOWHERE`. Two items are one if they are the
 * very same, or else have the same id, or else have equal contents and no twin has come or gone.
 */
export function match(
  before: readonly unknown[],
  after: readonly unknown[],
  isSame: (a: unknown, b: unknown) => boolean = Object.is,
): Int32Array {
  const sources = new Int32Array(after.length).fill(NOWHERE);
  const isMatched = new Uint8Array(before.length);
  function pair(from: number, to: number): void {
    sources[to] = from;
    isMatched[from] = 1;
  }

  function pairBy(labelOf: (item: unknown) => unknown, confirm?: typeof equal): void {
    const groups = new Map<unknown, [from: number[], to: number[]]>();
    for (let from = 0; from < before.length; from++) {
      const label = isMatched[from] ? UNKNOWN : labelOf(before[from]);
      if (label === UNKNOWN) continue;
      if (!groups.has(label)) groups.set(label, [[], []]);
      groups.get(label)![0].push(from);
    }
    for (let to = 0; groups.size && to < after.length; to++) {
      if (sources[to] === NOWHERE) groups.get(labelOf(after[to]))?.[1].push(to);
    }
    for (const [froms, tos] of groups.values()) {
      // If one of several twins has gone or come, there is no telling which.
      if (froms.length !== tos.length) continue;
      if (confirm && !froms.every((from, at) => confirm(before[from], after[tos[at]!]))) continue;
      froms.forEach((from, at) => pair(from, tos[at]!));
    }
  }

  // What stayed put is settled first, so that a few edits to a long array make a small map.
  const shortest = Math.min(before.length, after.length);
  const growth = after.length - before.length;
  let start = 0;
  for (; start < shortest && isSame(before[start], after[start]); start++) pair(start, start);
  for (let left = shortest - start, from = before.length - 1; left--; from--) {
    if (isSame(before[from], after[from + growth])) pair(from, from + growth);
    else if (growth) break;
  }

  pairBy((item) => item);
  pairBy(idIn);
  pairBy((item) => (isObject(item) ? sketchOf(item) : UNKNOWN), equal);
  return sources;
}

/**
 * As `match`, but an item that it does not know counts as edited where as many items lie between
 * its neighbours as did before. A bolder guess could give it another item's values.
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

/** `sources`, in which each new item also takes over an old one that left from the same place. */
export function fillPlaces(sources: Int32Array, oldLength: number): Int32Array {
  const stays = new Uint8Array(oldLength);
  for (const from of sources) if (from !== NOWHERE) stays[from] = 1;
  let place = 0;
  return sources.map((from) => {
    if (from === NOWHERE && stays[place] !== 0) return NOWHERE;
    const source = from === NOWHERE ? place : from;
    stays[source] = 1;
    place = source + 1;
    return source;
  });
}

/**
 * The arrangement that puts the items of `before` where `sources` has them, with few moves. The two
 * lists are whole arrays, or else the items that `part` takes and places.
 */
export function arrangementOf(
  path: readonly Key[],
  before: readonly unknown[],
  after: readonly unknown[],
  sources: Int32Array,
  part?: Arrangement,
): Arrangement {
  const items: Item[] = [];
  const fromOf = (old: number): number => part?.taken[old]!.from ?? old;
  const toOf = (at: number): number => part?.placed[at]!.to ?? at;
  const targets = new Int32Array(before.length).fill(NOWHERE);
  const move = (old: number): void => {
    items.push({ from: fromOf(old), to: toOf(targets[old]!), value: before[old] });
  };

  /** The items that pass none outside the lists, and so may not have to move, in their new order. */
  const near: number[] = [];
  sources.forEach((old, at) => {
    if (old === NOWHERE) return void items.push({ from: NOWHERE, to: toOf(at), value: after[at] });
    targets[old] = at;
    if (fromOf(old) - old === toOf(at) - at) near.push(old);
    else move(old);
  });
  targets.forEach((at, old) => {
    if (at === NOWHERE) items.push({ from: fromOf(old), to: NOWHERE, value: before[old] });
  });
  const oldOrder = near.slice().sort((a, b) => a - b);
  for (const [, at] of align(oldOrder, near)) if (at >= 0) move(near[at]!);
  return arrange(path, items);
}
