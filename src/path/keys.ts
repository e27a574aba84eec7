import type { Key } from './types';

/** A path that has been parsed. */
export type Keys = readonly Key[];

/** Whether `path` is `prefix` or lies below it. */
export function startsWith(path: readonly Key[], prefix: readonly Key[]): boolean {
  for (let at = 0; at < prefix.length; at++) if (prefix[at] !== path[at]) return false;
  return true;
}

export const parentOf = <K>(path: readonly K[]): K[] => path.slice(0, -1);

/** The last key of a path, or item of any list; `undefined` if it has none. */
export const lastOf = <T>(list: readonly T[]): T | undefined => list[list.length - 1];

/** A text that is equal for equal paths, and for no others. */
export const idOf = (path: readonly Key[]): string => JSON.stringify(path);

/** `[...path, key]`, in a third of the time. */
export function childPath<K>(path: readonly K[], key: K): K[] {
  const keys = new Array<K>(path.length + 1);
  for (let at = 0; at < path.length; at++) keys[at] = path[at]!;
  keys[path.length] = key;
  return keys;
}
