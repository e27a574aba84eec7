import { toKey } from '../path/parse';
import type { Key } from '../path/types';

// An entry's name is its path with a dot before each key: ".user.name", or "" for the root.

export const isName = (name: unknown): name is string =>
  typeof name === 'string' && /^(\.[^@]*)?$/.test(name);

export const nameOf = (keys: readonly Key[]): string =>
  keys
    .map((key) => '.' + `${key}`.replace(/[%.@]/g, (sign) => '%' + sign.charCodeAt(0).toString(16)))
    .join('');

export const keysOf = (name: string): Key[] =>
  name
    .split('.')
    .slice(1)
    .map((key) => toKey(key.replace(/%(25|2e|40)/g, decodeURIComponent)));

/** The top-level key that an entry is at or below; `undefined` for the root. */
export const topOf = (name: string): Key | undefined => keysOf(name)[0];

/** Whether `names` has an entry that contains the one called `name`. */
export const hasAncestor = (names: { has(name: string): boolean }, name: string): boolean =>
  keysOf(name).some((_, depth, keys) => names.has(nameOf(keys.slice(0, depth))));
