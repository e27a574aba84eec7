import { tagOf } from './error';
import { hasOwn, isContainer, type Container } from './path/container';
import { checkHoles } from './path/holes';

function sameProperties(a: Container, b: Container): boolean {
  const keys = Object.keys(a);
  return (
    keys.length === Object.keys(b).length &&
    keys.every((key) => hasOwn(b, key) && Object.is(a[key], b[key]))
  );
}

/** Unlike `every`, `findIndex` visits the holes of a sparse array. */
function sameElements(a: unknown[], b: unknown[]): boolean {
  checkHoles(a);
  return a.length === b.length && a.findIndex((item, at) => !Object.is(item, b[at])) < 0;
}

const sameEntries = (a: Map<unknown, unknown>, b: Map<unknown, unknown>): boolean =>
  a.size === b.size && [...a].every(([key, value]) => b.has(key) && Object.is(value, b.get(key)));

const sameMembers = (a: Set<unknown>, b: Set<unknown>): boolean =>
  a.size === b.size && [...a].every((member) => b.has(member));

/**
 * Whether two arrays, plain objects, Maps or Sets hold the same values, by `Object.is`. Order counts
 * only in an array. Anything else is equal only to itself. It suits any `equals` option.
 *
 * @example
 * const ids = computed(store, (get) => get('todos').map((todo) => todo.id), { equals: shallowEqual });
 */
export function shallowEqual(a: unknown, b: unknown): boolean {
  if (Object.is(a, b)) return true;
  const tag = tagOf(a);
  if (tag !== tagOf(b)) return false;
  if (tag === 'Array') return sameElements(a as unknown[], b as unknown[]);
  if (tag === 'Map') return sameEntries(a as Map<unknown, unknown>, b as Map<unknown, unknown>);
  if (tag === 'Set') return sameMembers(a as Set<unknown>, b as Set<unknown>);
  return isContainer(a) && isContainer(b) && sameProperties(a, b);
}
