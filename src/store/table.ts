import type { Key } from '../path/types';

export type Table<T> = Record<Key, T | undefined>;

const NO_KEYS: object = /* @__PURE__ */ Object.create(null);

/**
 * A lookup with no inherited keys, in which `0` and `'0'` are one key. It sits on an empty
 * prototype because V8 makes `Object.create(null)` itself a hash table, three times the size.
 */
export const createTable = <T>(): Table<T> => Object.create(NO_KEYS);

/** `object[key]`. The branches are alike on purpose: V8 then has fast code for each kind of key. */
export const lookUp = <T>(object: Record<Key, T>, key: Key): T | undefined =>
  typeof key === 'number' ? object[key] : object[key];
