import { createHash, randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { join, resolve } from 'node:path';
import { checkArgument } from '../../error';
import { decodeText } from '../decode-text';

/** Leaves room for the extension and a temporary suffix within the usual limit of 255 bytes. */
const MAX_NAME = 200;
const TEMPORARY = /\.json\.[\da-f]{12}\.espalier-tmp$/;
const ABANDONED_MS = 60 * 60 * 1000;

/** A name that is one file of the directory, and no other key's, on every common file system. */
function fileName(key: string): string {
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

/** Gives what `action` does, or `null` if its file does not exist. */
function ifExists<T>(action: () => T): T | null {
  try {
    return action();
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return null;
    throw error;
  }
}

function writeDurably(file: string, text: string, mode: number): void {
  const descriptor = fs.openSync(file, 'wx', mode);
  try {
    fs.writeFileSync(descriptor, text);
    fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Makes a rename or a removal outlast a power cut, where the system can sync a directory. */
function syncDirectory(directory: string): void {
  let descriptor: number | undefined;
  try {
    fs.fsyncSync((descriptor = fs.openSync(directory, 'r')));
  } catch {
    // Windows and some network file systems cannot. The change itself has been made.
  }
  if (descriptor !== undefined) fs.closeSync(descriptor);
}

/** Removes the temporary files of killed saves. A young one may be another process's, in use. */
function sweep(directory: string): void {
  for (const name of fs.readdirSync(directory).filter((name) => TEMPORARY.test(name))) {
    const file = join(directory, name);
    ifExists(() => Date.now() - fs.statSync(file).mtimeMs > ABANDONED_MS && fs.unlinkSync(file));
  }
}

/**
 * A synchronous storage for `persist` in Node, with one file for each key in `directory`, which
 * the first save creates. A file is replaced whole or not at all, even if the process is killed.
 *
 * @example
 * persist(store, { key: 'app', storage: fileStorage('./data') });
 */
export function fileStorage(directory: string): {
  getItem(key: string): string | null;
  setItem(key: string, text: string): void;
  removeItem(key: string): void;
} {
  checkArgument(typeof directory === 'string' && directory, 'a directory', directory);
  const root = resolve(directory);
  const fileOf = (key: string): string => join(root, fileName(key));
  let swept = false;

  return {
    getItem: (key) => ifExists(() => decodeText(fs.readFileSync(fileOf(key)))),

    setItem(key, text) {
      const file = fileOf(key);
      const temporary = `${file}.${randomBytes(6).toString('hex')}.espalier-tmp`;
      fs.mkdirSync(root, { recursive: true });
      if (!swept) {
        swept = true;
        sweep(root);
      }
      try {
        writeDurably(temporary, text, ifExists(() => fs.statSync(file).mode) ?? 0o600);
        fs.renameSync(temporary, file);
      } catch (error) {
        ifExists(() => fs.unlinkSync(temporary));
        throw error;
      }
      syncDirectory(root);
    },

    removeItem(key) {
      if (ifExists(() => fs.unlinkSync(fileOf(key))) !== null) syncDirectory(root);
    },
  };
}
