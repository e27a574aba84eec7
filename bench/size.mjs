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
  extra('computed', 1450),
  extra('cursor', 350),
  extra('stream', 300),
  extra('namedStore', 150),
  addOn('react', 750),
  addOn('preact', 800),
  addOn('vue', 600),
  addOn('persist', 6900),
  addOn('persist/file', 900),
  addOn('history', 4250),
  addOn('patch', 3400),
  addOn('devtools', 3600),
  compat('enviante', 550),
  compat('almy', 450),
  compat('app-state', 1300),
  compat('app-state/stream', 1400),
  compat('litsy', 7650),
  compat('toystore', 1000),
  compat('toystore-react', 650),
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
