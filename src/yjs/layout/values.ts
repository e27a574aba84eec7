/** Which values can be shared, and how one that is no container is kept in the document. */
import { ABSENT } from '../../changes/absent';
import { refusal } from '../../error';
import { hasOwn, isContainer, isObject, isPlain } from '../../path/container';
import { guardKeys, isUnsafeKey } from '../../path/guard';
import { isTooSparse } from '../../path/holes';
import { lastOf } from '../../path/keys';
import { toKey } from '../../path/parse';
import { childOf } from '../../path/read';
import type { Key } from '../../path/types';
import { decode, encode } from '../../persist/codec';

/** The most keys in a path. Yjs recurses through nested types, with about ten calls a level. */
export const MAX_DEPTH = 256;

/** The value of `key`, or `ABSENT` unless `object` is a plain object that has it. */
export const fieldOf = (object: unknown, key: Key): unknown =>
  isPlain(object) && hasOwn(object, key) ? object[key] : ABSENT;

export const fieldAt = (value: unknown, path: readonly Key[]): unknown =>
  path.reduce(fieldOf, value);

/** Whether a string has no half of a surrogate pair. Yjs sends UTF-8, which cannot carry one. */
export const isWellFormed = (text: string): boolean => !/[\ud800-\udfff]/u.test(text);

const isNative = (value: unknown): boolean =>
  typeof value === 'string'
    ? isWellFormed(value)
    : value === null || typeof value === 'number' || typeof value === 'boolean';

/** Refuses a path that the document cannot hold a value at, given that it can at the parent. */
export function checkLastKey(path: readonly Key[]): void {
  const key = lastOf(path);
  if (path.length > MAX_DEPTH) {
    const expected = `no cycle and at most ${MAX_DEPTH} levels`;
    throw refusal('NOT_SERIALIZABLE', expected, path.length, 'Keep shared state flatter', path);
  }
  if (typeof key !== 'string') return;
  if (isUnsafeKey(key)) guardKeys(path);
  if (!isWellFormed(key)) {
    throw refusal('NOT_SERIALIZABLE', 'a key of whole characters', key, 'Rename it', path);
  }
}

/** A value with more parts than this may be one that repeats an object without end. */
const MANY_PARTS = 100_000;

/** Refuses a value that cannot be shared. The parts that `checked` has too are not looked into. */
export function checkValue(root: unknown, rootPath: readonly Key[], checkedRoot?: unknown): void {
  let parts = 0;
  // The codec has the limits on repeats and on holes.
  const checkWhole = (value: unknown, path: readonly Key[]): void =>
    void encode(value, (inside) => [...path, ...inside]);

  function check(value: unknown, path: readonly Key[], checked: unknown): void {
    if (value === checked || isNative(value)) return;
    if (++parts === MANY_PARTS) checkWhole(root, rootPath);
    if (!isContainer(value) || isTooSparse(value)) return checkWhole(value, path);
    const known = new Set(Array.isArray(checked) ? checked : []);
    for (const name of Object.keys(value)) {
      if (Array.isArray(value) && known.has(value[name])) continue;
      const below = [...path, toKey(name)];
      checkLastKey(below);
      check(value[name], below, childOf(checked, name));
    }
  }
  check(root, rootPath, checkedRoot);
}

/** What the document holds for a value that is no container. */
export const packLeaf = (value: unknown): unknown =>
  isNative(value) ? value : { $: encode(value) };

/** The value for content that is no shared type. Throws if there is none. */
export function unpackLeaf(content: unknown, path: readonly Key[]): unknown {
  if (!isObject(content)) return content;
  const isPacked = hasOwn(content, '$') && Object.keys(content).length === 1;
  // Plain Yjs code may have stored JSON as one value. The state gets a copy, which it cannot alter.
  const value = decode(isPacked && typeof content.$ === 'string' ? content.$ : encode(content));
  checkValue(value, path);
  return value;
}
