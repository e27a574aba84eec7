/** How stored values relate to the defaults: what they override, and what they have removed. */
import { equal } from '../../changes/equal';
import { isPlain, type Container } from '../../path/container';
import { ABSENT, assign, child, mayEnter, type Keys } from './values';

/** The keys of `defaults` that `value` lacks, as a tree with `true` at each; `ABSENT` if none. */
export function removedFrom(defaults: unknown, value: unknown, above: unknown[] = []): unknown {
  if (defaults === value) return ABSENT;
  if (value === ABSENT) return defaults === ABSENT ? ABSENT : true;
  if (!isPlain(defaults) || !isPlain(value) || !mayEnter(value, above)) return ABSENT;
  const removed: Container = {};
  const entered = [...above, value];
  for (const key of Object.keys(defaults)) {
    assign(removed, key, removedFrom(defaults[key], child(value, key), entered));
  }
  return Object.keys(removed).length ? removed : ABSENT;
}

/** The part of a tree of removed keys that concerns `keys`. */
export const findRemoved = (removed: unknown, keys: Keys): unknown =>
  keys.reduce((tree, key) => tree === true || child(tree, key), removed);

/** Lays `stored` over `defaults`, deeply for plain objects, leaving out `removed` defaults. */
export function lay(
  defaults: unknown,
  stored: unknown,
  removed?: unknown,
  above: unknown[] = [],
): unknown {
  if (stored === ABSENT && removed === true) return ABSENT;
  if (stored === ABSENT && !(isPlain(removed) && isPlain(defaults))) return defaults;
  const own = stored === ABSENT ? {} : stored;
  // A value that equals its default keeps the default's identity, so its listeners stay quiet.
  if (!isPlain(defaults) || !isPlain(own)) return equal(defaults, own) ? defaults : own;
  if (defaults === own || !mayEnter(own, above)) return own;

  const entered = [...above, own];
  const names = Object.keys(defaults);
  let laid = own;
  for (const key of names) {
    const value = lay(defaults[key], child(own, key), findRemoved(removed, [key]), entered);
    if (Object.is(value, child(own, key))) continue;
    if (laid === own) laid = { ...own };
    assign(laid, key, value);
  }
  const isDefault = (key: string, at: number): boolean =>
    key === names[at] && Object.is(laid[key], defaults[key]);
  if (!names.length || !names.every(isDefault)) return laid;
  const keys = Object.keys(laid);
  return keys.length === names.length && keys.every(isDefault) ? defaults : laid;
}
