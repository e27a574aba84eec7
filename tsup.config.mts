import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { defineConfig, type Options } from 'tsup';

/** Each file in `dist`, which is also its subpath in the package, and the source it is built from. */
export const entries: Record<string, string> = {
  index: 'src/index.ts',
  core: 'src/core.ts',
  remember: 'src/remember/index.ts',
  persist: 'src/persist/index.ts',
  'persist/file': 'src/persist/storages/file.ts',
  'persist/indexeddb': 'src/persist/storages/indexeddb.ts',
  query: 'src/query/index.ts',
  validate: 'src/validate/index.ts',
  yjs: 'src/yjs/index.ts',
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

/** Entries for which `require` gives the default export itself, as their originals did. */
const UNWRAPPED = ['compat/enviante', 'compat/almy', 'compat/toystore-react'];

/** The name of the declaration file that tsup generates for an entry. */
const declarationsOf = (name: string): string =>
  UNWRAPPED.includes(name) ? `${name}-default` : name;

const isFile = (path: string, file: string): boolean => resolve(path) === resolve(file);

function writeDeclarations(file: string, lines: string[]): void {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, `${lines.join('\n')}\n`);
}

/**
 * Emits the declarations, which tsup then only has to bundle. Given the sources, it would check them
 * once for each folder that has an entry. Checking them is left to `npm run lint`.
 */
function emitDeclarations(): Options['dts'] {
  const folder = mkdtempSync(join(tmpdir(), 'espalier-types-'));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  const tsc = createRequire(resolve('package.json')).resolve('typescript/bin/tsc');
  const flags = ['--noCheck', '--noEmit', 'false', '--declaration', '--emitDeclarationOnly'];
  execFileSync(process.execPath, [tsc, ...flags, '--outDir', folder], { stdio: 'inherit' });
  const emitted = (source: string) => join(folder, relative('src', source).replace(/ts$/, 'd.ts'));
  return {
    entry: Object.fromEntries(
      Object.entries(entries).map(([name, source]) => [declarationsOf(name), emitted(source)]),
    ),
  };
}

/**
 * tsup's `cjsInterop` does that to the code, but in the declarations it also gives `export =` to
 * entries with named exports. So the code is amended here, and a second declaration file goes in
 * front of the generated one.
 */
const unwrap: Options = {
  plugins: [
    {
      name: 'unwrap-default',
      renderChunk(code, { path }) {
        const name = UNWRAPPED.find((each) => isFile(path, `dist/${each}.js`));
        if (!name) return;
        // The main entry's types give a name to `Store`, for programs that emit declarations.
        writeDeclarations(`dist/${name}.d.ts`, [
          "import '../index.js';",
          `import entry from './${basename(declarationsOf(name))}.js';`,
          'export = entry;',
        ]);
        return { code: `${code}\nmodule.exports = exports.default;\n` };
      },
    },
  ],
};

/**
 * The declarations of an ES module re-export those of its CommonJS twin. With a copy of its own,
 * each format would have a `Store` type that the other's add-ons refuse.
 */
const shareDeclarations: Options = {
  plugins: [
    {
      name: 'share-declarations',
      renderChunk(_code, { path, exports }) {
        const name = Object.keys(entries).find((each) => isFile(path, `dist/${each}.mjs`));
        if (!name) return;
        const twin = `'./${basename(declarationsOf(name))}.js'`;
        const lines = [`export * from ${twin};`];
        // A default import of CommonJS means the whole module under node16, and not under bundler.
        if (exports?.includes('default'))
          lines.push(`import twin = require(${twin});`, 'export default twin.default;');
        writeDeclarations(`dist/${name}.d.mts`, lines);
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
  // A script tag has no development build to turn to, so it keeps every message whole.
  define: { 'process.env.NODE_ENV': '"development"' },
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

export default defineConfig(({ dts = true }) => {
  // The builds run side by side, so none of them can be the one that cleans.
  rmSync('dist', { recursive: true, force: true });
  const builds: Options[] = [
    // Entries share chunks, so that each format has one StoreError class.
    {
      entry: entries,
      format: 'esm',
      target: 'es2020',
      splitting: true,
      // Source maps are most of the tarball, so only this format has them.
      sourcemap: true,
      // Drops bare imports of chunks, which bundlers warn about in a package without side effects.
      treeshake: { moduleSideEffects: false },
      ...shareDeclarations,
    },
    // ES2019 is the newest syntax that webpack 4 and browserify parse.
    {
      entry: entries,
      format: 'cjs',
      target: 'es2019',
      splitting: true,
      dts: dts && emitDeclarations(),
      ...unwrap,
    },
    umd('espalier', 'src/index.ts', 'espalier'),
    umd('espalier.core', 'src/core-bundle.ts', 'espalier'),
    umd('espalier.full', 'src/full.ts', 'espalier'),
    umd('almy', 'src/compat/almy.ts', 'almy', 'bundle.default'),
  ];
  return builds.map((build) => ({ ...build, silent: true }));
});
