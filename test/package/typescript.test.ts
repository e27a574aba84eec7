import { readFileSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { describe, expect, it } from 'vitest';
import { compilers } from '../types/compilers';
import { PEERS, useProject } from './project';

const project = useProject({ linked: PEERS });
const read = (name) => readFileSync(project.path(name), 'utf8');

const NODE16 = { module: 'node16' };
const BUNDLER = { module: 'esnext', moduleResolution: 'bundler' };

const parsed = new Map();

/** A host that parses each installed file once, which is most of the work of a small program. */
function createHost(ts, options) {
  const host = ts.createCompilerHost(options);
  return {
    ...host,
    getCurrentDirectory: () => project.path(),
    getSourceFile(name, how) {
      if (!name.includes('node_modules')) return host.getSourceFile(name, how);
      const key = JSON.stringify([ts.version, name, options.module, how.impliedNodeFormat]);
      if (!parsed.has(key)) parsed.set(key, host.getSourceFile(name, how));
      return parsed.get(key);
    },
  };
}

/** Writes `files` into the project, compiles them into `out`, and gives the errors. */
function compile(ts, files, settings) {
  for (const [name, text] of Object.entries(files)) writeFileSync(project.path(name), text);
  const { options } = ts.convertCompilerOptionsFromJson(
    {
      strict: true,
      target: 'es2020',
      types: ['node'],
      outDir: 'out',
      esModuleInterop: true,
      ...settings,
    },
    project.path(),
  );
  const host = createHost(ts, options);
  const program = ts.createProgram(
    Object.keys(files).map((name) => project.path(name)),
    options,
    host,
  );
  // The package's declarations are checked as well, and those of other packages are not.
  const errors = program
    .getSourceFiles()
    .filter(({ fileName }) => !/node_modules\/(?!espalier\/)/.test(fileName))
    .flatMap((file) => [
      ...program.getSyntacticDiagnostics(file),
      ...program.getSemanticDiagnostics(file),
    ]);
  // Emitting the whole program would first check every other package, and throw the result away.
  const emitted = program
    .getSourceFiles()
    .filter(({ isDeclarationFile }) => !isDeclarationFile)
    .flatMap((file) => program.emit(file).diagnostics);
  const all = [...program.getOptionsDiagnostics(), ...errors, ...emitted];
  return ts.formatDiagnostics(all, host);
}

describe.each(compilers)('TypeScript $version', ({ ts }) => {
  it('compiles a use of every entry under node16, which runs by import and by require', async () => {
    const files = { 'entries.mts': read('entries.ts'), 'entries.cts': read('entries.ts') };
    expect(compile(ts, files, NODE16)).toBe('');
    expect(await project.run(['out/entries.mjs'])).toBe('used every entry');
    expect(await project.run(['out/entries.cjs'])).toBe('used every entry');
  });

  it('compiles it under bundler, and it bundles without a warning and runs', async () => {
    expect(compile(ts, { 'entries.ts': read('entries.ts') }, BUNDLER)).toBe('');
    const { warnings } = await build({
      absWorkingDir: project.path(),
      entryPoints: ['out/entries.js'],
      outfile: 'out/bundle.mjs',
      bundle: true,
      format: 'esm',
      platform: 'node',
      external: PEERS,
      // esbuild is otherwise silent about files in node_modules.
      logOverride: { 'ignored-bare-import': 'warning' },
    });
    expect(warnings).toEqual([]);
    expect(await project.run(['out/bundle.mjs'])).toBe('used every entry');
  });

  it.each([
    ['m', 'c'],
    ['c', 'm'],
  ])('lets a library in .%sts name its types, and the add-ons in .%sts take them', (from, to) => {
    const files = {
      [`library.${from}ts`]: read('library.ts'),
      [`mixed.${to}ts`]: read('mixed.ts').replace('library.js', `library.${from}js`),
    };
    expect(compile(ts, files, { ...NODE16, declaration: true, types: [] })).toBe('');
    expect(read(`out/library.d.${from}ts`)).toContain('import("espalier").Store<');
  });
});
