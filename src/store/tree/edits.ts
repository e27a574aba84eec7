// The ways to change the state. Each function gives an edit, which says what it did, or
// `undefined` if the state already was as asked. One that throws has changed nothing.

import { describePath, StoreError } from '../../error';
import { hasOwn, isObject, replaceRange, type Container } from '../../path/container';
import type { Key } from '../../path/types';
import { noteAddedKey, noteRemovedKey, type KeyOrder } from './key-order';
import { giveUpChild, SMALL, type Owned } from './ownership';
import { findParent, makeWritable, notAnIndex, type Copied, type WritablePlace } from './place';
import { ownedAt, peek, type StateTree } from './state-tree';

/** One key or item was added, replaced or removed. */
export interface KeyEdit {
  readonly op: 'add' | 'replace' | 'remove';
  /** The path that was asked for, up to the first key that had to be created. */
  readonly path: readonly Key[];
  readonly before: unknown;
  readonly after: unknown;
  /** The length that the parent had, if it is an array. */
  readonly arrayLength: number | undefined;
  /** The order that the parent's keys had, if it is an object that lost one. */
  readonly keyOrder: KeyOrder | undefined;
  readonly copied: Copied | undefined;
}

/** Adjacent items of an array, from `start` on, give way to others. */
export interface Run {
  readonly start: number;
  readonly before: readonly unknown[];
  readonly after: readonly unknown[];
  /** For each item of `after`, the index that it had in the array, or -1 if it is new. */
  readonly sources: readonly number[];
}

/** Items of the array at `path` were added, removed and moved. */
export interface SpliceEdit {
  readonly op: 'splice';
  readonly path: readonly Key[];
  /** In ascending order, each with its `start` in the array as it was. */
  readonly runs: readonly Run[];
  readonly arrayLength: number;
  /** If the array is small: all of its items, before and after. They are not to be handed out. */
  readonly items: readonly [before: unknown[], after: unknown[]] | undefined;
  readonly copied: Copied | undefined;
}

export type Edit = KeyEdit | SpliceEdit;

const lengthOf = (container: Container): number | undefined =>
  Array.isArray(container) ? container.length : undefined;

/** `value`, inside a new object for each of the keys from `depth` on. */
const wrap = (keys: readonly Key[], depth: number, value: unknown): unknown =>
  keys.slice(depth).reduceRight((inner, key) => ({ [key]: inner }), value);

function replaceRoot(tree: StateTree, after: unknown): KeyEdit | undefined {
  const before = tree.root;
  if (Object.is(before, after)) return undefined;
  tree.root = after;
  tree.owned = undefined;
  return {
    op: 'replace',
    path: [],
    before,
    after,
    arrayLength: undefined,
    keyOrder: undefined,
    copied: undefined,
  };
}

/** Sets the value at `keys`, and creates missing parents as objects. */
export function put(tree: StateTree, keys: readonly Key[], value: unknown): KeyEdit | undefined {
  const found = keys.length ? findParent(tree, keys) : undefined;
  if (!found) return replaceRoot(tree, wrap(keys, 0, value));

  const key = keys[found.depth]!;
  const arrayLength = lengthOf(found.container);
  if (arrayLength !== undefined && (key as number) > arrayLength) {
    throw notAnIndex(keys, key, arrayLength);
  }
  const createsParents = found.depth < keys.length - 1;
  const path = createsParents ? keys.slice(0, found.depth + 1) : keys;
  const after = createsParents ? wrap(keys, path.length, value) : value;
  const exists = arrayLength === undefined ? hasOwn(found.container, key) : key !== arrayLength;
  const before = exists ? found.container[key] : undefined;
  if (exists && Object.is(before, after)) return undefined;

  const { container, owned, copied } = makeWritable(tree, keys, found);
  container[key] = after;
  if (!exists) noteAddedKey(owned, key);
  else if (isObject(before)) giveUpChild(owned, key);
  const op = exists ? 'replace' : 'add';
  return { op, path, before, after, arrayLength, keyOrder: undefined, copied };
}

/** Gives up the items from `start` on, which are no longer where their records have them. */
function giveUpItems(owned: Owned, start: number, length: number): void {
  if (length - start > SMALL) owned.children = undefined;
  else for (let at = start; at < length; at++) giveUpChild(owned, at);
}

function spliceIn(
  { container, owned }: WritablePlace,
  start: number,
  count: number,
  items: readonly unknown[],
): void {
  const array = container as unknown as unknown[];
  giveUpItems(owned, start, items.length === count ? start + count : array.length);
  replaceRange(array, start, count, items);
}

/** Inserts an item at the index that ends `keys`. */
export function insert(tree: StateTree, keys: readonly Key[], after: unknown): KeyEdit {
  const found = keys.length ? findParent(tree, keys) : undefined;
  const arrayLength = found?.depth === keys.length - 1 ? lengthOf(found.container) : undefined;
  if (!found || arrayLength === undefined) {
    const message =
      `Cannot insert at ${describePath(keys)}, since that is not an index in an array. ` +
      'Use set to add a key to an object, or to create the array.';
    throw new StoreError('NOT_A_CONTAINER', message, { path: keys });
  }
  const index = keys[found.depth] as number;
  if (index > arrayLength) throw notAnIndex(keys, index, arrayLength);

  const place = makeWritable(tree, keys, found);
  spliceIn(place, index, 0, [after]);
  const { copied } = place;
  const before = undefined;
  return { op: 'add', path: keys, before, after, arrayLength, keyOrder: undefined, copied };
}

/** Deletes the key, or splices out the item, that ends `keys`. */
export function remove(tree: StateTree, keys: readonly Key[]): KeyEdit | undefined {
  const found = findParent(tree, keys);
  if (found?.depth !== keys.length - 1) return undefined;
  const key = keys[found.depth]!;
  const arrayLength = lengthOf(found.container);
  const exists =
    arrayLength === undefined ? hasOwn(found.container, key) : (key as number) < arrayLength;
  if (!exists) return undefined;
  const before = found.container[key];

  const place = makeWritable(tree, keys, found);
  const { container, owned, copied } = place;
  let keyOrder: KeyOrder | undefined;
  if (arrayLength !== undefined) spliceIn(place, key as number, 1, []);
  else {
    // Keys that are indexes always stand in ascending order.
    if (typeof key === 'string') keyOrder = noteRemovedKey(owned, container);
    delete container[key];
    delete owned.children?.[key];
  }
  return { op: 'remove', path: keys, before, after: undefined, arrayLength, keyOrder, copied };
}

/** Replaces runs of the items of the array at `path`. */
export function splice(tree: StateTree, path: readonly Key[], runs: readonly Run[]): SpliceEdit {
  const array = peek(tree, path) as Container & unknown[];
  const arrayLength = array.length;
  const before = arrayLength <= SMALL ? [...array] : undefined;
  const found = { container: array, depth: path.length, owned: ownedAt(tree, path) };
  const place = makeWritable(tree, path, found);
  for (const run of [...runs].reverse()) spliceIn(place, run.start, run.before.length, run.after);
  const { container, copied } = place;
  const items: SpliceEdit['items'] = before && [before, [...(container as typeof array)]];
  return { op: 'splice', path, runs, arrayLength, items, copied };
}
