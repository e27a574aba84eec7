import { hasOwn } from './container';
import type { Key } from './types';

/** The own property `key` of `value`, or `undefined`. */
export const childOf = (value: unknown, key: Key): unknown =>
  hasOwn(value, key) ? value[key] : undefined;

/** What `keys` lead to from `value`, or `undefined`. */
export const valueAt = (value: unknown, keys: readonly Key[]): unknown => {
  for (const key of keys) value = childOf(value, key);
  return value;
};
