import { tagOf } from '../error';
import { hasOwn, isContainer, isObject, type Container } from '../path/container';

/** What a value is compared by, or `undefined` if only by its identity. */
function partsOf(value: Container): Container | undefined {
  if (isContainer(value)) return value;
  const tag = tagOf(value);
  if (tag === 'Date') return { time: +value };
  if (tag === 'Map' || tag === 'Set') return { items: [...(value as Container & Set<unknown>)] };
}

/**
 * Whether two values have the same contents, whatever the order of their keys. Dates, Maps and Sets
 * count by contents too, since crossing to a tab or a Worker copies them. Takes any depth or cycle.
 */
export function equal(first: unknown, second: unknown): boolean {
  const compared = new Map<unknown, Set<unknown>>();
  const queue = [[first, second]];
  for (const [a, b] of queue) {
    if (a === b || Object.is(a, b) || compared.get(a)?.has(b)) continue;
    if (!isObject(a) || !isObject(b) || tagOf(a) !== tagOf(b)) return false;
    compared.set(a, (compared.get(a) ?? new Set()).add(b));
    const [left, right] = [partsOf(a), partsOf(b)];
    if (!left || !right) return false;
    // Holes have no keys, so only the length tells of those at the end.
    if (Array.isArray(left) && left.length !== right.length) return false;
    const keys = Object.keys(left);
    if (keys.length !== Object.keys(right).length) return false;
    for (const key of keys) {
      if (!hasOwn(right, key)) return false;
      queue.push([left[key], right[key]]);
    }
  }
  return true;
}
