// IndexedDB as tests in Node have it. test/browser/library/persist-indexeddb.ts has the real one.
import { execFileSync } from 'node:child_process';
import { indexedDbStorage } from 'espalier/persist/indexeddb';
import { IDBDatabase, IDBFactory } from 'fake-indexeddb';
import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { bundle } from './bundle';
import { start } from './storages';

beforeEach(() => {
  vi.unstubAllGlobals();
  vi.stubGlobal('indexedDB', new IDBFactory());
});
afterEach(() => vi.restoreAllMocks());

async function open(options) {
  const app = start(indexedDbStorage(), {}, options);
  await app.ready;
  return app;
}

it('a load, a save, a compaction and a clear are each one transaction', async () => {
  const transaction = vi.spyOn(IDBDatabase.prototype, 'transaction');
  await indexedDbStorage().getItem('opens the database');
  async function modesOf(action) {
    transaction.mockClear();
    await action();
    return transaction.mock.calls.map(([, mode]) => mode);
  }
  let app;
  expect(await modesOf(async () => (app = await open()))).toEqual(['readonly']);
  app.store.set('a', 1);
  expect(await modesOf(app.flush)).toEqual(['readwrite']);
  expect(await modesOf(() => (app.stop(), app.flush()))).toEqual(['readwrite']);
  expect(await indexedDbStorage().getItem('app._state.a')).toContain('"a":1');
  // The other is the note that outlasts a page which is left at once.
  expect(await modesOf(app.clear)).toEqual(['readwrite', 'readwrite']);
});

it('a migration that takes its time is saved, also when a save is the first to need it', async () => {
  const migrate = ({ n }) => new Promise((done) => setTimeout(done, 20, { n: n * 10 }));
  vi.stubGlobal('BroadcastChannel', undefined);
  const newer = await open({ version: 1, migrate });
  const old = await open();
  old.store.set('n', 1);
  await old.flush();
  newer.store.set('mine', 2);
  await newer.flush();
  expect([(await open({ version: 1 })).store.get(), newer.errors]).toEqual([
    { n: 10, mine: 2 },
    [],
  ]);
});

it('a Node process that uses it ends by itself, having saved', () => {
  const script = `require('fake-indexeddb/auto');
    const { createStore, persist, indexedDbStorage } = require(${JSON.stringify(bundle('cjs'))});
    const store = createStore();
    const { status } = persist(store, { key: 'app', storage: indexedDbStorage() });
    store.set('a', 1);
    process.on('exit', () => console.log(JSON.stringify(status.get())));`;
  const output = execFileSync(process.execPath, ['-e', script], { timeout: 20_000 });
  expect(JSON.parse(output)).toEqual({ loaded: true, unsaved: false });
});
