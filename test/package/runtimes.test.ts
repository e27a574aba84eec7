import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { describe, expect, it } from 'vitest';
import { RUNS_ALL } from '../all';
import { useProject } from './project';

const FOLDER = 'test/versions/runtimes';
const installed = (file) => resolve(FOLDER, 'node_modules', file);

const project = useProject();

const OTHERS = [
  ['the oldest Node', installed('node-oldest/bin/node'), []],
  ['the newest Node', installed('node-newest/bin/node'), []],
  ['Bun', installed('@oven/bun-linux-x64/bin/bun'), ['--no-install']],
  ['Deno', installed('@deno/linux-x64-glibc/deno'), ['run', '--allow-read', '--allow-write']],
];
const RUNTIMES = [['this Node', process.execPath, []], ...(RUNS_ALL ? OTHERS : [])];

describe.each(RUNTIMES)('%s', (name, binary, args) => {
  // CI has to run them all, so there a missing runtime fails.
  const skipped = !existsSync(binary) && !process.env.CI;
  if (skipped)
    process.stderr.write(
      `Skipping ${name}. On Linux x64, "npm ci --prefix ${FOLDER}" installs it.\n`,
    );

  it.skipIf(skipped).each(['import', 'require'])('runs the smoke test by %s', async (loader) => {
    const env = { DENO_DIR: project.path('.deno'), DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1' };
    expect(await project.run([...args, 'smoke.cjs', loader], { binary, env })).toBe('passed');
  });
});
