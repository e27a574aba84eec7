// The ways to change the state. Each function gives an edit, which says what it did, or
// `undefined` if the state already was as asked. One that throws has changed nothing.

import { mistake } from '../../mistakes';
import { hasOwn, isObject, type Container } from '../../path/container';
import type { Key } from '../../path/types';
import type { KeyEdit } from './edit-types';
import { noteAddedKey, noteRemovedKey, type KeyOrder } from './key-order';
import { giveUpChild, SMALL, type Owned } from './ownership';
import { findParent, makeWritable, notAnIndex } from './place';
import type { StateTree } from './state-tree';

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

/** Gives up the items from `start` up to `end`, which will not be where their records have them. */
export function giveUpItems(owned: Owned, start: number, end: number): void {
  if (end - start > SMALL) owned.children = undefined;
  else for (let at = start; at < end; at++) giveUpChild(owned, at);
}

/** Inserts an item at the index that ends `keys`. */
export function insert(tree: StateTree, keys: readonly Key[], after: unknown): KeyEdit {
  const found = keys.length ? findParent(tree, keys) : undefined;
  const arrayLength = found?.depth === keys.length - 1 ? lengthOf(found.container) : undefined;
  if (!found || arrayLength === undefined) {
    throw mistake('NOT_A_CONTAINER', 'notInAnArray', [keys], keys);
  }
  const index = keys[found.depth] as number;
  if (index > arrayLength) throw notAnIndex(keys, index, arrayLength);

  const { container, owned, copied } = makeWritable(tree, keys, found);
  giveUpItems(owned, index, arrayLength);
  (container as unknown as unknown[]).splice(index, 0, after);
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

  const { container, owned, copied } = makeWritable(tree, keys, found);
  let keyOrder: KeyOrder | undefined;
  if (arrayLength !== undefined) {
    giveUpItems(owned, key as number, arrayLength);
    (container as unknown as unknown[]).splice(key as number, 1);
  } else {
    // Keys that are indexes always stand in ascending order.
    if (typeof key === 'string') keyOrder = noteRemovedKey(owned, container);
    delete container[key];
    delete owned.children?.[key];
  }
  return { op: 'remove', path: keys, before, after: undefined, arrayLength, keyOrder, copied };
}
