import { execFile } from 'node:child_process';
import { cp, mkdir, rm, symlink } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, inject } from 'vitest';
import { copyCheckout, createFolder, install } from './install';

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

/**
 * Gives the tests of a file a project of their own, with the tarball installed. `publish` turns a copy
 * of the checkout into something else to install, and `linked` packages are borrowed from this checkout.
 */
export function useProject({ publish = undefined, linked = [], timeout = undefined } = {}) {
  let folder, project;

  beforeAll(async () => {
    folder = await createFolder();
    project = join(folder, 'project');
    if (publish) {
      const checkout = await copyCheckout(folder);
      await install(await publish(checkout), project);
      await rm(checkout, { recursive: true });
    } else await cp(inject('installed'), project, { recursive: true });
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
