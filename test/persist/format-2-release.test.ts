// The release before this one, still open in another tab or process.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { createStore } from 'espalier';
import { fileStorage } from 'espalier/persist/file';
import { indexedDbStorage } from 'espalier/persist/indexeddb';
import { IDBFactory } from 'fake-indexeddb';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { scratch } from './bundle';
import { memoryStorage, start } from './storages';

const released = { exports: {} };
const source = readFileSync('test/persist/fixtures/format-2-release.txt', 'utf8');
new Function('module', 'require', source)(released, createRequire(import.meta.url));
const old = released.exports;

async function startOld(storage) {
  const [store, errors] = [createStore({}), []];
  const saving = old.persist(store, {
    key: 'app',
    storage,
    onError: (error) => errors.push(error),
  });
  onTestFinished(saving.stop);
  await saving.ready;
  return { store, errors, ...saving };
}

async function startNew(storage) {
  const app = start(storage);
  await app.ready;
  return app;
}

describe.each([
  ["a user's storage", (storage = memoryStorage()) => [storage, storage]],
  ['files', (directory = scratch()) => [old.fileStorage(directory), fileStorage(directory)]],
  [
    'IndexedDB',
    () => {
      vi.stubGlobal('indexedDB', new IDBFactory());
      return [old.indexedDbStorage(), indexedDbStorage()];
    },
  ],
])('in %s', (name, share) => {
  it("the two releases keep each other's edits, on the rows that were meant", async () => {
    const [theirs, mine] = share();
    const apps = [await startOld(theirs), await startNew(mine)];
    apps[0].store.set('list', []);
    await apps[0].flush();
    apps[1].store.set('joined', true);
    await apps[1].flush();
    for (let round = 0; round < 40; round++) {
      for (const [at, { store }] of apps.entries()) {
        store.insert('list.0', { id: `${at}.${round}`, text: 'x'.repeat(500) });
        const last = store.get('list.length') - 1;
        store.set(['list', last, 'meant'], store.get(['list', last, 'id']));
        if (round % 7 === 3 * at) store.dispatch('list', (list) => void list.reverse());
      }
      for (const { flush } of apps) await flush();
    }
    for (const { stop, flush } of apps) await (stop(), flush());

    const opened = [await startOld(theirs), await startNew(mine)];
    const { list } = opened[1].store.get();
    expect(new Set(list.map(({ id }) => id)).size).toBe(80);
    expect(list.filter(({ id, meant = id }) => meant !== id)).toEqual([]);
    expect(opened[0].store.get('list')).toEqual(list);
    expect([...apps, ...opened].flatMap(({ errors }) => errors)).toEqual([]);
  });

  it('it can sign in again after a clear by this one', async () => {
    const [theirs, mine] = share();
    const first = await startOld(theirs);
    first.store.set('user', 'Ann');
    await first.flush();
    await (await startNew(mine)).clear();
    first.stop();
    await first.flush();
    const second = await startOld(theirs);
    expect(second.store.get()).toEqual({});
    await new Promise((done) => setTimeout(done, name === 'IndexedDB' ? 100 : 1000));
    second.store.set('user', 'Bob');
    await second.flush();
    expect((await startNew(mine)).store.get()).toEqual({ user: 'Bob' });
  });
});
