import { parsePath } from '../path/parse';
import type { Key } from '../path/types';

/** The keys of a path in which only `separator` has a meaning: `[`, `*` and the rest are text. */
export function keysOf(path: unknown, separator = '.'): Key[] {
  const spelled = typeof path === 'string' || typeof path === 'number';
  return parsePath(spelled ? String(path).split(separator) : path);
}
