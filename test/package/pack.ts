// Runs once, before the tests of the package: packs it, and installs it in a project for them to copy.

import { readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { copyCheckout, createFolder, install, shell } from './install';

export default async function pack({ provide }) {
  const folder = await createFolder();
  const checkout = await copyCheckout(folder);
  // `dist` is packed as it is. npm 10 would rebuild it in spite of `--ignore-scripts`.
  const file = join(checkout, 'package.json');
  const manifest = JSON.parse(await readFile(file, 'utf8'));
  delete manifest.scripts.prepare;
  await writeFile(file, JSON.stringify(manifest));
  const [{ filename }] = JSON.parse(await shell('npm pack --json', checkout));

  const tarball = join(checkout, filename);
  await install(tarball, join(folder, 'project'));
  provide('tarball', tarball);
  provide('installed', join(folder, 'project'));
  return () => rm(folder, { recursive: true, force: true });
}
