import { tagOf } from './error';
import { hasOwn, isContainer, isObject, type Container } from './path/container';

type Collection = Map<unknown, unknown> | Set<unknown>;

/** Lists the entries of `b`, for each to be compared with the one that `a` has in that place. */
type Pairing = (a: Collection, b: Collection) => unknown[];

/** The two things whose keys are compared for `a` and `b`, or `undefined` if only identity counts. */
function partsOf(a: Container, b: Container, pair: Pairing): object[] | undefined {
  const tag = tagOf(a);
  if (tag !== tagOf(b)) return undefined;
  if (isContainer(a) && isContainer(b)) return [a, b];
  if (tag === 'Date') return [[+a], [+b]];
  if (tag !== 'Map' && tag !== 'Set') return undefined;
  const [left, right] = [a, b] as unknown as [Collection, Collection];
  return left.size === right.size ? [[...left.entries()], pair(left, right)] : undefined;
}

/** Whether two values have the same contents. It takes any depth, and cycles. */
export function sameContents(
  first: unknown,
  second: unknown,
  pair: Pairing = (_, b) => [...b.entries()],
  isSame: (a: unknown, b: unknown) => boolean = Object.is,
): boolean {
  const compared = new Map<unknown, Set<unknown>>();
  const queue = [[first, second]];
  for (const [a, b] of queue) {
    if (isSame(a, b) || compared.get(a)?.has(b)) continue;
    const parts = isObject(a) && isObject(b) && partsOf(a, b, pair);
    if (!parts) return false;
    compared.set(a, (compared.get(a) ?? new Set()).add(b));
    const [left, right] = parts as [Container, Container];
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

/** Pairs the keys that both have. Those left over, such as copies of an object, are paired in order. */
function pairByKey(a: Collection, b: Collection): unknown[] {
  const others = [...b.entries()].filter(([key]) => !a.has(key)).reverse();
  return Array.from(a.keys(), (key) =>
    b.has(key) ? [key, 'get' in b ? b.get(key) : key] : others.pop(),
  );
}

/**
 * Whether two values have the same contents, at any depth. It looks into arrays, plain objects, Maps,
 * Sets and Dates, and compares anything else by `Object.is`. The order of keys does not count.
 *
 * @example
 * const isDirty = !deepEqual(form.get(), form.initial);
 */
export const deepEqual = (a: unknown, b: unknown): boolean => sameContents(a, b, pairByKey);
