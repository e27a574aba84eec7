// `persist`, called again on one store and key.
import { createStore } from 'espalier';
import { persist } from 'espalier/persist';
import { describe, expect, it, onTestFinished } from 'vitest';
import { memoryStorage, reopen, slow, start, storageWith } from './storages';

function again(store, storage, options) {
  const saving = persist(store, { key: 'app', storage, ...options });
  onTestFinished(saving.stop);
  return saving;
}

describe.each([
  ['the same storage', (storage) => storage],
  ['an adapter that a hot reload has made anew', (storage) => ({ ...storage })],
  ['a slow one', slow],
])('with %s, a second call takes over', (_, wrap) => {
  it('and an item is saved once, whichever of them is flushed', async () => {
    const storage = memoryStorage();
    const first = start(wrap(storage), { list: [] });
    await first.ready;
    first.store.insert('list.0', 'before');
    const second = again(first.store, wrap(storage));
    await second.ready;
    first.store.insert('list.1', 'after');
    for (const { flush } of [first, second, first, second]) await flush();
    first.stop();
    first.store.insert('list.2', 'last');
    await second.flush();
    const list = ['before', 'after', 'last'];
    expect([first.store.get(), reopen(storage)]).toEqual([{ list }, { list }]);
  });
});

it('calls for other paths, or under another key, run side by side', () => {
  const [one, two, three] = [memoryStorage(), memoryStorage(), memoryStorage()];
  const store = createStore({});
  const calls = [
    again(store, one, { paths: ['a'] }),
    again(store, two, { paths: ['b'] }),
    again(store, three, { key: 'copy' }),
  ];
  store.setAll({ a: 1, b: 2 });
  for (const { flush } of calls) flush();
  expect([reopen(one), reopen(two), reopen(three, {}, { key: 'copy' })]).toEqual([
    { a: 1 },
    { b: 2 },
    { a: 1, b: 2 },
  ]);
});

it.each([(storage) => storage, slow])('calls for two storages both save', async (wrap) => {
  const [store, storages] = [createStore({}), [memoryStorage(), memoryStorage()]];
  const calls = storages.map((storage) => again(store, wrap(storage)));
  store.set('a', 1);
  for (const { flush } of calls) await flush();
  expect(storages.map((storage) => reopen(storage))).toEqual([{ a: 1 }, { a: 1 }]);
  expect(Object.keys(storages[1].contents()).join()).not.toContain('trial');
});

it('a write made while a second call is finding out about its storage is saved once', async () => {
  const storage = memoryStorage();
  const { store, ready } = start(slow(storage), { list: [] });
  await ready;
  const second = again(store, slow(storage));
  for (let n = 0; n < 40; n++) await store.insert(['list', n], n);
  await second.flush();
  expect([store.get(), reopen(storage)]).toEqual(Array(2).fill({ list: [...Array(40).keys()] }));
});

describe('after stop', () => {
  const stored = { rows: { a: { n: 1 }, b: { n: 2 } }, theme: 'dark', token: 'secret' };
  const defaults = { rows: {}, theme: 'light' };

  function stopped(options) {
    const storage = storageWith(stored);
    const { store, stop } = start(storage, defaults, options);
    stop();
    return { storage, store, other: start(storage, defaults) };
  }

  it('what another tab has deleted stays deleted, and a later write is kept', () => {
    const { storage, store, other } = stopped();
    other.store.batch(() => ['rows.a', 'token'].forEach((path) => other.store.unset(path)));
    other.flush();
    store.set('rows.c', { n: 3 });
    again(store, storage).flush();
    const state = { rows: { b: { n: 2 }, c: { n: 3 } }, theme: 'dark' };
    expect([store.get(), reopen(storage, defaults)]).toEqual([state, state]);
  });

  it('it does so on the third call too', () => {
    const { storage, store, other } = stopped();
    again(store, storage).stop();
    other.store.unset('rows.a');
    other.flush();
    again(store, storage);
    expect(store.get('rows')).toEqual({ b: { n: 2 } });
  });

  it("another tab's sign-out holds", async () => {
    const { storage, store, other } = stopped();
    await other.clear();
    await again(store, storage).flush();
    expect([store.get(), storage.contents()]).toEqual([defaults, {}]);
  });

  it('it holds through a call that is stopped before it has loaded, as in StrictMode', async () => {
    const { storage, store, other } = stopped();
    await other.clear();
    again(store, slow(storage)).stop();
    await again(store, slow(storage)).flush();
    expect([store.get(), storage.contents()]).toEqual([defaults, {}]);
  });

  it('what is excluded stays in the store', () => {
    const options = { exclude: ['rows.*.draft'] };
    const { storage, store } = stopped(options);
    store.set('rows.a.draft', 'mine');
    again(store, storage, options);
    expect(store.get('rows.a')).toEqual({ n: 1, draft: 'mine' });
  });

  it('a reset in between does not delete what is stored', () => {
    const { storage, store } = stopped();
    store.reset();
    again(store, storage).flush();
    expect([store.get(), reopen(storage)]).toEqual([stored, stored]);
  });

  it('another storage is given the state', () => {
    const [{ store }, next] = [stopped(), memoryStorage()];
    again(store, next).flush();
    expect(reopen(next)).toEqual(stored);
  });
});
