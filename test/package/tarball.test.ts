import { readdirSync, readFileSync, statSync } from 'node:fs';
import { posix, sep } from 'node:path';
import ts from 'typescript';
import { expect, inject, it } from 'vitest';
import { useProject } from './project';

const project = useProject();
const installed = (...parts) => project.path('node_modules/espalier', ...parts);
const read = (file) => readFileSync(installed(file), 'utf8');

const targetsOf = (exports) =>
  typeof exports === 'string'
    ? [posix.normalize(exports)]
    : Object.values(exports).flatMap(targetsOf);

/** The files of the package that `file` imports. A declaration file imports declaration files. */
function importsOf(file) {
  return ts
    .preProcessFile(read(file), true, true)
    .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
    .map(({ fileName }) => posix.join(posix.dirname(file), fileName))
    .map((found) => (file.endsWith('ts') ? found.replace(/\.(m?)js$/, '.d.$1ts') : found));
}

it('installing brings no other package', () => {
  const packages = readdirSync(project.path('node_modules')).filter((name) => name[0] !== '.');
  expect(packages).toEqual(['espalier']);
});

it('the tarball holds the entries, what they import, the bundles, the source maps of the ES modules, the README and the license', () => {
  const { exports } = JSON.parse(read('package.json'));
  const needed = new Set(targetsOf(exports).filter((file) => !file.includes('*')));
  for (const file of needed) for (const imported of importsOf(file)) needed.add(imported);
  const bundles = ['espalier', 'espalier.core', 'espalier.full', 'almy'].map(
    (name) => `dist/${name}.umd.js`,
  );

  const files = readdirSync(installed(), { recursive: true })
    .filter((file) => statSync(installed(file)).isFile())
    .map((file) => file.replaceAll(sep, '/'));
  const maps = [...needed].filter((file) => file.endsWith('.mjs')).map((file) => `${file}.map`);
  expect(files.sort()).toEqual([...needed, ...bundles, ...maps, 'LICENSE', 'README.md'].sort());
});

it('no ES module imports a file for its side effects, which bundlers would warn about', () => {
  const modules = readdirSync(installed(), { recursive: true }).filter((file) =>
    file.endsWith('.mjs'),
  );
  expect(modules).not.toEqual([]);
  expect(modules.filter((file) => /^import ['"]/m.test(read(file)))).toEqual([]);
});

it('no file names the folder that it was built in', () => {
  const files = readdirSync(installed('dist'), { recursive: true }).filter((file) =>
    file.includes('.'),
  );
  const folder = JSON.stringify(process.cwd() + sep).slice(0, -1);
  expect(files).toContain('index.mjs.map');
  expect(files.filter((file) => read(`dist/${file}`).includes(folder))).toEqual([]);
});

it('a shared chunk cannot be imported', async () => {
  const chunk = readdirSync(installed('dist')).find((file) => /^chunk-.*\.js$/.test(file));
  await expect(project.run(['-e', `require('espalier/dist/${chunk}')`])).rejects.toThrow(
    'ERR_PACKAGE_PATH_NOT_EXPORTED',
  );
});

it('a stack trace from the ES module leads into the source', async () => {
  const program = `import('espalier')
    .then(({ createStore }) => createStore({ n: 1 }).set('n.x', 1))
    .catch((error) => console.log(error.stack))`;
  expect(await project.run(['--enable-source-maps', '-e', program])).toMatch(
    /src.store.tree.place\.ts:\d+/,
  );
});

it('the tarball is under 930 kB', () => {
  expect(statSync(inject('tarball')).size).toBeLessThan(930_000);
});
