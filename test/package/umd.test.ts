import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { runInNewContext } from 'node:vm';
import { describe, expect, it } from 'vitest';
import { EXPORTS } from './exports';
import { useProject } from './project';

const project = useProject();
const require = (id) => createRequire(project.path('package.json'))(id);
const run = (id, globals) => {
  runInNewContext(readFileSync(project.path('node_modules', id), 'utf8'), globals);
  return globals;
};

const valuesOf = (...entries) => entries.flatMap((entry) => EXPORTS[`espalier${entry}`].values);

const expectEspalier = (names) => (espalier) => {
  expect(Object.keys(espalier).sort()).toEqual(names.sort());
  const store = espalier.createStore({ count: 1 });
  if (names.includes('current')) store.dispatch('count', (count) => count + 1);
  else store.set('count', 2);
  expect(() => store.set('count.n', 1)).toThrow('Set that value whole instead');
  expect(store.get('count')).toBe(2);
};

function expectAlmy(almy) {
  almy.dispatch('count', 2);
  expect(almy.state('count')).toBe(2);
}

describe.each([
  ['espalier.umd.js', 'espalier', expectEspalier(valuesOf(''))],
  ['espalier.core.umd.js', 'espalier', expectEspalier(valuesOf('/core', '/remember'))],
  [
    'espalier.full.umd.js',
    'espalier',
    expectEspalier(
      valuesOf(
        '',
        '/remember',
        '/persist',
        '/history',
        '/patch',
        '/devtools',
        '/query',
        '/validate',
        '/yjs',
      ),
    ),
  ],
  ['almy.umd.js', 'almy', expectAlmy],
])('%s', (file, global, expectWorking) => {
  const id = `espalier/dist/${file}`;

  it('as a script sets one global', () => {
    const globals = run(id, {});
    expect(Object.keys(globals)).toEqual([global]);
    expectWorking(globals[global]);
  });

  it('under AMD defines one anonymous module, and no global', () => {
    const calls = [];
    const define = Object.assign((...args) => calls.push(args), { amd: {} });
    expect(Object.keys(run(id, { define }))).toEqual(['define']);
    expect(calls.map(([dependencies]) => dependencies)).toEqual([[]]);
    expectWorking(calls[0][1]());
  });

  it('can be required, and sets no global', () => {
    expectWorking(require(id));
    expect(global in globalThis).toBe(false);
  });
});

it('the CDNs serve the bundle of the main entry', () => {
  const file = './dist/espalier.umd.js';
  expect(require('espalier/package.json')).toMatchObject({ unpkg: file, jsdelivr: file });
});
