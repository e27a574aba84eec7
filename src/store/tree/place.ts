// Finding the container that an edit goes into, and making it safe to mutate.

import type { StoreError } from '../../error';
import { mistake } from '../../mistakes';
import { copyContainer, isContainer, type Container } from '../../path/container';
import { childOf } from '../../path/read';
import type { Key } from '../../path/types';
import { lookUp } from '../table';
import type { Copied } from './edit-types';
import {
  adoptChild,
  createOwned,
  ownedChild,
  SMALL,
  type Owned,
  type OwnedState,
} from './ownership';

/** A container in the state, `depth` keys below the root. */
export interface Place {
  readonly container: Container;
  readonly depth: number;
  readonly owned: Owned | undefined;
}

export interface WritablePlace extends Place {
  readonly owned: Owned;
  readonly copied?: Copied;
}

export const notAnIndex = (keys: readonly Key[], key: Key, length: number): StoreError =>
  mistake('INVALID_INDEX', 'notAnIndex', [keys, key, length], keys);

/**
 * Finds the parent of the value at `keys`, which are at least one. If that is missing, finds the
 * last container on the way. It changes nothing, so a refusal from here leaves the state whole.
 */
export function findParent(tree: OwnedState, keys: readonly Key[]): Place | undefined {
  let container = tree.root as Container;
  let owned = tree.owned;
  if (container === undefined || container === null) return undefined;

  for (let depth = 0; ; depth++) {
    const key = keys[depth]!;
    const isParent = depth === keys.length - 1;
    const next = isParent ? undefined : ownedChild(owned, key);
    if (next) {
      // What is owned was checked when it was copied.
      container = lookUp(container, key) as Container;
    } else {
      if (!owned && !isContainer(container)) {
        throw mistake('NOT_A_CONTAINER', 'notAContainer', [keys, depth, container], keys);
      }
      if (typeof key !== 'number' && Array.isArray(container)) {
        throw notAnIndex(keys, key, container.length);
      }
      const child = isParent ? undefined : childOf(container, key);
      if (child === undefined || child === null) return { container, depth, owned };
      container = child as Container;
    }
    owned = next;
  }
}

/** Copies what is not owned on the way down to `place`, which `keys` lead to or through. */
export function makeWritable(tree: OwnedState, keys: readonly Key[], place: Place): WritablePlace {
  if (place.owned) return place as WritablePlace;

  let lastOwned: { container: Container; owned: Owned } | undefined;
  let original = tree.root as Container;
  let depth = 0;
  for (let owned = tree.owned; owned; depth++) {
    lastOwned = { container: original, owned };
    original = original[keys[depth]!] as Container;
    owned = ownedChild(owned, keys[depth]!);
  }

  const top = copyContainer(original);
  const topOwned = createOwned();
  let container = top;
  let owned = topOwned;
  for (let at = depth; at < place.depth; at++) {
    const key = keys[at]!;
    const child = createOwned();
    // A long array that had been handed out tends to be again, so adopting its item would be wasted.
    if (!Array.isArray(container) || container.length <= SMALL) adoptChild(owned, key, child);
    container = container[key] = copyContainer(container[key] as Container);
    owned = child;
  }

  // The copies join the state last, since a getter may throw while they are made.
  if (lastOwned) {
    lastOwned.container[keys[depth - 1]!] = top;
    adoptChild(lastOwned.owned, keys[depth - 1]!, topOwned);
  } else {
    tree.root = top;
    tree.owned = topOwned;
  }
  return { container, depth: place.depth, owned, copied: { depth, original } };
}
