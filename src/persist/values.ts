import { hasOwn, isContainer, type Container } from '../path/container';
import type { Key } from '../path/types';
import { MAX_DEPTH } from './codec';

/** Stands for a key that does not exist, which `undefined` cannot: a key may hold that. */
export const ABSENT = Symbol();

export const isPlain = (value: unknown): value is Container =>
  isContainer(value) && !Array.isArray(value);

export const child = (value: unknown, key: Key): unknown =>
  hasOwn(value, key) ? value[key] : ABSENT;

/** Whether a walk that came through `above` may enter `value`. The serializer refuses the rest. */
export const mayEnter = (value: unknown, above: unknown[]): boolean =>
  above.length < MAX_DEPTH && !above.includes(value);

/** What `keys` lead to from `value`, or `ABSENT`. */
export const find = (value: unknown, keys: readonly Key[]): unknown => keys.reduce(child, value);

/** An object with what `pick` gives for each key of `sources`. A `__proto__` key stays data. */
export const combine = (sources: object[], pick: (key: string) => unknown): Container =>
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
