import { resolve } from 'node:path';
import { defaultExclude, defineConfig } from 'vitest/config';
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

const minifiedCore = { find: 'espalier/core', replacement: resolve('dist/espalier.core.umd.js') };

const BROWSER = ['test/browser/**/*.test.ts'];
/** These give a build of the package to a compiler or to another process. */
const BUILT = [
  'test/{docs,package,types}/**/*.test.ts',
  'test/compat/built.test.ts',
  'test/limits/{memory,scale}.test.ts',
];
/** The store's tests that are not about drafts, and the main ones of each hook and add-on. */
const ON_CORE = [
  'test/store/{add-ons,commits,details,freeze,listening,reading,rounds,snapshots,writing}.test.ts',
  'test/bindings/{preact,vue}.test.ts',
  'test/derive/{computed,stream,two-stores}.test.ts',
  'test/devtools/*.test.ts',
  'test/history/{history,following,together}.test.ts',
  'test/patch/*.test.ts',
  'test/persist/{persist,writers,left-out}.test.ts',
  'test/query/{query,query.fuzz}.test.ts',
  'test/validate/{rules,matches}.test.ts',
  'test/yjs/{sharing,arrays}.test.ts',
];
/** These are left to `npm run test:all`. Other files ask `test/all.ts` how much to do. */
const SLOW = [
  'test/browser/{examples,extension}.test.ts',
  'test/package/{git,linters}.test.ts',
  'test/limits/{memory,odd-values,scale}.test.ts',
  'test/persist/format-2-release.test.ts',
];

export default defineConfig(({ mode }) => {
  // Each project reads this file again, without the mode.
  if (mode === 'all') process.env.TEST_ALL = '1';
  const runsAll = !!process.env.TEST_ALL;
  const exclude = [...defaultExclude, ...(runsAll ? [] : SLOW)];

  // Projects start in the order of their names, which leaves short files to fill the end of a run.
  const projects = [
    { resolve: { alias: source }, test: { name: 'browser', include: BROWSER } },
    // These files share their processes, so that each compiler is loaded and warmed up once.
    {
      test: { name: 'built', include: BUILT, isolate: false, globalSetup: 'test/package/pack.ts' },
    },
    {
      resolve: { alias: source },
      test: {
        name: 'source',
        include: ['test/**/*.test.{ts,tsx}'],
        exclude: [...BROWSER, ...BUILT],
        env: { COUNT_COVERAGE: '1' },
      },
    },
  ];
  const onMinifiedBundle = {
    resolve: { alias: [minified, minifiedCore] },
    test: {
      name: 'minified',
      include: ['test/{store,model}/**/*.test.ts'],
      server: { deps: { external: [/\.umd\.js$/] } },
    },
  };

  const onCoreStore = {
    resolve: { alias: source },
    test: { name: 'core', include: ON_CORE, setupFiles: 'test/core/on-core-store.ts' },
  };

  return {
    test: {
      projects: [...projects, ...(runsAll ? [onCoreStore, onMinifiedBundle] : [])].map(
        (project) => ({
          extends: true,
          ...project,
        }),
      ),
      exclude,
      // By default one core is left idle, which is half of a small machine.
      maxWorkers: '100%',
      // A long fuzz run has no time limit.
      testTimeout: process.env.FUZZ_SCALE ? 0 : 60_000,
      hookTimeout: 120_000,
      coverage: {
        provider: 'custom',
        customProviderModule: 'test/coverage.mjs',
        include: ['src'],
        reporter: ['text'],
        skipFull: true,
        thresholds: { lines: 95, branches: 95 },
      },
    },
  };
});
