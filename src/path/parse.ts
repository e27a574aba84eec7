import { refusal } from '../error';
import type { Key } from './types';

export const MAX_KEYS = 1000;

const QUOTE = 34;
const APOSTROPHE = 39;
const DASH = 45;
const DOT = 46;
const ZERO = 48;
const NINE = 57;
const GREATER_THAN = 62;
const OPEN_BRACKET = 91;
const BACKSLASH = 92;
const CLOSE_BRACKET = 93;

/** The one spelling of a key: a number if it could index an array, otherwise a string. */
export function toKey(key: Key): Key {
  if (typeof key === 'number') return key >>> 0 === key ? key >>> 0 : String(key);
  if (key.charCodeAt(0) > NINE) return key;
  const index = +key >>> 0;
  return String(index) === key ? index : key;
}

/** Splits a string path, or gives `undefined` if it is malformed. */
function scan(text: string): Key[] | undefined {
  const keys: Key[] = [];
  let at = 0;
  while (at < text.length) {
    let code = text.charCodeAt(at);
    const bracketed = code === OPEN_BRACKET;
    if (bracketed || (at && code === DOT)) at++;
    else if (at && text.startsWith('->', at)) at += 2;
    else if (at) return;

    const start = at;
    const first = text.charCodeAt(at);
    let key: Key;
    if (bracketed && (first === QUOTE || first === APOSTROPHE)) {
      while (++at < text.length && (code = text.charCodeAt(at)) !== first) {
        if (code === BACKSLASH) at++;
      }
      key = toKey(text.slice(start + 1, at++).replace(/\\(.)/gs, '$1'));
    } else {
      // Digits are added up on the way, so that an index never becomes a string.
      let index = 0;
      for (; at < text.length; at++) {
        code = text.charCodeAt(at);
        if (code === DOT || code === OPEN_BRACKET || code === CLOSE_BRACKET) break;
        if (code === DASH && text.charCodeAt(at + 1) === GREATER_THAN) break;
        index = index >= 0 && code >= ZERO && code <= NINE ? index * 10 + code - ZERO : -1;
      }
      const isIndex = index >>> 0 === index && (first !== ZERO || at === start + 1);
      key = isIndex ? index : text.slice(start, at);
      if (at === start || key === '*' || (bracketed && index < 0)) return;
    }
    if (bracketed && text.charCodeAt(at++) !== CLOSE_BRACKET) return;
    if (keys.push(key) > MAX_KEYS) return;
  }
  return keys;
}

/** Copies an array path, or gives `undefined` if it is malformed. */
function copyKeys(path: unknown): Key[] | undefined {
  if (!Array.isArray(path) || path.length > MAX_KEYS) return;
  const keys = new Array<Key>(path.length);
  for (let at = 0; at < keys.length; at++) {
    const key: unknown = path[at];
    if (typeof key !== 'string' && typeof key !== 'number') return;
    keys[at] = toKey(key);
  }
  return keys;
}

/** The keys of a path in any spelling, in a new array that the caller may keep. */
export function parsePath(path: unknown): Key[] {
  const keys = typeof path === 'string' ? scan(path) : copyKeys(path);
  if (keys) return keys;
  throw refusal(
    'INVALID_PATH',
    `a path like "a.b[0]" or ["a", "b", 0], of up to ${MAX_KEYS} keys`,
    path,
    'Use only strings and numbers in an array, and an array for keys like "" or "*"',
  );
}
