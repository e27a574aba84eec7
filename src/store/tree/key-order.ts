// A key that is deleted and set again comes last in its object. To put it back in its place, a
// removal notes the order that the keys had, without listing those of a large object each time.

import { hasOwn, type Container } from '../../path/container';
import type { Key } from '../../path/types';
import { SMALL, type Owned } from './ownership';

/**
 * The order of an object's keys at one moment: the first `length` of `keys`, a list that only grows.
 * It may name keys that had gone by then. Where it names one twice, the later place counts.
 */
export interface KeyOrder {
  readonly keys: readonly string[];
  readonly length: number;
}

export function noteAddedKey(owned: Owned, key: Key): void {
  if (typeof key === 'string') owned.keyLog?.keys.push(key);
}

/** Gives the order of the keys of `object`, which is about to lose one. */
export function noteRemovedKey(owned: Owned, object: Container): KeyOrder {
  let log = owned.keyLog;
  // Listing afresh once half of the log is dead bounds both its size and the cost of a removal.
  if (!log || log.removals * 2 > log.keys.length) log = { keys: Object.keys(object), removals: 0 };
  log.removals++;
  owned.keyLog = log.keys.length > SMALL ? log : undefined;
  return { keys: log.keys, length: log.keys.length };
}

export const keysAfter = (key: string, { keys, length }: KeyOrder): string[] =>
  keys.slice(keys.lastIndexOf(key, length - 1) + 1, length);

/** Puts the keys of an object, which no caller has, back in an earlier order. */
export function restoreOrder(object: Container, { keys, length }: KeyOrder, owned?: Owned): void {
  if (owned) owned.keyLog = undefined;
  for (const key of keys.slice(0, length)) {
    if (!hasOwn(object, key)) continue;
    // By its descriptor, since assigning to a `__proto__` that is data would call the setter.
    const property = Object.getOwnPropertyDescriptor(object, key)!;
    delete object[key];
    Object.defineProperty(object, key, property);
  }
}
