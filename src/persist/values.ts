import { ABSENT, childOrAbsent as child } from '../changes/absent';
import { isPlain, plainSlice, type Container } from '../path/container';
import type { Keys } from '../path/keys';
import type { Key } from '../path/types';
import { MAX_DEPTH } from './codec';

export { ABSENT, child, type Keys };

/** Whether a walk that came through `above` may enter `value`. The serializer refuses the rest. */
export const mayEnter = (value: unknown, above: unknown[]): boolean =>
  above.length < MAX_DEPTH && !above.includes(value);

/** What `keys` lead to from `value`, or `ABSENT`. */
export const find = (value: unknown, keys: Keys): unknown => keys.reduce(child, value);

/** Sets a key in place, or deletes it for `ABSENT`. A `__proto__` key stays data. */
export function assign(container: Container, key: Key, value: unknown): void {
  if (value === ABSENT) delete container[key];
  else if (key !== '__proto__') container[key] = value;
  else {
    const attributes = { value, enumerable: true, writable: true, configurable: true };
    Object.defineProperty(container, key, attributes);
  }
}

/** A copy of `value` with `next` at `keys`. Whatever is in the way becomes an object. */
export function put(value: unknown, [key, ...rest]: Keys, next: unknown): unknown {
  if (key === undefined) return next;
  const item = put(child(value, key), rest, next);
  if (item === child(value, key)) return value;
  if (Array.isArray(value) && typeof key === 'number' && key <= value.length) {
    return plainSlice(value, 0, key).concat(
      item === ABSENT ? [] : [item],
      plainSlice(value, key + 1),
    );
  }
  const copy = { ...(isPlain(value) && value), [key]: item };
  if (item === ABSENT) delete copy[key];
  return copy;
}

/**
 * The keys of `defaults` that `value` lacks, as a tree with `true` at each; `ABSENT` if none.
 *
 * @example
 * removedFrom({ ui: { a: 1, b: 2 } }, { ui: { b: 3 } }); // { ui: { a: true } }
 */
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
