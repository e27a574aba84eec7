/** How stored values relate to the defaults: what they override, and what they have removed. */
import type { Key } from '../path/types';
import { ABSENT, child, combine, isPlain, mayEnter } from './values';

/** The keys of `defaults` that `value` lacks, as a tree with `true` at each; `ABSENT` if none. */
export function removedFrom(defaults: unknown, value: unknown, above: unknown[] = []): unknown {
  if (defaults === value) return ABSENT;
  if (value === ABSENT) return true;
  if (!isPlain(defaults) || !isPlain(value) || !mayEnter(value, above)) return ABSENT;
  const removed = combine([defaults], (key) =>
    removedFrom(defaults[key], child(value, key), [...above, value]),
  );
  return Object.keys(removed).length ? removed : ABSENT;
}

/** The part of a tree of removed keys that concerns `keys`. */
export const findRemoved = (removed: unknown, keys: readonly Key[]): unknown =>
  keys.reduce((tree, key) => tree === true || child(tree, key), removed);

/** Lays `stored` over `defaults`, deeply for plain objects, leaving out `removed` defaults. */
export function lay(
  defaults: unknown,
  stored: unknown,
  removed?: unknown,
  above: unknown[] = [],
): unknown {
  if (stored === ABSENT) {
    if (removed === true) return ABSENT;
    if (!isPlain(removed) || !isPlain(defaults)) return defaults;
    stored = {};
  }
  if (defaults === stored || !isPlain(defaults) || !isPlain(stored)) return stored;
  if (!mayEnter(stored, above)) return stored;
  return combine([stored, defaults], (key) =>
    lay(child(defaults, key), child(stored, key), findRemoved(removed, [key]), [...above, stored]),
  );
}
