import { parsePath } from '../path/parse';
import type { Key } from '../path/types';

/** A value in the state. The older stores promised no types, so their programs do not narrow. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type Untyped = any;

/** The keys of a path in which only `separator` has a meaning: `[`, `*` and the rest are text. */
export function keysOf(path: unknown, separator = '.'): Key[] {
  const spelled = typeof path === 'string' || typeof path === 'number';
  return parsePath(spelled ? String(path).split(separator) : path);
}
