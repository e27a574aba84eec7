import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { dirname, resolve } from 'node:path';

/** Ends the name of a file that is being written, or was when its process was killed. */
export const TEMPORARY = /\.[\da-f]{12}\.espalier-tmp$/;

/** On Windows, a virus scanner or an indexer holds a file for a moment after it was written. */
const BUSY = ['EPERM', 'EACCES', 'EBUSY'];
const WAITS_MS = [1, 5, 20, 50, 100, 200];
const MAX_LINKS = 40;
const OWNER_ONLY = 0o600;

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

const temporaryFor = (file: string): string =>
  `${file}.${randomBytes(6).toString('hex')}.espalier-tmp`;

const isLink = (file: string): boolean => !!ifExists(() => fs.lstatSync(file).isSymbolicLink());

const modeOf = (file: string): number | null => ifExists(() => fs.statSync(file).mode & 0o777);

/** The file that `file` is or links to, which need not exist. */
function targetOf(file: string): string {
  for (let links = 0; links < MAX_LINKS && isLink(file); links++) {
    file = resolve(fs.realpathSync(dirname(file)), fs.readlinkSync(file));
  }
  return file;
}

function writeDurably(file: string, text: string | Buffer, mode: number): void {
  const descriptor = fs.openSync(file, 'wx', OWNER_ONLY);
  try {
    fs.writeFileSync(descriptor, text);
    // The mode that a file is created with is cut by the umask.
    if (mode !== OWNER_ONLY) fs.fchmodSync(descriptor, mode);
    fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Makes a rename or a removal outlast a power cut, where the system can sync a directory. */
function syncDirectory(directory: string): void {
  let descriptor: number | undefined;
  try {
    descriptor = fs.openSync(directory, 'r');
    fs.fsyncSync(descriptor);
  } catch {
    // Windows and some network file systems cannot. The change itself has been made.
  }
  if (descriptor !== undefined) fs.closeSync(descriptor);
}

/** Replaces a file whole or not at all. It keeps its mode, and a link to it stays one. */
export function replaceFile(file: string, text: string | Buffer): void {
  const target = targetOf(file);
  const temporary = temporaryFor(target);
  try {
    writeDurably(temporary, text, modeOf(target) ?? OWNER_ONLY);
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

/** Makes `heir`, with the text that it has, the link that `link` was. */
function moveLink(link: string, heir: string): void {
  const temporary = temporaryFor(heir);
  // Set aside first, so that a kill leaves neither name with the other's text.
  patiently(() => fs.renameSync(link, temporary));
  try {
    replaceFile(temporary, fs.readFileSync(heir));
    patiently(() => fs.renameSync(temporary, heir));
  } catch (error) {
    removeFile(temporary);
    throw error;
  }
  syncDirectory(dirname(heir));
}

/** Gives `heirs` the mode of `file`, which is about to go. A sole heir gets its link too. */
export function handOver(file: string, heirs: readonly string[]): void {
  const mode = modeOf(file);
  if (mode === null) return;
  const takers = heirs.filter((heir) => fs.existsSync(heir) && !isLink(heir));
  for (const heir of takers) if (modeOf(heir) !== mode) fs.chmodSync(heir, mode);
  if (heirs.length === 1 && takers.length && isLink(file)) moveLink(file, takers[0]!);
}
