// The steps of installing the package as a user would.

import { exec } from 'node:child_process';
import { cp, mkdtemp, realpath, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { promisify } from 'node:util';

const NOT_COPIED = ['.git', 'node_modules', 'coverage'];

/** Runs a command line, and gives what it printed. npm is a shell script on Windows. */
export const shell = async (command, cwd) => (await promisify(exec)(command, { cwd })).stdout;

export const createFolder = async () => realpath(await mkdtemp(join(tmpdir(), 'espalier-')));

/** Copies the checkout into `folder`, and gives the copy's path. */
export async function copyCheckout(folder) {
  const checkout = join(folder, 'checkout');
  await cp('.', checkout, {
    recursive: true,
    filter: (file) => !NOT_COPIED.includes(basename(file)),
  });
  return checkout;
}

/** Makes a project with the programs in `consumer`, and installs a tarball or a URL in it. */
export async function install(source, project) {
  await cp('test/package/consumer', project, { recursive: true });
  await writeFile(join(project, 'package.json'), '{ "private": true }');
  await shell(`npm install --prefer-offline --no-audit --no-fund "${source}"`, project);
}
