import { spawnSync } from 'node:child_process';
import { buildSync } from 'esbuild';
import { mapStorage } from './map-storage';

const [{ text: library }] = buildSync({
  entryPoints: ['src/full.ts'],
  bundle: true,
  globalName: 'espalier',
  target: 'es2020',
  write: false,
}).outputFiles;

/** Not a measure of speed: it only ends a child that would otherwise run for hours. */
const GIVE_UP_MS = 45_000;

/**
 * Calls `task(espalier, ...args)` in a new Node process that has `heap` MB and a global `gc`, and
 * gives its result. `task` goes there as text, so it can use nothing from its own file; for a
 * storage, `espalier` there also has `mapStorage`.
 */
export function inChild(task, { heap = 1024, args = [] } = {}) {
  const call = `(${task})({ ...espalier, mapStorage: ${mapStorage} }, ...${JSON.stringify(args)})`;
  const { status, signal, stdout, stderr } = spawnSync(
    process.execPath,
    ['--expose-gc', `--max-old-space-size=${heap}`, '-'],
    {
      input: `${library}; Promise.resolve(${call}).then((v) => console.log(JSON.stringify(v)));`,
      encoding: 'utf8',
      timeout: GIVE_UP_MS,
    },
  );
  if (status === 0) return JSON.parse(stdout);
  throw new Error(`The child ended with ${signal ?? status}.\n${stderr.slice(0, 2000)}`);
}
