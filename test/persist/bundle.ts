import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { onTestFinished } from 'vitest';

/** An empty directory that lasts for this test. */
export function scratch() {
  const directory = mkdtempSync(join(tmpdir(), 'espalier-'));
  onTestFinished(() => rmSync(directory, { recursive: true, force: true }));
  return directory;
}

/** Bundles a copy of the library that shares nothing with any other, and gives its file. */
export function bundle(format) {
  const outfile = join(scratch(), format === 'esm' ? 'copy.mjs' : 'copy.cjs');
  const contents = ['index', 'persist/index', 'persist/storages/file', 'persist/storages/indexeddb']
    .map((entry) => `export * from './src/${entry}';`)
    .join('');
  const stdin = { contents, resolveDir: process.cwd() };
  buildSync({ stdin, outfile, format, bundle: true, minify: true, platform: 'node' });
  return outfile;
}
