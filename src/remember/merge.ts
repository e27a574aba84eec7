import { sameContents } from '../deep-equal';
import { isPlain, type Container } from '../path/container';
import type { Keys } from '../path/keys';
import { ABSENT, assign, child, find } from '../persist/values';

/**
 * `target` with the changes that lead from `from` to `to`, each at its deepest key. What they leave
 * alone keeps its identity. A change below something that is no object in `target` is dropped.
 *
 * @example
 * withChanges({ a: 5, b: 0 }, { a: 0, b: 0 }, { a: 0, b: 1 }); // { a: 5, b: 1 }
 */
export function withChanges(target: unknown, from: unknown, to: unknown): unknown {
  if (sameContents(from, to)) return target;
  // Both have added this object.
  if (from === ABSENT && isPlain(target)) from = {};
  if (!isPlain(from) || !isPlain(to)) return to;
  if (!isPlain(target)) return target;
  const merged = { ...target };
  for (const key of Object.keys({ ...from, ...to })) {
    assign(merged, key, withChanges(child(target, key), child(from, key), child(to, key)));
  }
  return merged;
}

/** What to store in place of `stored`, which over the defaults gives `shown`, for it to give `next`. */
export function toStored(stored: unknown, shown: unknown, next: unknown): unknown {
  if (sameContents(shown, next)) return stored;
  if (!isPlain(shown) || !isPlain(next)) return next;
  const changed: Container = {};
  for (const key of Object.keys(next)) {
    assign(changed, key, toStored(child(stored, key), child(shown, key), next[key]));
  }
  return changed;
}

/** Sets or deletes the value at `keys` in place. Whatever is in the way becomes an object. */
export function assignAt(root: Container, keys: Keys, value: unknown): void {
  if (value === ABSENT && find(root, keys) === ABSENT) return;
  const [key, ...rest] = keys;
  if (!rest.length) return assign(root, key!, value);
  if (!isPlain(child(root, key!))) assign(root, key!, {});
  assignAt(root[key!] as Container, rest, value);
}
