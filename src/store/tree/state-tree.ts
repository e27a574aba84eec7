import { hasOwn, isObject } from '../../path/container';
import { lastOf, parentOf } from '../../path/keys';
import { valueAt } from '../../path/read';
import type { Key } from '../../path/types';
import type { Edit } from './edit-types';
import { giveUpChild, ownedChild, type Owned, type OwnedState } from './ownership';

/** Holds the state. A container in it is mutated only while it is owned, and otherwise copied. */
export interface StateTree extends OwnedState {
  /** With the `freeze` option: takes each value that goes in or comes out. */
  readonly freeze: ((value: unknown) => void) | undefined;
  /** For drafts: hears of each edit just after it is made, those of a rollback too. */
  onEdit: ((edit: Edit) => void) | undefined;
}

export function createStateTree(root: unknown, freeze: StateTree['freeze']): StateTree {
  freeze?.(root);
  return { root, owned: undefined, freeze, onEdit: undefined };
}

/** Reads for the store's own use. A container that this gives must not reach a caller. */
export const peek = (tree: OwnedState, keys: readonly Key[]): unknown => valueAt(tree.root, keys);

export const exists = (tree: StateTree, keys: readonly Key[]): boolean =>
  !keys.length || hasOwn(peek(tree, parentOf(keys)), lastOf(keys)!);

/** The record of the container that the first `depth` keys lead to, if that is owned. */
export function ownedAt(
  tree: OwnedState,
  keys: readonly Key[],
  depth = keys.length,
): Owned | undefined {
  let owned = tree.owned;
  for (let at = 0; owned && at < depth; at++) owned = ownedChild(owned, keys[at]!);
  return owned;
}

/** Promises never again to mutate the value at `keys`, or anything in it. */
export function giveUp(tree: StateTree, keys: readonly Key[]): void {
  if (!keys.length) {
    tree.owned = undefined;
    return;
  }
  const parent = ownedAt(tree, keys, keys.length - 1);
  if (parent) giveUpChild(parent, keys[keys.length - 1]!);
}

/** Reads a snapshot: a value that the tree will never mutate. */
export function read(tree: StateTree, keys: readonly Key[]): unknown {
  const value = peek(tree, keys);
  if (isObject(value)) {
    giveUp(tree, keys);
    tree.freeze?.(value);
  }
  return value;
}
