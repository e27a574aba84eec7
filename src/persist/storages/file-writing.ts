import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';

/** Ends the name of a file that is being written, or was when its process was killed. */
export const TEMPORARY = /\.[\da-f]{12}\.espalier-tmp$/;

/** On Windows, a virus scanner or an indexer holds a file for a moment after it was written. */
const BUSY = ['EPERM', 'EACCES', 'EBUSY'];
const WAITS_MS = [1, 5, 20, 50, 100, 200];
const MAX_LINKS = 40;
const OWNER_ONLY = 0o600;

export const codeOf = (error: unknown): string => `${(error as NodeJS.ErrnoException).code}`;

/** Gives what `action` does, or `null` if its file does not exist. */
export function ifExists<T>(action: () => T): T | null {
  try {
    return action();
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return null;
    throw error;
  }
}

export const sleep = (ms: number): unknown =>
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);

export function patiently<T>(action: () => T): T {
  for (const wait of WAITS_MS) {
    try {
      return action();
    } catch (error) {
      if (!BUSY.includes(codeOf(error))) throw error;
      sleep(wait);
    }
  }
  return action();
}

export const temporaryFor = (file: string): string =>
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

/** What root makes would lock the user out, so it gets the owner of `model`. */
export function takeOwner(file: string, model: string): void {
  try {
    const [{ uid }, wanted] = [fs.statSync(file), fs.statSync(model)];
    if (uid === 0 && (wanted.uid || wanted.gid)) fs.chownSync(file, wanted.uid, wanted.gid);
  } catch {
    // In a container, root may lack that right, and has to save even so.
  }
}

function sync(descriptor: number): void {
  try {
    fs.fsyncSync(descriptor);
  } catch (error) {
    // Node's permission model turns `fsync` off.
    if (codeOf(error) !== 'ERR_ACCESS_DENIED') throw error;
  }
}

/** Writes the temporary file that is to become `target`. */
function writeDurably(file: string, text: string | Buffer, target: string): void {
  const mode = modeOf(target);
  const descriptor = fs.openSync(file, 'wx', OWNER_ONLY);
  try {
    fs.writeFileSync(descriptor, text);
    // The mode that a file is created with is cut by the umask.
    if (mode !== null && mode !== OWNER_ONLY) fs.chmodSync(file, mode);
    takeOwner(file, mode === null ? dirname(target) : target);
    sync(descriptor);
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

/**
 * Replaces a file whole or not at all. It keeps its mode and owner, and a link to it stays one.
 * With `via`, the text comes by way of that directory, and does not arrive if that is removed.
 */
export function replaceFile(file: string, text: string | Buffer, via?: string): void {
  const target = targetOf(file);
  // No rename leads to another file system, so there `via` can only be checked.
  const isNear = via && fs.statSync(via).dev === fs.statSync(dirname(target)).dev;
  const temporary = temporaryFor(isNear ? join(via, basename(file)) : target);
  try {
    writeDurably(temporary, text, target);
    if (via && !isNear) fs.statSync(via);
    patiently(() => fs.renameSync(temporary, target));
  } catch (error) {
    ifExists(() => fs.unlinkSync(temporary));
    throw error;
  }
  syncDirectory(dirname(target));
}

/** With `via`, the file leaves by way of that directory, and stays if that is removed. */
export function removeFile(file: string, via?: string): void {
  if (!ifExists(() => fs.lstatSync(file))) return;
  const doomed = via ? join(via, basename(file)) : file;
  if (via) patiently(() => fs.renameSync(file, doomed));
  ifExists(() => patiently(() => fs.unlinkSync(doomed)));
  syncDirectory(dirname(file));
}

/** Makes `replacement`, with the text that it has, the link that `link` was. */
function moveLink(link: string, replacement: string): void {
  const temporary = temporaryFor(replacement);
  // Set aside first, so that a kill leaves neither name with the other's text.
  patiently(() => fs.renameSync(link, temporary));
  try {
    replaceFile(temporary, fs.readFileSync(replacement));
    patiently(() => fs.renameSync(temporary, replacement));
  } catch (error) {
    removeFile(temporary);
    throw error;
  }
  syncDirectory(dirname(replacement));
}

/** Gives `replacements` the mode of `file`, which is about to go. A sole one gets its link too. */
export function passPermissions(file: string, replacements: readonly string[]): void {
  const mode = modeOf(file);
  if (mode === null) return;
  const takers = replacements.filter(
    (replacement) => fs.existsSync(replacement) && !isLink(replacement),
  );
  for (const replacement of takers)
    if (modeOf(replacement) !== mode) fs.chmodSync(replacement, mode);
  if (replacements.length === 1 && takers.length && isLink(file)) moveLink(file, takers[0]!);
}
