import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const STATE = fileURLToPath(new URL('../../examples/board/state/', import.meta.url));

function addressOf(name) {
  if (!name.startsWith('espalier')) return import.meta.resolve(name);
  const entry = name.slice('espalier/'.length) || 'index';
  return new URL(`../../dist/${entry}.mjs`, import.meta.url).href;
}

// A module that is imported from text can import packages only by their full addresses.
const packagesByAddress = {
  name: 'packages by address',
  setup({ onResolve }) {
    onResolve({ filter: /^[^.]/ }, ({ path }) => ({ path: addressOf(path), external: true }));
  },
};

/** Imports these files of examples/board/state, which are TypeScript, as one module. */
export async function loadState(...files) {
  const contents = files.map((file) => `export * from './${file}';`).join('\n');
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: STATE },
    bundle: true,
    write: false,
    format: 'esm',
    plugins: [packagesByAddress],
  });
  return import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);
}
