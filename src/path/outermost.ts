import { guardKeys } from './guard';
import { startsWith } from './keys';
import { parsePath } from './parse';
import type { Key } from './types';

/** Parses the paths that an add-on is to write to, and drops each that lies at or below another. */
export function parseOutermost(paths: readonly unknown[]): Key[][] {
  const outermost: Key[][] = [];
  for (const path of Array.from(paths, parsePath).sort((a, b) => a.length - b.length)) {
    guardKeys(path);
    if (!outermost.some((outer) => startsWith(path, outer))) outermost.push(path);
  }
  return outermost;
}
