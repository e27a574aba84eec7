import type { StoreError } from '../error';
import { mistake } from '../mistakes';
import type { Key } from './types';

export const MAX_KEYS = 1000;

const enum Char {
  Dash = 45,
  Dot = 46,
  Zero = 48,
  Nine = 57,
  Greater = 62,
  OpenBracket = 91,
  CloseBracket = 93,
}

/** `[7]`, `["a.b"]` or `['a.b']`, at the start of a text. */
const BRACKETS = /^\[(?:(\d+)|(["'])((?:\\.|(?!\2)[^\\])*?)\2)]/s;

/** The one spelling of a key: a number if it could index an array, otherwise a string. */
export function toKey(key: Key): Key {
  // Most names start above the digits, which spares them a slow conversion to a number.
  if (typeof key === 'string' && key.charCodeAt(0) > Char.Nine) return key;
  const index = (key as number) >>> 0;
  return index === key || `${index}` === key ? index : `${key}`;
}

const tooLong = (): StoreError => mistake('INVALID_PATH', 'tooManyKeys', [MAX_KEYS]);

const malformed = (text: string, at: number): StoreError =>
  mistake('INVALID_PATH', 'malformedPath', [text, at]);

/** Where the key that starts at `at` ends: at a separator, a bracket, or the end of the text. */
function endOfName(text: string, at: number): number {
  for (; at < text.length; at++) {
    const char = text.charCodeAt(at);
    if (char === Char.Dot || char === Char.OpenBracket || char === Char.CloseBracket) break;
    if (char === Char.Dash && text.charCodeAt(at + 1) === Char.Greater) break;
  }
  return at;
}

/**
 * The name that the last path had at each of its first depths. Looking up a string that was just cut
 * from a text costs several times as much as one that has served as a key before.
 */
const lastNames: Key[] = ['', '', '', '', '', '', '', ''];

function nameBetween(text: string, start: number, end: number, depth: number): Key {
  const last = lastNames[depth];
  if (typeof last === 'string' && last.length === end - start && text.startsWith(last, start)) {
    return last;
  }
  const key = toKey(text.slice(start, end));
  if (depth < lastNames.length && text.length < 256) lastNames[depth] = key;
  return key;
}

/** The key between two positions. An index is read digit by digit, which is twice as fast. */
function keyBetween(text: string, start: number, end: number, depth: number): Key {
  let index = 0;
  for (let at = start; at < end; at++) {
    const digit = text.charCodeAt(at) - Char.Zero;
    const isPlainDigit = digit >= 0 && digit <= 9 && (index > 0 || at === start);
    if (!isPlainDigit || index >= 1e8) return nameBetween(text, start, end, depth);
    index = index * 10 + digit;
  }
  return index;
}

function parseText(text: string, isPattern: boolean): (Key | null)[] {
  const keys: (Key | null)[] = [];
  for (let at = 0; at < text.length;) {
    if (keys.length === MAX_KEYS) throw tooLong();
    const char = text.charCodeAt(at);
    if (char === Char.OpenBracket) {
      const match = BRACKETS.exec(text.slice(at));
      if (!match) throw malformed(text, at);
      keys.push(toKey(match[1] ?? match[3]!.replace(/\\(.)/gs, '$1')));
      at += match[0].length;
      continue;
    }
    if (at > 0) {
      if (char === Char.Dot) at += 1;
      else if (text.startsWith('->', at)) at += 2;
      else throw malformed(text, at);
    }
    const end = endOfName(text, at);
    if (end === at) throw malformed(text, at);
    const isWildcard = end === at + 1 && text[at] === '*';
    if (isWildcard && !isPattern) throw mistake('INVALID_PATH', 'wildcard', [text]);
    keys.push(isWildcard ? null : keyBetween(text, at, end, keys.length));
    at = end;
  }
  return keys;
}

function parseList(list: readonly unknown[], isPattern: boolean): (Key | null)[] {
  if (list.length > MAX_KEYS) throw tooLong();
  const keys = new Array<Key | null>(list.length);
  for (let at = 0; at < list.length; at++) {
    const key = list[at];
    if (typeof key !== 'string' && typeof key !== 'number') {
      throw mistake('INVALID_PATH', 'notAKey', [list, at]);
    }
    keys[at] = isPattern && key === '*' ? null : toKey(key);
  }
  return keys;
}

/** The keys of a path or, with `null` for each `*`, of a pattern. */
export function parseKeys(path: unknown, isPattern: boolean): (Key | null)[] {
  if (typeof path === 'string') return parseText(path, isPattern);
  if (Array.isArray(path)) return parseList(path, isPattern);
  throw mistake('INVALID_PATH', 'notAPath', [path]);
}

/** The keys of a path in any spelling, in a new array that the caller may keep. */
export const parsePath = (path: unknown): Key[] => parseKeys(path, false) as Key[];
