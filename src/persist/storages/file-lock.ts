// Node has no file lock that works everywhere, and a lock that expires cannot tell a paused process
// from a dead one. So each writing task makes a directory, and every write or removal is a rename
// through it. Whoever needs to be alone removes the others' directories, at once. A dead process
// then blocks no one, and a paused one finds that its rename fails.

import fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { interruption } from './extras';
import { codeOf, ifExists, takeOwner, TEMPORARY, temporaryFor } from './file-writing';

export interface FileLock {
  /** Runs a write through the lock's directory. Throws an interruption if that was removed. */
  guard(write: (via: string) => void): void;
  revokeOthers(): void;
  release(): void;
}

/** Its holder may be putting another file in, until the directory has gone. */
function removeDirectory(directory: string): void {
  for (let tries = 1; ; tries++) {
    for (const name of ifExists(() => fs.readdirSync(directory)) ?? []) {
      ifExists(() => fs.unlinkSync(join(directory, name)));
    }
    try {
      return void ifExists(() => fs.rmdirSync(directory));
    } catch (error) {
      if (codeOf(error) !== 'ENOTEMPTY' || tries === 100) throw error;
    }
  }
}

/** Takes one of the locks that are named after `file`. Any number can be held at a time. */
export function lockFile(file: string): FileLock {
  const root = dirname(file);
  const own = temporaryFor(file);

  function guard(write: (via: string) => void): void {
    try {
      write(own);
    } catch (error) {
      throw codeOf(error) === 'ENOENT' ? interruption(error) : error;
    }
  }

  fs.mkdirSync(own);
  try {
    takeOwner(own, root);
    // Whoever may write the files has to be able to revoke the lock.
    const { mode } = fs.statSync(root);
    if (mode & 0o022) fs.chmodSync(own, mode & 0o7777);
  } catch {
    // It has been revoked already, or the file system has no modes.
  }

  return {
    guard,

    revokeOthers() {
      guard(fs.statSync);
      for (const entry of fs.readdirSync(root, { withFileTypes: true })) {
        const isLock = entry.isDirectory() && entry.name.replace(TEMPORARY, '') === basename(file);
        if (isLock && entry.name !== basename(own)) removeDirectory(join(root, entry.name));
      }
    },

    release() {
      try {
        removeDirectory(own);
      } catch {
        // The task is done, and the next `revokeOthers` removes it.
      }
    },
  };
}
