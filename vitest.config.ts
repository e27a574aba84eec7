import { resolve } from 'node:path';
import { defineConfig } from 'vitest/config';
import { entries } from './tsup.config';

export default defineConfig({
  resolve: {
    // Tests import the package by name, as users do, and get the source.
    alias: Object.entries(entries).map(([name, source]) => ({
      find: new RegExp(name === 'index' ? '^espalier$' : `^espalier/${name}$`),
      replacement: resolve(source),
    })),
  },
  test: {
    include: ['test/**/*.test.{ts,tsx}'],
    testTimeout: 60_000,
    hookTimeout: 120_000,
    coverage: {
      include: ['src'],
      reporter: ['text'],
      skipFull: true,
      thresholds: { lines: 95, branches: 95 },
    },
  },
});
