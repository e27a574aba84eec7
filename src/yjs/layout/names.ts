/** The names of the document's root types. They are part of the stored format. */
import { toKey } from '../../path/parse';
import type { Key } from '../../path/types';

/** The root type that holds the defaults which clients have written on. */
export const DEFAULTS = '$defaults';
const STATE = '$';

const SPECIAL = /^\$|[%.]/g;

function escapeKey(key: Key): string {
  const name = `${key}`;
  // Nearly every name is plain, and looking costs a fraction of replacing.
  if (name.search(SPECIAL) < 0) return name;
  return name.replace(SPECIAL, (character) => `%${character.charCodeAt(0).toString(16)}`);
}

const unescapeKey = (name: string): Key =>
  toKey(name.replace(/%(2[45e])/g, (_, code: string) => String.fromCharCode(parseInt(code, 16))));

export const nameOf = (path: readonly Key[]): string =>
  path.length ? path.map(escapeKey).join('.') : STATE;

/** The path that has this name, if any has. */
export function pathOf(name: string): Key[] | undefined {
  const path = name === STATE ? [] : name.split('.').map(unescapeKey);
  return nameOf(path) === name ? path : undefined;
}

/** 32-bit FNV-1a, over UTF-16 units. */
export function hash(text: string): number {
  let sum = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) sum = Math.imul(sum ^ text.charCodeAt(at), 0x01000193);
  return sum >>> 0;
}
