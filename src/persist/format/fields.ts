/** How the fields of an item are written, and checked: its text may be damaged or edited by hand. */
import { checkArgument } from '../../error';
import { isPlain, type Container } from '../../path/container';
import type { Key } from '../../path/types';
import { decode, encode } from '../codec';
import { type Keys } from '../edits/values';
import { fault } from '../fault';
import type { PersistOptions } from '../types';
import { fromEnvelope, toEnvelope } from './serializer';

export const FORMAT = 2;

export type Serializer = PersistOptions['serializer'];

/** For each writer, the number of the last of its records that counts. */
export type Counts = Readonly<Record<string, number>>;

export const isWhole = (value: unknown): value is number =>
  Number.isSafeInteger(value) && (value as number) >= 0;

export const isWriter = (value: unknown): value is string =>
  typeof value === 'string' && /^[a-z\d]{8}$/.test(value);

export const isCounts = (value: unknown): value is Counts =>
  isPlain(value) && Object.entries(value).every(([name, n]) => isWriter(name) && isWhole(n));

export const isPath = (value: unknown): value is Keys =>
  Array.isArray(value) &&
  value.length > 0 &&
  value.every((key) => typeof key === 'string' || isWhole(key));

/** A field of any other name is a slip of someone's editor, and may hold their data. */
export const hasOnly = (value: unknown, names: readonly string[]): value is Container =>
  isPlain(value) && Object.keys(value).every((name) => names.includes(name));

/** The levels that a page or a record puts around a value, beyond the one that format 1 did. */
const WRAPPING = 2;

export const readFields = (text: string, serializer: Serializer): unknown =>
  serializer ? fromEnvelope(serializer.parse(text)) : decode(text, WRAPPING);

/**
 * The text of a page or a record. `locate` turns a path within `fields` into the one that an error
 * names, and gives its best guess for the empty path.
 */
export function writeFields(
  fields: object,
  serializer: Serializer,
  locate: (path: Key[]) => Key[],
): string {
  if (!serializer) return encode(fields, locate, WRAPPING);
  try {
    const text = serializer.stringify(toEnvelope(fields as Container));
    checkArgument(typeof text === 'string', 'text from stringify', text);
    return text;
  } catch (cause) {
    throw fault('NOT_SERIALIZABLE', 'serialize', cause, 'Check the serializer', locate([]));
  }
}
