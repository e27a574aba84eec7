import { checkHoles } from './holes';
import type { Key } from './types';

/** An array or a plain object: the only values that paths write into. */
export type Container = Record<Key, unknown>;

export const isObject = (value: unknown): value is Container =>
  typeof value === 'object' && value !== null;

export const hasOwn = (value: unknown, key: PropertyKey): value is Container =>
  isObject(value) && Object.hasOwnProperty.call(value, key);

/** Tests the prototype's depth, not its identity, so that objects from another realm pass. */
export const isContainer = (value: unknown): value is Container =>
  Array.isArray(value) ||
  (isObject(value) && !Object.getPrototypeOf(Object.getPrototypeOf(value) ?? value));

export const isPlain = (value: unknown): value is Container =>
  isContainer(value) && !Array.isArray(value);

/** `array.slice(start, end)` as a plain array, which asks nothing of the array's own class. */
export function plainSlice<T>(array: readonly T[], start = 0, end = array.length): T[] {
  const items: T[] = [];
  for (let at = start; at < end; at++) items.push(array[at]!);
  return items;
}

/** A copy that can be edited. It keeps the array's class, if that can make one. */
function copyArray(array: unknown[]): unknown[] {
  checkHoles(array);
  try {
    // Libraries of immutable data give an array a `slice` of its own, which freezes its result.
    const copy = hasOwn(array as unknown, 'slice') ? array : array.slice();
    if (copy !== array && Object.isExtensible(copy)) return copy;
  } catch {
    // `slice` gave a length to a constructor that takes something else.
  }
  return ([] as unknown[]).concat(array);
}

/** A shallow copy. An own `__proto__` key stays data: neither way of copying calls the setter. */
export const copyContainer = (container: Container): Container => {
  if (Array.isArray(container)) return copyArray(container) as unknown as Container;
  return Object.getPrototypeOf(container)
    ? { ...container }
    : Object.assign(Object.create(null), container);
};

export const sameItems = (a: readonly unknown[], b: readonly unknown[]): boolean =>
  a.length === b.length && a.every((item, index) => Object.is(item, b[index]));

/** More arguments than this could overflow the stack. */
const MAX_ARGUMENTS = 10_000;

/** `array.splice(start, count, ...items)`, for any number of items. */
export function replaceRange<T>(
  array: T[],
  start: number,
  count: number,
  items: readonly T[],
): void {
  if (items.length <= MAX_ARGUMENTS) {
    array.splice(start, count, ...items);
    return;
  }
  const rest = array.splice(start + count);
  array.length = start;
  for (const item of items) array.push(item);
  for (const item of rest) array.push(item);
}
