// @vitest-environment jsdom
// Pages that are left before IndexedDB has loaded.
import { indexedDbStorage } from 'espalier/persist/indexeddb';
import { IDBFactory } from 'fake-indexeddb';
import { beforeEach, expect, it, vi } from 'vitest';
import { start } from './storages';

const DEFAULTS = { list: [], theme: 'light' };
let database;

beforeEach(() => {
  database = new IDBFactory();
  vi.stubGlobal('localStorage', globalThis.jsdom.window.localStorage);
  localStorage.clear();
});

/** A page with a window of its own. With `neverLoads`, its database does not answer. */
function open(neverLoads) {
  const page = new EventTarget();
  vi.stubGlobal('window', page);
  vi.stubGlobal('indexedDB', { open: (...args) => (neverLoads ? {} : database.open(...args)) });
  const fire = (type) => page.dispatchEvent(new PageTransitionEvent(type, { persisted: true }));
  return { ...start(indexedDbStorage(), DEFAULTS), fire };
}

async function stored() {
  const { store, flush } = open();
  await flush();
  return store.get();
}

/** Its database is asked for in a later task. */
const opened = (page) => new Promise((done) => setTimeout(done, 0, page));

it("the next page makes each one's writes again, also one that ends on the default", async () => {
  const earlier = open();
  earlier.store.setAll({ list: ['stored'], theme: 'dark' });
  await earlier.flush();
  const pages = [await opened(open(true)), await opened(open(true))];
  pages[0].store.insert('list.0', 'early');
  for (const theme of ['blue', 'light']) pages[1].store.set('theme', theme);
  for (const { fire } of pages) fire('pagehide');
  const state = { list: ['stored', 'early'], theme: 'light' };
  expect([await stored(), await stored(), localStorage.length]).toEqual([state, state, 0]);
});

it.each([true, false])(
  'one that comes back has them saved once; another took them: %s',
  async (isTaken) => {
    const first = open();
    first.store.insert('list.0', 'milk');
    first.fire('pagehide');
    const second = isTaken ? open() : first;
    first.fire('pageshow');
    await Promise.all([first.flush(), second.flush()]);
    expect((await stored()).list).toEqual(['milk']);
  },
);
