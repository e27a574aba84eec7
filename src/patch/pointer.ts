import { MAX_KEYS, toKey } from '../path/parse';
import type { Key } from '../path/types';

export const MAX_POINTER_LENGTH = 1_000_000;

/** The JSON Pointer to `path`. */
export function toPointer(path: readonly Key[]): string {
  let pointer = '';
  for (const key of path) {
    const plain = typeof key === 'number' || !/[~/]/.test(key);
    pointer += `/${plain ? key : key.replace(/~/g, '~0').replace(/\//g, '~1')}`;
  }
  return pointer;
}

/** The keys of a JSON Pointer, or `undefined` if it is malformed or too long. */
export function parsePointer(pointer: unknown): Key[] | undefined {
  if (typeof pointer !== 'string' || pointer.length > MAX_POINTER_LENGTH) return;
  if (/^[^/]|~(?![01])/.test(pointer)) return;
  const tokens = pointer.split('/', MAX_KEYS + 2).slice(1);
  if (tokens.length > MAX_KEYS) return;
  return tokens.map((token) => toKey(token.replace(/~1/g, '/').replace(/~0/g, '~')));
}
