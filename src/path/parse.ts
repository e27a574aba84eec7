import { refusal } from '../error';
import type { Key } from './types';

export const MAX_KEYS = 1000;

/** The one spelling of a key: a number if it could index an array, otherwise a string. */
export const toKey = (key: Key): Key => {
  // Most names start above the digits, which spares them a slow conversion to a number.
  if (typeof key === 'string' && key[0]! > '9') return key;
  const index = (key as number) >>> 0;
  return index === key || `${index}` === key ? index : `${key}`;
};

/** Splits a string path. A malformed one gives `undefined`. */
const scan = (text: string): Key[] | undefined => {
  const keys: Key[] = [];
  for (let at = 0; at < text.length && keys.length <= MAX_KEYS;) {
    if (text[at] === '[') {
      const match = /^\[(?:(\d+)|(["'])((?:\\.|(?!\2)[^\\])*?)\2)]/s.exec(text.slice(at));
      if (!match) return;
      keys.push(match[1] ?? match[3]!.replace(/\\(.)/gs, '$1'));
      at += match[0].length;
    } else {
      if (at && text[at++] !== '.' && !(text[at - 1] === '-' && text[at++] === '>')) return;
      const start = at;
      for (
        let char;
        (char = text[at]) &&
        char !== '.' &&
        char !== '[' &&
        char !== ']' &&
        (char !== '-' || text[at + 1] !== '>');
      )
        at++;
      const key = text.slice(start, at);
      if (!key || key === '*') return;
      keys.push(key);
    }
  }
  return keys;
};

/** The keys of a path in any spelling, in a new array that the caller may keep. */
export const parsePath = (path: unknown): Key[] => {
  const given = typeof path === 'string' ? scan(path) : path;
  if (Array.isArray(given) && given.length <= MAX_KEYS) {
    const keys = Array<Key>(given.length);
    for (let at = 0; ; at++) {
      if (at === keys.length) return keys;
      const key: unknown = given[at];
      if (typeof key !== 'string' && typeof key !== 'number') break;
      keys[at] = toKey(key);
    }
  }
  throw refusal(
    'INVALID_PATH',
    'a path like "a.b" or ["a", "b"]',
    path,
    'Use up to 1000 keys, in an array if one is "" or "*"',
  );
};
