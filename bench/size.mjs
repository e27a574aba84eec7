// What each import adds to an app. Build first. `npm test` holds each to its budget.
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';

const STORE = "export { createStore } from 'espalier';";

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

/** An add-on's budget is for what it adds to `createStore`. */
export const BUNDLES = [
  { title: '`createStore`', source: STORE, budget: 4999 },
  extra('computed', 0),
  extra('cursor', 0),
  extra('stream', 0),
  extra('namedStore', 0),
  addOn('react', 0),
  addOn('preact', 0),
  addOn('vue', 0),
  addOn('persist', 0),
  addOn('persist/file', 0),
  addOn('history', 0),
  addOn('patch', 0),
  addOn('devtools', 0),
  compat('enviante', 0),
  compat('almy', 0),
  compat('app-state', 0),
  compat('app-state/stream', 0),
  compat('litsy', 0),
  compat('toystore', 0),
  compat('toystore-react', 0),
];

export async function minify(source) {
  const { outputFiles } = await build({
    stdin: { contents: source, resolveDir: fileURLToPath(new URL('..', import.meta.url)) },
    external: ['react', 'preact', 'vue', 'highland', 'node:*', 'fs', 'path', 'crypto'],
    bundle: true,
    minify: true,
    format: 'esm',
    write: false,
  });
  return outputFiles[0].text;
}

const gzipped = async (source) => gzipSync(await minify(source), { level: 9 }).length;

export const sizeOf = async ({ source, isAddOn }) =>
  (await gzipped(source)) - (isAddOn ? await gzipped(STORE) : 0);
