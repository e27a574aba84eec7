import { hasOwn, isContainer, sameItems, type Container } from '../path/container';
import type { Key } from '../path/types';
import type { Change } from '../store/types';
import { MAX_DEPTH } from './codec';

/** Stands for a key that does not exist, which `undefined` cannot: a key may hold that. */
export const ABSENT = Symbol();

export const isPlain = (value: unknown): value is Container =>
  isContainer(value) && !Array.isArray(value);

const child = (value: unknown, key: Key): unknown => (hasOwn(value, key) ? value[key] : ABSENT);

/** Whether a walk that came through `above` may enter `value`. The serializer refuses the rest. */
const mayEnter = (value: unknown, above: unknown[]): boolean =>
  above.length < MAX_DEPTH && !above.includes(value);

/** What `keys` lead to from `value`, or `ABSENT`. */
export const find = (value: unknown, keys: readonly Key[]): unknown => keys.reduce(child, value);

/** An object with what `pick` gives for each key of `sources`. A `__proto__` key stays data. */
const combine = (sources: object[], pick: (key: string) => unknown): Container =>
  Object.fromEntries(
    [...new Set(sources.flatMap(Object.keys))]
      .map((key) => [key, pick(key)])
      .filter(([, value]) => value !== ABSENT),
  );

/** A copy of `value` with `next` at `keys`. Whatever is in the way becomes an object. */
export function put(value: unknown, [key, ...rest]: readonly Key[], next: unknown): unknown {
  if (key === undefined) return next;
  const item = put(child(value, key), rest, next);
  if (item === child(value, key)) return value;
  if (Array.isArray(value) && typeof key === 'number' && key <= value.length) {
    return value.slice(0, key).concat(item === ABSENT ? [] : [item], value.slice(key + 1));
  }
  const copy = { ...(isPlain(value) && value), [key]: item };
  if (item === ABSENT) delete copy[key];
  return copy;
}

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

/** `next`, built from the parts of `old` that equal it, so that their listeners stay quiet. */
export function reuse(old: unknown, next: unknown, above: unknown[] = []): unknown {
  if (old instanceof Date && next instanceof Date && +old === +next) return old;
  if (old === next || !isContainer(old) || !isContainer(next)) return next;
  if (isPlain(old) !== isPlain(next) || !mayEnter(next, above)) return next;
  const pick = (key: Key): unknown => reuse(child(old, key), next[key], [...above, next]);
  const result = Array.isArray(next) ? next.map((_, at) => pick(at)) : combine([next], pick);
  const before = Object.entries(old).flat();
  const after = Object.entries(result).flat();
  return sameItems(before, after) ? old : result;
}

/** `theirs`, with whatever differs between `base` and `mine` taken from `mine`. */
export function merge(
  base: unknown,
  mine: unknown,
  theirs: unknown,
  above: unknown[] = [],
): unknown {
  if (Object.is(base, mine)) return theirs;
  if (base === theirs || !isPlain(mine) || !isPlain(theirs) || !mayEnter(mine, above)) return mine;
  return combine([theirs, mine], (key) =>
    merge(child(base, key), child(mine, key), child(theirs, key), [...above, mine]),
  );
}

/**
 * Makes a change again, on the value `loaded` at `keys` that it would have met had storage been
 * faster. `mine` is what the store holds there now; it wins where the change does not fit.
 */
export function replay(loaded: unknown, mine: unknown, change: Change, keys: Key[]): unknown {
  const { op, path, before, after } = change;
  if (loaded === mine || keys.some((key, at) => (path[at] ?? key) !== key)) return loaded;
  const key = path[keys.length];
  if (key === undefined) {
    // An updater's change is its whole value, of which only the parts that differ were written.
    const part = (value: unknown): unknown => find(value, keys.slice(path.length));
    return merge(
      op === 'add' ? ABSENT : part(before),
      op === 'remove' ? ABSENT : part(after),
      loaded,
    );
  }
  if (!isContainer(loaded) || (isContainer(mine) && isPlain(loaded) !== isPlain(mine))) return mine;
  if (Array.isArray(loaded)) {
    if (op === 'add' && keys.length === path.length - 1) {
      return loaded.slice(0, +key).concat([after], loaded.slice(+key));
    }
    if (!hasOwn(loaded, key)) return mine;
  }
  return put(loaded, [key], replay(child(loaded, key), child(mine, key), change, [...keys, key]));
}
