// Data that the release with format 1 wrote, and that release itself, still open in another tab.
import { readFileSync } from 'node:fs';
import { createStore } from 'espalier';
import { expect, it, onTestFinished, vi } from 'vitest';
import { limitTo, memoryStorage, reopen, sizeOf, start } from './storages';

const released = { exports: {} };
new Function('module', readFileSync('test/persist/fixtures/format-1-release.txt', 'utf8'))(
  released,
);

function startOld(storage, initial = {}, options = {}) {
  const store = createStore(initial);
  const codes = [];
  const onError = ({ code }) => codes.push(code);
  const saving = released.exports.persist(store, { key: 'app', storage, onError, ...options });
  onTestFinished(saving.stop);
  return { store, codes, ...saving };
}

function savedByOld(state, initial, options, storage = memoryStorage()) {
  const { store, stop } = startOld(storage, initial, options);
  store.reset(state);
  stop();
  return storage;
}

const DEFAULTS = { tip: 'hi', ui: { a: 1, b: 2 }, n: 0 };
const STATE = { ui: { b: 3 }, n: 0, list: [1, { two: 2 }], 'a.b@c%': 'odd' };
const reverse = (text) => [...text].reverse().join('');
const serializer = {
  stringify: (value) => reverse(JSON.stringify(value)),
  parse: (text) => JSON.parse(reverse(text)),
};

it.each([
  ['top-level keys', {}],
  ['the root as one entry', { paths: [''] }],
  ['deep paths', { paths: ['tip', 'ui.a', 'ui.b', 'n', 'list', ['a.b@c%']] }],
  ['a serializer and a version', { serializer, version: 4 }],
])('opens whole after any call of its upgrade, with %s', (_, options) => {
  const storage = savedByOld(STATE, DEFAULTS, options);
  const moments = [];
  storage.before = (method) => method !== 'getItem' && moments.push(storage.contents());
  const { store, stop, errors } = start(storage, DEFAULTS, options);
  expect([store.get(), moments]).toStrictEqual([STATE, []]);
  store.setAll({ n: 1, 'list.2': 3 });
  stop();
  const after = { ...STATE, n: 1, list: [...STATE.list, 3] };
  expect([errors, Object.keys(storage.contents()).filter((key) => key.includes('@'))]).toEqual([
    [],
    [],
  ]);

  for (const moment of [...moments, storage.contents()].map(memoryStorage)) {
    const next = start(moment, DEFAULTS, options);
    const found = next.store.get();
    expect([found, next.errors]).toStrictEqual([found.n ? after : STATE, []]);
    next.store.set('ui.b', 4);
    next.stop();
    expect(reopen(moment, DEFAULTS, options)).toStrictEqual({ ...found, ui: { b: 4 } });
  }
});

it('opens a root that is no object, and entries inside one another', () => {
  expect(reopen(savedByOld([1, 2], []), [])).toEqual([1, 2]);
  const storage = savedByOld({ user: { name: 'Ada', age: 36 } });
  savedByOld({ user: { name: 'Grace' } }, {}, { paths: ['user.name'] }, storage);
  const { store, stop } = start(storage);
  store.set('n', 1);
  stop();
  expect(reopen(storage)).toEqual({ user: { name: 'Grace', age: 36 }, n: 1 });
});

it('finishes a migration that the old release was killed in', () => {
  const { migrating } = JSON.parse(readFileSync('test/persist/fixtures/format-1.json', 'utf8'));
  const storage = memoryStorage(migrating);
  const { store, stop } = start(storage, {}, { version: 2 });
  store.unset('theme');
  stop();
  expect(reopen(storage, {}, { version: 2 })).toEqual({ count: 10, notes: ['same'] });
  expect(JSON.stringify(storage.contents())).not.toMatch(/pending|@/);
});

it.each([0, 300, 1500])('goes on saving in a storage with %i characters free', async (free) => {
  const state = { a: 'a'.repeat(5000), b: 'b'.repeat(5000) };
  const storage = savedByOld(state);
  limitTo(storage, sizeOf(storage.contents()) + free);
  for (const [key, length] of [
    ['a', 4000],
    ['b', 5200],
    ['c', 10],
  ]) {
    const { store, flush, stop } = start(storage);
    expect(store.get()).toEqual(state);
    store.set(key, (state[key] = 'x'.repeat(length)));
    await flush();
    stop();
  }
  expect(reopen(storage)).toEqual(state);
});

it('stops an old tab from saving, and loses nothing that it had saved', async () => {
  const storage = memoryStorage();
  const old = startOld(storage);
  const { store, flush } = start(storage);
  old.store.set('before', 1);
  await old.flush();
  store.set('mine', 2);
  await flush();
  const contents = storage.contents();
  old.store.set('before', 'overwritten');
  await expect(old.flush()).rejects.toMatchObject({ code: 'NEWER_VERSION' });
  expect([storage.contents(), reopen(storage)]).toEqual([contents, { before: 1, mine: 2 }]);
  expect(startOld(storage).codes).toEqual(['NEWER_VERSION']);
});

it('keeps a damaged entry until its key is saved, and then backs it up', () => {
  const storage = savedByOld({ a: 1, b: 2 });
  storage.data.set('app@.a', 'broken');
  for (const key of ['b', 'a']) {
    const { store, stop, codes } = start(storage);
    expect([storage.data.get('app@.a'), codes()]).toEqual(['broken', ['CORRUPT_DATA']]);
    store.set(key, 3);
    stop();
  }
  const { store, errors } = start(storage);
  expect([store.get(), errors]).toEqual([{ a: 3, b: 3 }, []]);
  expect(storage.data.get('app@.a._corrupt1')).toBe('broken');
});

it('is deleted by clear, backups too', async () => {
  const storage = savedByOld({ a: 1, b: 2 });
  storage.data.set('app@.a@corrupt1', 'x').set('app@corrupt1', 'y');
  await start(storage).clear();
  expect(storage.contents()).toEqual({});
});

it.each([
  ['a migration', { version: 1, migrate: (state) => ({ ...state, a: [] }) }],
  ['no migration', {}],
])('takes a removed item of paths out of the default array once, with %s', (_, migration) => {
  const [defaults, paths] = [{ a: ['x', 'y', 'z'] }, ['a.0', 'n']];
  const storage = savedByOld({ a: [] }, defaults, { paths });
  const options = { paths, ...migration };
  const released = startOld(memoryStorage(storage.contents()), defaults, options).store.get('a');
  const { store, flush } = start(storage, defaults, options);
  const other = start(storage, defaults, options);
  other.store.set('n', 1);
  other.stop();
  store.set('n', 2);
  flush();
  expect([released, store.get('a'), other.store.get('a')]).toEqual(Array(3).fill(['y', 'z']));
});

it('is migrated by one call of migrate', () => {
  const migrate = vi.fn(({ a }) => ({ a: a + 1 }));
  const { store, stop } = start(savedByOld({ a: 1 }), {}, { version: 1, migrate });
  stop();
  expect([store.get(), migrate.mock.calls]).toEqual([{ a: 2 }, [[{ a: 1 }, 0]]]);
});

it("outlasts an old tab's clear, which looks like a lost header, until this release clears", async () => {
  const storage = savedByOld({ a: 1 });
  const old = startOld(storage);
  const first = start(storage);
  first.store.set('b', 2);
  first.stop();
  await old.clear();
  old.store.set('c', 3);
  await old.flush();
  const { store, errors, clear } = start(storage);
  expect([store.get(), errors]).toEqual([{ a: 1, b: 2, c: 3 }, []]);
  await clear();
  expect(storage.contents()).toEqual({});
});
