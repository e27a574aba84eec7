import { isContainer, isObject, type Container } from '../../path/container';
import { checkHoles } from '../../path/holes';
import { contentsOf, isBuiltIn } from '../contents';
import { SMALL } from '../tree/ownership';
import { draftOf } from './draft';

/**
 * Large values that were found to hold no draft. A value that was given to a store is not mutated,
 * so one that goes into a thousand rows is searched once.
 */
const draftFree = /* @__PURE__ */ new WeakSet<object>();

/** A value to search, and the one in the state that it takes the place of. */
type Suspect = readonly [value: Container, old: unknown];

/** Adds the objects in `value` to `suspects`, but for those that `old` has too. Gives its size. */
function addChildren([value, old]: Suspect, suspects: Suspect[]): number {
  if (Array.isArray(value)) {
    checkHoles(value);
    const items: readonly unknown[] = Array.isArray(old) ? old : [];
    // An item is where it was or, after an insertion or a removal, as far from the end as it was.
    const shift = items.length - value.length;
    value.forEach((item, at) => {
      if (isObject(item) && item !== items[at] && item !== items[at + shift]) {
        suspects.push([item, items[at]]);
      }
    });
    return value.length;
  }
  if (isContainer(value)) {
    const keys = Object.keys(value);
    for (const key of keys) {
      const child = value[key];
      if (!isObject(child)) continue;
      const oldChild = isObject(old) ? old[key] : undefined;
      if (child !== oldChild) suspects.push([child, oldChild]);
    }
    return keys.length;
  }
  const contents = isBuiltIn(value) ? contentsOf(value) : [];
  for (const item of contents) if (isObject(item)) suspects.push([item, undefined]);
  return contents.length;
}

/**
 * Whether `value` is a draft or holds one. What it shares with `old` is not searched, and no more than
 * `limit` objects are looked at, topmost first.
 */
export function holdsDraft(value: Container, old?: unknown, limit = Infinity): boolean {
  const suspects: Suspect[] = [[value, old]];
  /** Those that could be part of a cycle, or are costly to search again. */
  let entered: Set<object> | undefined;
  let searched = 0;
  for (const suspect of suspects) {
    if (limit-- === 0) return false;
    const [item] = suspect;
    const waiting = suspects.length;
    let size = 0;
    try {
      if (draftOf(item)) return true;
      if (draftFree.has(item) || entered?.has(item)) continue;
      size = addChildren(suspect, suspects);
    } catch {
      // A getter threw, or an array is too sparse. Those who read it meet that; it can still be stored.
    }
    searched += size;
    if (suspects.length > waiting || size > SMALL) (entered ??= new Set()).add(item);
  }
  if (searched > SMALL) {
    // The topmost are enough: any other value that shares one of the rest has as much of its own.
    let left = SMALL;
    for (const item of entered ?? []) if (left-- > 0) draftFree.add(item);
  }
  return false;
}
