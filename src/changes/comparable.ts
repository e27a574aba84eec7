// How far a comparison of an old value with a new one goes.

import { tagOf } from '../error';
import { hasOwn, isContainer, isObject } from '../path/container';
import { isTooSparse } from '../path/holes';
import { MAX_KEYS } from '../path/parse';
import { childOf } from '../path/read';
import type { Key } from '../path/types';
import { equal } from './equal';

/** How many levels below a change are compared. Deeper values are replaced whole. */
const MAX_DEPTH = 100;
const UNSAFE_KEYS = ['__proto__', 'constructor', 'prototype'];

/** A subclass may have fields that `equal` does not see. */
const isBuiltInLeaf = (value: unknown): boolean =>
  isObject(value) && value.constructor?.name === tagOf(value) && !isContainer(value);

/** Whether two values are the same, or are Dates, Maps or Sets with the same contents. */
export const isCopy = (before: unknown, after: unknown): boolean =>
  Object.is(before, after) ||
  (isBuiltInLeaf(before) && isBuiltInLeaf(after) && equal(before, after));

/** Makes the test, for one change at `top`, of whether two values are compared key by key. */
export function createGate(top: readonly Key[]) {
  const maxKeys = Math.min(top.length + MAX_DEPTH, MAX_KEYS);
  // Entering each container once bounds the work where values are cyclic or shared.
  const entered = new Set<unknown>();
  return (path: readonly Key[], before: unknown, after: unknown): boolean => {
    if (!isContainer(before) || !isContainer(after)) return false;
    if (Array.isArray(before) !== Array.isArray(after)) return false;
    if (path.length >= maxKeys || entered.has(before)) return false;
    if (isTooSparse(before) || isTooSparse(after)) return false;
    entered.add(before);
    // No write can name an unsafe key.
    return UNSAFE_KEYS.every(
      (key) =>
        hasOwn(before, key) === hasOwn(after, key) &&
        Object.is(childOf(before, key), childOf(after, key)),
    );
  };
}
