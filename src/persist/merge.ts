/** How a loaded value is brought together with the one in the store. */
import { hasOwn, isContainer, sameItems } from '../path/container';
import type { Key } from '../path/types';
import type { Change } from '../store/types';
import { ABSENT, child, combine, find, isPlain, mayEnter, put } from './values';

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
