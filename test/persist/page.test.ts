// @vitest-environment jsdom
// What a page does on each event. test/browser/library/persist.ts has real tabs send them.
import { afterEach, describe, expect, it, vi } from 'vitest';
import { memoryStorage, reopen, start, storageWith } from './storages';

const { localStorage, sessionStorage } = globalThis.jsdom.window;
Object.assign(globalThis, { localStorage, sessionStorage });

afterEach(() => {
  vi.restoreAllMocks();
  localStorage.clear();
});

const notify = (key, storageArea = localStorage) =>
  dispatchEvent(new StorageEvent('storage', { key, storageArea }));
const stored = (name) => reopen(memoryStorage({ ...localStorage }))[name];
const open = (initial, options) => start(undefined, initial, options);
function otherTabSaves(values) {
  const { store, stop } = open();
  store.setAll(values);
  stop();
}

it("takes another tab's write as a commit that is no undo step, and does not echo it", () => {
  const { store, flush } = open();
  const metas = [];
  store.onCommit(({ meta }) => metas.push(meta));
  otherTabSaves({ a: 1 });
  const setItem = vi.spyOn(Storage.prototype, 'setItem');
  notify('app._state.a');
  flush();
  expect([store.get(), metas]).toEqual([{ a: 1 }, [{ type: 'persist/sync', history: false }]]);
  expect(setItem).not.toHaveBeenCalled();
});

it('keeps the identity of what the other tab did not change', () => {
  otherTabSaves({ rows: [{ at: new Date(1), tags: [] }, { n: 2 }], other: new Map() });
  const { store } = open();
  const before = store.get();
  otherTabSaves({ 'rows.1.n': 3 });
  notify('app._state.rows');
  expect(store.get('rows.1.n')).toBe(3);
  expect(store.get('rows.0')).toBe(before.rows[0]);
  expect(store.get('other')).toBe(before.other);
});

it("keeps an unsaved write beside the other tab's", () => {
  otherTabSaves({ user: { name: 'Ada', age: 36, town: 'London' } });
  const { store, flush } = open();
  store.setAll({ 'user.name': 'mine', 'user.town': 'mine' });
  otherTabSaves({ 'user.age': 37, 'user.town': 'theirs' });
  notify('app._state.user');
  flush();
  expect([store.get('user'), stored('user')]).toEqual(
    Array(2).fill({ name: 'mine', age: 37, town: 'mine' }),
  );
});

it('keeps its value when the other tab leaves corrupt text, and reports that once', () => {
  otherTabSaves({ a: 1 });
  const { store, codes } = open();
  localStorage.setItem('app._state.a', 'broken');
  notify('app._state.a');
  notify('app._state.a');
  expect([store.get(), codes()]).toEqual([{ a: 1 }, ['CORRUPT_DATA']]);
});

it('goes back to the defaults when the storage is cleared, and writes nothing back', () => {
  otherTabSaves({ a: 1, b: 2 });
  const { store, flush } = open({ a: 0, local: 0 }, { paths: ['a', 'b'] });
  store.set('local', 1);
  localStorage.clear();
  notify(null);
  flush();
  expect([store.get(), localStorage.length]).toStrictEqual([{ a: 0, local: 1 }, 0]);
});

describe("the tab's own localStorage.clear(), of which it gets no event", () => {
  function signedIn() {
    otherTabSaves({ user: { name: 'Ann', token: 'secret' }, theme: 'dark' });
    return open({ user: null, theme: 'light' });
  }

  it('keeps the state, and a later write is saved', async () => {
    const { store, flush } = signedIn();
    localStorage.clear();
    store.set('user', { name: 'Bob' });
    await flush();
    expect(store.get()).toEqual({ user: { name: 'Bob' }, theme: 'dark' });
    expect([stored('user'), stored('theme')]).toEqual([{ name: 'Bob' }, undefined]);
  });

  it('forgets an earlier write, and a later edit stores what it is made in', async () => {
    const { store, flush } = signedIn();
    store.set('user.seen', 1);
    localStorage.clear();
    await flush();
    expect([store.get('user.seen'), localStorage.length]).toEqual([1, 0]);
    store.set('user.name', 'Anne');
    await flush();
    expect(stored('user')).toEqual({ name: 'Anne', token: 'secret', seen: 1 });
  });

  it("turns out to be another tab's sign-out if the event comes after the save", async () => {
    const { store, flush } = signedIn();
    store.set('user.seen', 1);
    localStorage.clear();
    await flush();
    notify(null);
    expect([store.get(), localStorage.length]).toEqual([{ user: null, theme: 'light' }, 0]);
  });
});

it('ignores other keys, other storages, and everything after stop', () => {
  const { store, stop } = open();
  otherTabSaves({ a: 1 });
  notify('apple');
  notify('app._state.a', sessionStorage);
  expect(store.get()).toEqual({});
  stop();
  const getItem = vi.spyOn(Storage.prototype, 'getItem');
  notify('app._state.a');
  expect(getItem).not.toHaveBeenCalled();
});

it('finds an entry that both copies of the index have lost', () => {
  storageWith({ a: 1 }).data.forEach(
    (text, key) => /index/.test(key) || localStorage.setItem(key, text),
  );
  expect(open().store.get()).toEqual({ a: 1 });
});

it('saves when the page is hidden', () => {
  open().store.set('a', 1);
  vi.spyOn(document, 'visibilityState', 'get').mockReturnValue('hidden');
  document.dispatchEvent(new Event('visibilitychange'));
  expect(stored('a')).toBe(1);
});

it('saves when the page is frozen, and catches up when it runs again', () => {
  const { store } = open();
  store.set('a', 1);
  document.dispatchEvent(new Event('freeze'));
  expect(stored('a')).toBe(1);
  otherTabSaves({ a: 2 });
  document.dispatchEvent(new Event('resume'));
  expect(store.get('a')).toBe(2);
});

it('saves at once while the page is being left, and catches up on its return', () => {
  const { store } = open();
  store.set('a', 1);
  dispatchEvent(new Event('pagehide'));
  expect(stored('a')).toBe(1);
  store.set('a', 2);
  expect(stored('a')).toBe(2);
  otherTabSaves({ a: 3 });
  dispatchEvent(new PageTransitionEvent('pageshow', { persisted: true }));
  expect(store.get('a')).toBe(3);
  store.set('a', 4);
  expect(stored('a')).toBe(3);
});
