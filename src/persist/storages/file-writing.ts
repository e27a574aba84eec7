import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { dirname, resolve } from 'node:path';

/** Ends the name of a file that is being written, or was when its process was killed. */
export const TEMPORARY = /\.[\da-f]{12}\.espalier-tmp$/;

/** On Windows, a virus scanner or an indexer holds a file for a moment after it was written. */
const BUSY = ['EPERM', 'EACCES', 'EBUSY'];
const WAITS_MS = [1, 5, 20, 50, 100, 200];
const MAX_LINKS = 40;

const codeOf = (error: unknown): string => `${(error as NodeJS.ErrnoException).code}`;

/** Gives what `action` does, or `null` if its file does not exist. */
export function ifExists<T>(action: () => T): T | null {
  try {
    return action();
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return null;
    throw error;
  }
}

function patiently(action: () => void): void {
  for (const wait of WAITS_MS) {
    try {
      return action();
    } catch (error) {
      if (!BUSY.includes(codeOf(error))) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, wait);
    }
  }
  action();
}

/** The file that `file` is or links to, which need not exist. */
export function targetOf(file: string): string {
  for (let links = 0; links < MAX_LINKS; links++) {
    if (!ifExists(() => fs.lstatSync(file))?.isSymbolicLink()) break;
    file = resolve(fs.realpathSync(dirname(file)), fs.readlinkSync(file));
  }
  return file;
}

function writeDurably(file: string, text: string, mode: number): void {
  const descriptor = fs.openSync(file, 'wx', 0o600);
  try {
    fs.writeFileSync(descriptor, text);
    // The mode that a file is created with is cut by the umask.
    if (mode !== 0o600) fs.fchmodSync(descriptor, mode);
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

/** Replaces a file whole or not at all. It keeps its mode, and a link to it stays one. */
export function replaceFile(file: string, text: string): void {
  const target = targetOf(file);
  const temporary = `${target}.${randomBytes(6).toString('hex')}.espalier-tmp`;
  try {
    writeDurably(temporary, text, (ifExists(() => fs.statSync(target).mode) ?? 0o600) & 0o777);
    patiently(() => fs.renameSync(temporary, target));
  } catch (error) {
    ifExists(() => fs.unlinkSync(temporary));
    throw error;
  }
  syncDirectory(dirname(target));
}

export function removeFile(file: string): void {
  if (ifExists(() => patiently(() => fs.unlinkSync(file))) !== null) syncDirectory(dirname(file));
}
