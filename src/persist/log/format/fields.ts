// The fields that pages and records share, and how they become text.

import { checkArgument } from '../../../error';
import { isPlain, type Container } from '../../../path/container';
import type { Key } from '../../../path/types';
import { decode, encode } from '../../codec';
import { fault } from '../../fault';
import { isWhole, type Check } from '../../fields';
import type { PersistOptions } from '../../types';
import type { Keys } from '../../values';
import { fromEnvelope, toEnvelope } from './serializer';

export const FORMAT = 2;

export type Serializer = PersistOptions['serializer'];

/** For each writer, the number of the last of its records that counts. */
export type Counts = Readonly<Record<string, number>>;

/** Each save takes a later time than any that is stored, so the limit moves on with the clock. */
export const isTime = (value: unknown): value is number =>
  isWhole(value) && value < 8e15 + Date.now();

export const isWriter = (value: unknown): value is string =>
  typeof value === 'string' && /^[a-z\d]{8}$/.test(value);

export const isCounts = (value: unknown): value is Counts =>
  isPlain(value) && Object.entries(value).every(([name, n]) => isWriter(name) && isWhole(n));

export const isPath = (value: unknown): value is Keys =>
  Array.isArray(value) &&
  value.length > 0 &&
  value.every((key) => typeof key === 'string' || isWhole(key));

export const anything: Check = () => true;

export const optional =
  (check: Check): Check =>
  (value) =>
    value === undefined || check(value);

export const listOf =
  (check: Check): Check =>
  (value) =>
    Array.isArray(value) && value.every(check);

/** The levels that a page or a record puts around a value, beyond the one that format 1 did. */
const WRAPPING = 2;

export function readFields(text: string, serializer: Serializer): unknown {
  if (serializer) return fromEnvelope(serializer.parse(text));
  // Looking for tags takes half as long as parsing, and each of them has a dollar sign.
  const mayHaveTags = text.includes('$') || text.includes('\\u0024');
  return mayHaveTags ? decode(text, WRAPPING) : JSON.parse(text.trim());
}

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
