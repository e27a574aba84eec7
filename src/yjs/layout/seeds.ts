/**
 * A default array or text has to be in the document before it can be edited. Clients that do so
 * apart must not each add a copy, so all of them write it under one client id, which is derived
 * from what is written. Yjs then takes the copies for the same items.
 */
import { overlaps, type Pattern } from '../../path/pattern';
import { encode } from '../../persist/codec';
import { hash } from './names';
import type { Root } from './places';

/** The id covers all that decides which items are written: the same id must mean the same items. */
export function seederOf({ path, name, defaults }: Root, text: readonly Pattern[]): number {
  const inside = text.filter((pattern) => pattern.length > path.length && overlaps(pattern, path));
  const patterns = inside.map((pattern) => JSON.stringify(pattern.slice(path.length))).sort();
  return hash([name, encode(defaults), ...patterns].join('\n'));
}
