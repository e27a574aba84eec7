import { spawnSync } from 'node:child_process';
import { expect, inject, it } from 'vitest';

it.each(['publint run --strict', 'attw'])('%s finds no fault in the tarball', (command) => {
  const { status, stdout, stderr } = spawnSync(`npx ${command} "${inject('tarball')}"`, {
    shell: true,
    encoding: 'utf8',
  });
  expect(status, stdout + stderr).toBe(0);
});
