import { resolve } from 'node:path';
import { defineConfig } from 'vitest/config';
import { entries } from './tsup.config.mts';

// Tests import the package by name, as users do. Each project decides what the name stands for.
const source = Object.entries(entries).map(([name, file]) => ({
  find: new RegExp(name === 'index' ? '^espalier$' : `^espalier/${name}$`),
  replacement: resolve(file),
}));
const minified = {
  find: /^espalier(\/(persist|history|patch|devtools|query|validate|yjs))?$/,
  replacement: resolve('dist/espalier.full.umd.js'),
};

export default defineConfig({
  test: {
    projects: [
      {
        extends: true,
        resolve: { alias: source },
        test: { name: 'source', include: ['test/**/*.test.{ts,tsx}'] },
      },
      // The engine's tests run on the minified bundle too.
      {
        extends: true,
        resolve: { alias: [minified] },
        test: {
          name: 'minified',
          include: ['test/{store,model}/**/*.test.ts'],
          server: { deps: { external: [/\.umd\.js$/] } },
        },
      },
    ],
    // By default one core is left idle, which is half of a small machine.
    maxWorkers: '100%',
    // A long fuzz run has no time limit.
    testTimeout: process.env.FUZZ_SCALE ? 0 : 60_000,
    hookTimeout: 120_000,
    coverage: {
      include: ['src'],
      reporter: ['text'],
      skipFull: true,
      thresholds: { lines: 95, branches: 95 },
    },
  },
});
