import { createHash } from 'node:crypto';
import { checkArgument } from '../../error';

/** Leaves room for the extension and a temporary suffix within the usual limit of 255 bytes. */
const MAX_NAME = 200;

/** A name that is one file of the directory, and no other key's, on every common file system. */
export function fileName(key: string): string {
  checkArgument(typeof key === 'string', 'a key', key);
  const escape = (sign: string): string => `%${sign.charCodeAt(0).toString(16)}%`;
  const name = key
    .replace(/[^\w.@-]/g, escape)
    // Names that differ only in case are one file on macOS and Windows.
    .replace(/[A-Z]/g, (letter) => '+' + letter.toLowerCase())
    // A leading dot hides a file, and Windows keeps these names for devices.
    .replace(/^(?=\.|$|(con|prn|aux|nul|com\d|lpt\d)(\.|$))/, '=');
  if (name.length <= MAX_NAME) return name + '.json';
  return `${name.slice(0, 100)}=${createHash('sha256').update(name).digest('hex')}.json`;
}

/** Whether a name stands for a key too long to be read back from it. */
export const isShortened = (name: string): boolean => /=[\da-f]{64}\.json$/.test(name);

/** The key that `fileName` made `name` of or, for a shortened name, the start of it. */
export const keyOf = (name: string): string =>
  name
    .replace(/^=|(=[\da-f]{64})?\.json$/g, '')
    .replace(/\+[a-z]/g, (pair) => pair[1]!.toUpperCase())
    .replace(/%([\da-f]+)%/g, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
