// What each import adds to an app. Build first. `npm test` holds each to its budget.
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';

const STORE = "export { createStore } from 'espalier';";

const CORE = "export { createStore } from 'espalier/core';";
const HOOKS = `${CORE} export { useValue, usePath } from 'espalier/react';`;
const SETTINGS = `${HOOKS} export { remember } from 'espalier/remember';`;
const SMALL_APP = `${SETTINGS}
  export { useComputed } from 'espalier/react';
  export { query } from 'espalier/query';
  export { createHistory } from 'espalier/history';
  export { indexedDbStorage } from 'espalier/persist/indexeddb';`;

const extra = (name, budget) => ({
  title: `\`${name}\``,
  source: `${STORE} export { ${name} } from 'espalier';`,
  isAddOn: true,
  budget,
});
const addOn = (entry, budget) => ({
  title: `\`espalier/${entry}\``,
  source: `${STORE} export * from 'espalier/${entry}';`,
  isAddOn: true,
  budget,
});
const compat = (entry, budget) => ({
  title: `\`espalier/compat/${entry}\``,
  source: `${STORE} export * as entry from 'espalier/compat/${entry}';`,
  isAddOn: true,
  budget,
});

const APP = `${STORE}
  export { query } from 'espalier/query';
  export { useValue, usePath, useComputed } from 'espalier/react';
  export { createHistory } from 'espalier/history';
  export { persist } from 'espalier/persist';
  export { indexedDbStorage } from 'espalier/persist/indexeddb';`;

/** What an app would import from TinyBase for the same. Only the benchmarks install it. */
export const TINYBASE_APP = {
  title: 'The same from TinyBase: store, indexes, metrics, queries, hooks, checkpoints, IndexedDB',
  folder: 'bench',
  source: `
    export { createStore } from 'tinybase/store';
    export { createIndexes } from 'tinybase/indexes';
    export { createMetrics } from 'tinybase/metrics';
    export { createQueries } from 'tinybase/queries';
    export { createCheckpoints } from 'tinybase/checkpoints';
    export { createIndexedDbPersister } from 'tinybase/persisters/persister-indexed-db';
    export { useCell, useMetric, useResultSortedRowIds, useRow, useSliceRowIds } from 'tinybase/ui-react';`,
};

/** An add-on's budget is for what it adds to the main entry's `createStore`. */
export const BUNDLES = [
  { title: '`createStore` from `espalier/core`', source: CORE, budget: 7500 },
  { title: 'That, with `useValue` and `usePath`', source: HOOKS, budget: 8500 },
  { title: 'Those, with `remember`', source: SETTINGS, budget: 15850 },
  {
    title: 'Those, with `useComputed`, `query`, history and IndexedDB',
    source: SMALL_APP,
    budget: 36200,
  },
  {
    title: 'The core with `persist`',
    source: `${CORE} export { persist } from 'espalier/persist';`,
    budget: 49050,
  },
  { title: '`createStore` from `espalier`', source: STORE, budget: 17800 },
  extra('computed', 2650),
  extra('cursor', 600),
  extra('stream', 700),
  extra('namedStore', 300),
  extra('shallowEqual', 250),
  extra('deepEqual', 450),
  extra('current', 50),
  addOn('react', 3600),
  addOn('preact', 3650),
  addOn('vue', 3400),
  addOn('remember', 7650),
  addOn('persist', 39200),
  addOn('persist/file', 2300),
  addOn('persist/indexeddb', 2350),
  addOn('query', 8500),
  addOn('validate', 3450),
  addOn('yjs', 13050),
  addOn('history', 8650),
  addOn('patch', 5800),
  addOn('devtools', 5450),
  compat('enviante', 500),
  compat('almy', 850),
  compat('app-state', 1300),
  compat('app-state/stream', 1450),
  compat('litsy', 40100),
  compat('toystore', 1400),
  compat('toystore-react', 850),
  {
    title: 'A large app: the main store, query, React hooks, history, `persist` and IndexedDB',
    source: APP,
    budget: 71700,
  },
];

export async function minify(source, folder = '', mode = 'production') {
  const { outputFiles } = await build({
    stdin: {
      contents: source,
      resolveDir: fileURLToPath(new URL(`../${folder}`, import.meta.url)),
    },
    external: ['react', 'preact', 'vue', 'highland', 'node:*', 'fs', 'path', 'crypto'],
    bundle: true,
    minify: true,
    define: { 'process.env.NODE_ENV': JSON.stringify(mode) },
    format: 'esm',
    write: false,
  });
  return outputFiles[0].text;
}

const gzipped = async (source, folder) =>
  gzipSync(await minify(source, folder), { level: 9 }).length;

export const sizeOf = async ({ source, folder, isAddOn }) =>
  (await gzipped(source, folder)) - (isAddOn ? await gzipped(STORE) : 0);
