import type { Key } from './types';

/** Whether `path` is `prefix` or lies below it. */
export const startsWith = (path: readonly Key[], prefix: readonly Key[]): boolean =>
  prefix.length <= path.length && prefix.every((key, at) => key === path[at]);

export const parentOf = (path: readonly Key[]): Key[] => path.slice(0, -1);

/** The last key of a path; `undefined` for the root. */
export const lastOf = (path: readonly Key[]): Key | undefined => path[path.length - 1];

/** A text that is equal for equal paths, and for no others. */
export const idOf = (path: readonly Key[]): string => JSON.stringify(path);
