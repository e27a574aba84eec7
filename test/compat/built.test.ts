// Runs programs in Node against the built package, which resolves its own name through `exports`.

import { execFileSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';

const run = (type, program) =>
  execFileSync(process.execPath, [`--input-type=${type}`, '-e', program], {
    encoding: 'utf8',
  }).trim();

/** Each program uses its entry, which is bound to `entry`, and prints 2. */
const programs = {
  enviante: `entry({ n: 1 })(({ subscribe, dispatch }) => (dispatch('n', (n) => n + 1), console.log(subscribe('n'))))`,
  almy: `const { dispatch, subscribe } = entry; subscribe('a->n', console.log); dispatch('a', { n: 2 })`,
  'app-state': `entry.init().subscribe('n', console.log)('n', 2)`,
  'app-state/stream': `entry.init({ data: { n: 2 } }).stream('n').each(([n]) => console.log(n))`,
  litsy: `const app = new entry.Store({ storeName: 'app' }); app.subscribe('n', 'log', console.log); app.setState('n', 2)`,
  toystore: `console.log(entry.create({ n: 2 }).get('n'))`,
  'toystore-react': `
    const Count = entry(React).subscribe(toystore.create({ n: 2 }), ({ n }) => n);
    console.log(server.renderToString(React.createElement(Count)))`,
};

function modulesOf(name) {
  const entry = [name === 'litsy' ? '* as entry' : 'entry', `espalier/compat/${name}`];
  const view = { React: 'react', server: 'react-dom/server', toystore: 'espalier/compat/toystore' };
  return [entry, ...(name === 'toystore-react' ? Object.entries(view) : [])];
}

const loaders = {
  commonjs: ([binding, id]) => `const ${binding.replace('* as ', '')} = require('${id}');`,
  module: ([binding, id]) => `import ${binding} from '${id}';`,
};

describe.each(Object.entries(loaders))('as %s', (type, load) => {
  test.each(Object.entries(programs))('%s is used with no .default', (name, program) => {
    expect(run(type, modulesOf(name).map(load).join('') + program)).toBe('2');
  });

  test('entries throw the StoreError of the main entry', () => {
    const modules = [['{ StoreError }', 'espalier'], ...modulesOf('enviante')];
    const program = `try { entry()() } catch (error) { console.log(error instanceof StoreError) }`;
    expect(run(type, modules.map(load).join('') + program)).toBe('true');
  });
});

test('two copies of the litsy entry share state and subscribers', () => {
  const program = `
    const first = new (require('espalier/compat/litsy').Store)({ storeName: 'app' });
    first.subscribe('n', 'log', console.log);
    import('espalier/compat/litsy').then(({ Store }) => {
      new Store({ storeName: 'app' }).setState('n', 2);
      console.log(first instanceof Store, first.getState('n'));
    })`;
  expect(run('commonjs', program)).toBe('2\nfalse 2');
});
