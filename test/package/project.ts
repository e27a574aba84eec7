// Installs the package in a temporary project, as a user would.

import { exec, execFile } from 'node:child_process';
import { cp, mkdir, mkdtemp, readFile, realpath, rm, symlink, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll } from 'vitest';

const NOT_COPIED = ['.git', 'node_modules', 'coverage'];

/** The packages that entries import, and those that the programs in `consumer` need beside them. */
export const PEERS = [
  'highland',
  'preact',
  'react',
  'vue',
  'yjs',
  'jsdom',
  'react-dom',
  '@types/highland',
  '@types/node',
  '@types/react',
  '@types/react-dom',
];

/** Runs a command line, and gives what it printed. npm is a shell script on Windows. */
export const shell = async (command, cwd) => (await promisify(exec)(command, { cwd })).stdout;

/** Copies the checkout into `folder`, beside an empty project with the programs in `consumer`. */
async function prepare(folder) {
  const [checkout, project] = [join(folder, 'checkout'), join(folder, 'project')];
  await cp('.', checkout, {
    recursive: true,
    filter: (file) => !NOT_COPIED.includes(basename(file)),
  });
  await cp('test/package/consumer', project, { recursive: true });
  await writeFile(join(project, 'package.json'), '{ "private": true }');
  return [checkout, project];
}

/** Packs `dist` as it is. npm 10 would rebuild it in spite of `--ignore-scripts`. */
async function packTarball(checkout) {
  const file = join(checkout, 'package.json');
  const manifest = JSON.parse(await readFile(file, 'utf8'));
  delete manifest.scripts.prepare;
  await writeFile(file, JSON.stringify(manifest));
  const [{ filename }] = JSON.parse(await shell('npm pack --json', checkout));
  return join(checkout, filename);
}

/**
 * Gives the tests of a file a project with the package installed. `publish` turns a copy of the
 * checkout into something to install, and `linked` packages are borrowed from this checkout.
 */
export function useProject({ publish = packTarball, linked = [], timeout = undefined } = {}) {
  let folder, project;

  beforeAll(async () => {
    folder = await realpath(await mkdtemp(join(tmpdir(), 'espalier-')));
    let checkout;
    [checkout, project] = await prepare(folder);
    const source = await publish(checkout);
    await shell(`npm install --prefer-offline --no-audit --no-fund "${source}"`, project);
    await rm(checkout, { recursive: true });
    for (const name of linked) {
      const link = join(project, 'node_modules', name);
      await mkdir(dirname(link), { recursive: true });
      await symlink(resolve('node_modules', name), link, 'junction');
    }
  }, timeout);
  afterAll(() => rm(folder, { recursive: true, force: true }));

  return {
    path: (...parts) => join(project, ...parts),

    /** Runs a program in the project, and gives what it printed. */
    async run(args, { binary = process.execPath, env = {} } = {}) {
      const options = { cwd: project, env: { ...process.env, NO_COLOR: '1', ...env } };
      return (await promisify(execFile)(binary, args, options)).stdout.trim();
    },
  };
}
