import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { transform, type Plugin } from 'esbuild';
import { defineConfig, type Options } from 'tsup';

/** Each file in `dist`, which is also its subpath in the package, and the source it is built from. */
export const entries: Record<string, string> = {
  index: 'src/index.ts',
  persist: 'src/persist/index.ts',
  'persist/file': 'src/persist/file.ts',
  history: 'src/history/index.ts',
  patch: 'src/patch/index.ts',
  devtools: 'src/devtools/index.ts',
  react: 'src/bindings/react.ts',
  preact: 'src/bindings/preact.ts',
  vue: 'src/bindings/vue.ts',
  'compat/enviante': 'src/compat/enviante.ts',
  'compat/almy': 'src/compat/almy.ts',
  'compat/app-state': 'src/compat/app-state.ts',
  'compat/app-state/stream': 'src/compat/app-state-stream.ts',
  'compat/litsy': 'src/compat/litsy.ts',
  'compat/toystore': 'src/compat/toystore.ts',
  'compat/toystore-react': 'src/compat/toystore-react.ts',
};

/**
 * Properties of the engine's own objects, which the build renames to one letter in `src/store`. A
 * name belongs here only if no file there uses it on a public, built-in or imported object.
 */
const INTERNAL_PROPERTIES = [
  ...['lastMoved', 'growth', 'original', 'wanted', 'depth', 'holder', 'owned'],
  ...['children', 'previous', 'next', 'stale'],
  ...[
    'id',
    'listener',
    'options',
    'seen',
    'cause',
    'forced',
    'owner',
    'standIns',
    'timer',
    'end',
    'gather',
  ],
  ...[
    'tree',
    'trie',
    'round',
    'queue',
    'backlog',
    'cycle',
    'observers',
    'writes',
    'newcomers',
    'thrown',
  ],
];

const LETTERS = 'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ';

/** A user's minifier leaves property names alone, so they are shortened here, alike in every file. */
const shortenProperties: Plugin = {
  name: 'shorten-properties',
  setup(build) {
    const mangleProps = new RegExp(`^(${INTERNAL_PROPERTIES.join('|')})$`);
    const mangleCache = Object.fromEntries(
      INTERNAL_PROPERTIES.map((name, at) => [name, LETTERS[at] ?? `_${at}`]),
    );
    build.onLoad({ filter: /[\\/]src[\\/]store[\\/][^\\/]+\.ts$/ }, async ({ path }) => {
      const options = { loader: 'ts', sourcefile: path, mangleProps, mangleCache } as const;
      return { contents: (await transform(readFileSync(path, 'utf8'), options)).code };
    });
  },
};

/** Entries for which `require` gives the default export itself, as their originals did. */
const UNWRAPPED = ['compat/enviante', 'compat/almy', 'compat/toystore-react'];

/**
 * tsup's `cjsInterop` does that to the code, but in the declarations it also gives `export =` to
 * entries with named exports. So the code is amended here, and a second declaration file goes in
 * front of the generated one.
 */
const unwrap: Options = {
  dts: {
    entry: Object.fromEntries(
      Object.entries(entries).map(([name, source]) => [
        UNWRAPPED.includes(name) ? `${name}-default` : name,
        source,
      ]),
    ),
  },
  plugins: [
    {
      name: 'unwrap-default',
      renderChunk(code, { path }) {
        const name = UNWRAPPED.find((each) => resolve(path) === resolve(`dist/${each}.js`));
        if (!name) return;
        // The main entry's types give a name to `Store`, for programs that emit declarations.
        const declaration =
          `import '../index.js';\nimport entry from './${basename(name)}-default.js';\n` +
          'export = entry;\n';
        mkdirSync(dirname(path), { recursive: true });
        writeFileSync(`dist/${name}.d.ts`, declaration);
        return { code: `${code}\nmodule.exports = exports.default;\n` };
      },
    },
  ],
};

/** tsup has no UMD format, so its IIFE is wrapped in one. `exported` is what the module gives. */
const umd = (file: string, source: string, global: string, exported = 'bundle'): Options => ({
  entry: { [file]: source },
  format: 'iife',
  globalName: 'bundle',
  platform: 'browser',
  target: 'es2020',
  minify: true,
  outExtension: () => ({ js: '.umd.js' }),
  banner: {
    js:
      '(function(root,factory){' +
      'if(typeof define==="function"&&define.amd)define([],factory);' +
      'else if(typeof module==="object"&&module.exports)module.exports=factory();' +
      `else root.${global}=factory()` +
      '})(typeof globalThis==="object"?globalThis:self,function(){',
  },
  footer: { js: `return ${exported}});` },
});

export default defineConfig(() => {
  // The builds run side by side, so none of them can be the one that cleans.
  rmSync('dist', { recursive: true, force: true });
  const builds: Options[] = [
    // Entries share chunks, so that each format has one StoreError class.
    { entry: entries, format: 'esm', target: 'es2020', splitting: true, dts: true },
    // ES2019 is the newest syntax that webpack 4 and browserify parse.
    { entry: entries, format: 'cjs', target: 'es2019', splitting: true, ...unwrap },
    umd('espalier', 'src/index.ts', 'espalier'),
    umd('espalier.full', 'src/full.ts', 'espalier'),
    umd('almy', 'src/compat/almy.ts', 'almy', 'bundle.default'),
  ];
  return builds.map((build) => ({ ...build, esbuildPlugins: [shortenProperties] }));
});
