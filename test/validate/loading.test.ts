import { createStore } from 'espalier';
import { persist } from 'espalier/persist';
import { validate } from 'espalier/validate';
import { expect, onTestFinished, test } from 'vitest';
import { mapStorage } from '../limits/map-storage';
import { hasNumber, isNumber } from './support';

const RULES = { 'byId.*': hasNumber, 'list.*': hasNumber, volume: isNumber };
const [one, two, bad] = [1, 2, 'n/a'].map((n) => ({ n }));
const STORED = { byId: { a: one, b: bad }, list: [one, bad, two], volume: 'n/a', theme: 'dark' };

async function start(storage, rules = {}) {
  const store = createStore({ byId: {}, list: [], volume: 5 });
  const errors = [];
  validate(store, rules);
  const saving = persist(store, { key: 'app', storage, onError: (error) => errors.push(error) });
  onTestFinished(saving.stop);
  await saving.ready;
  return { store, errors, flush: saving.flush };
}

const later = (storage) => ({ ...storage, getItem: async (key) => storage.getItem(key) });

test.each([
  ['synchronous', mapStorage()],
  ['asynchronous', later(mapStorage())],
])('bad data in %s storage is left out and reported, and outlives a save', async (_, storage) => {
  const old = await start(storage);
  old.store.setAll(STORED);
  await old.flush();

  const { store, errors, flush } = await start(storage, RULES);
  expect(store.get()).toEqual({ byId: { a: one }, list: [one, two], volume: 5, theme: 'dark' });
  expect(errors).toMatchObject([
    { code: 'INVALID_VALUE', matches: [['byId', 'b'], ['list', 1], ['volume']] },
  ]);

  store.setAll({ 'byId.a.n': 7, 'list.1.n': 8 });
  await flush();
  expect((await start(storage)).store.get()).toEqual({
    ...STORED,
    byId: { a: { n: 7 }, b: bad },
    list: [one, bad, { n: 8 }],
  });
});
