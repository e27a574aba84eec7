import { execFileSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { namedStore } from 'espalier';
import { expect, it } from 'vitest';
import { expectRefusal } from '../refusal';
import { bundle } from './bundle';
import { reopen, storageWith } from './storages';

const require = createRequire(import.meta.url);

it('gives one store per name, made by the first call', () => {
  const store = namedStore('first', { a: 1 }, { freeze: true });
  expect(namedStore('first', { a: 2 })).toBe(store);
  expect([store.get(), Object.isFrozen(store.get())]).toEqual([{ a: 1 }, true]);
  expect(namedStore('__proto__').get()).toEqual({});
});

it.each(['', undefined, 1])('refuses the name %j', (name) => {
  expectRefusal('INVALID_ARGUMENT', () => namedStore(name));
});

it('is shared by separately bundled copies', () => {
  const [one, two] = [require(bundle('cjs')), require(bundle('cjs'))];
  expect(one.createStore).not.toBe(two.createStore);
  expect(one.namedStore('bundled')).toBe(two.namedStore('bundled'));
});

it('is shared by an ES module and CommonJS', () => {
  const script = `
    require(${JSON.stringify(bundle('cjs'))}).namedStore('app', { from: 'require' });
    import('${pathToFileURL(bundle('esm'))}').then((m) => console.log(m.namedStore('app').get('from')));`;
  expect(execFileSync(process.execPath, ['-e', script], { encoding: 'utf8' })).toBe('require\n');
});

it('can be persisted by another copy', () => {
  const storage = storageWith({ user: { name: 'Ada' } });
  const store = namedStore('persisted');
  const { stop } = require(bundle('cjs')).persist(store, { key: 'app', storage });
  store.set('user.age', 36);
  stop();
  expect(reopen(storage)).toEqual({ user: { name: 'Ada', age: 36 } });
});
