import { createStore } from 'espalier';
import { persist } from 'espalier/persist';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { expectRefusal } from '../refusal';
import { memoryStorage, reopen, slow, start, storageWith } from './storages';

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

describe('loading', () => {
  it('has loaded synchronous storage when it returns, as one commit that is no undo step', () => {
    const storage = storageWith({ a: 1, b: new Date(5) });
    const store = createStore({ a: 0, c: 3 });
    const metas = [];
    store.onCommit(({ meta }) => metas.push(meta));
    persist(store, { key: 'app', storage }).stop();
    expect(store.get()).toEqual({ a: 1, b: new Date(5), c: 3 });
    expect(metas).toEqual([{ type: 'persist/load', history: false }]);
    expect(storage.writes).toEqual([]);
  });

  it('keeps the default of a field that a new release added, at any depth', () => {
    const storage = storageWith({ 'ui.font.size': 14, list: [1] }, { ui: { font: { size: 12 } } });
    expect(reopen(storage, { ui: { font: { size: 12, face: 'serif' } }, list: [7, 8] })).toEqual({
      ui: { font: { size: 14, face: 'serif' } },
      list: [1],
    });
  });

  it('leaves removed keys removed, restart after restart', () => {
    const defaults = { tip: 'hi', ui: { a: 1, b: { c: 2, d: 3 } } };
    const storage = memoryStorage();
    const first = start(storage, defaults);
    ['tip', 'ui.a', 'ui.b.c'].forEach((path) => first.store.unset(path));
    first.stop();
    const second = start(storage, defaults);
    second.store.set('ui.b.d', 4);
    second.stop();
    expect(reopen(storage, { ...defaults, ui: { ...defaults.ui, e: 5 } })).toStrictEqual({
      ui: { b: { d: 4 }, e: 5 },
    });
  });

  it('keeps a key removed when the same store is persisted a second time', () => {
    const defaults = { ui: { a: 1, b: 2 } };
    const storage = storageWith({ ui: { b: 2 } }, defaults);
    const { store, stop } = start(storage, defaults);
    stop();
    const again = persist(store, { key: 'app', storage });
    store.set('ui.b', 3);
    again.stop();
    expect(reopen(storage, defaults)).toStrictEqual({ ui: { b: 3 } });
  });

  it('keeps a removed key removed where only its parent is persisted later', () => {
    const defaults = { ui: { a: 1, b: 2 } };
    const storage = storageWith({ ui: {} }, defaults, { paths: ['ui.a'] });
    expect(reopen(storage, defaults)).toStrictEqual({ ui: { b: 2 } });
  });

  it('loads the rest and goes on saving if the store refuses a stored path', () => {
    const storage = storageWith({ a: 1, 'b.c': 2 });
    const { store, flush, codes } = start(storage, { b: 5 }, { paths: ['a', 'b.c'] });
    expect(store.get()).toEqual({ a: 1, b: 5 });
    store.set('a', 3);
    flush();
    expect([codes(), reopen(storage)]).toEqual([['NOT_A_CONTAINER'], { a: 3, b: { c: 2 } }]);
  });

  it('tells a stored -0 from a default 0, at any depth', () => {
    const stored = { n: -0, at: { x: -0 }, list: [-0], map: new Map([['k', -0]]) };
    const defaults = { n: 0, at: { x: 0 }, list: [0], map: new Map([['k', 0]]) };
    expect(reopen(storageWith(stored), defaults)).toEqual(stored);
  });

  it('tells a key that holds undefined from one that is gone', () => {
    const storage = storageWith({ a: undefined }, { a: 1 });
    expect(reopen(storage, { a: 1 })).toStrictEqual({ a: undefined });
  });

  it('brings back top-level keys of any spelling, as data', () => {
    const keys = ['', '.', 'a.b', '%2e', '@corrupt1', 'index1', '0', '*', 'é😀', 'constructor'];
    const state = Object.fromEntries([...keys, '__proto__'].map((key) => [key, { key }]));
    const storage = memoryStorage();
    const { store, stop } = start(storage);
    store.reset(state);
    stop();
    const loaded = reopen(storage);
    expect(Object.entries(loaded).sort()).toEqual(Object.entries(state).sort());
    expect(Object.getPrototypeOf(loaded)).toBe(Object.prototype);
  });

  it('pollutes nothing with a stored __proto__ key', () => {
    const evil = '{"__proto__":{"polluted":true}}';
    const storage = memoryStorage({
      'app@index1': '[".a",".__proto__.polluted",".constructor.prototype.polluted"]',
      'app@.a': `{"version":0,"value":${evil},"removed":{"__proto__":{"toString":true}}}`,
      'app@.__proto__.polluted': '{"version":0,"value":true}',
      'app@.constructor.prototype.polluted': '{"version":0,"value":true}',
    });
    const state = reopen(storage, { a: { b: 1 } });
    expect([{}.polluted, state.polluted, state.a.polluted]).toEqual(Array(3).fill(undefined));
    expect(Object.keys(state.a).sort()).toEqual(['__proto__', 'b']);
  });

  it.each([
    [[1], [1, 2]],
    [0, 5],
    [null, { a: 1 }],
  ])('keeps a root like %j', (initial, next) => {
    const storage = memoryStorage();
    const { store, stop } = start(storage, initial);
    store.reset(next);
    stop();
    expect(reopen(storage, initial)).toEqual(next);
  });

  it('goes on saving after a listener throws at what was loaded', async () => {
    const storage = storageWith({ a: 1 });
    const store = createStore({});
    const thrown = new Error('listener');
    store.subscribe('a', () => {
      throw thrown;
    });
    const onError = vi.fn();
    const { flush } = persist(store, { key: 'app', storage, onError });
    store.set('b', 2);
    await flush();
    expect(onError.mock.calls).toMatchObject([[{ code: 'LISTENERS_FAILED', errors: [thrown] }]]);
    expect(reopen(storage)).toEqual({ a: 1, b: 2 });
  });

  it('saves what a listener writes in answer to the load, even under the same meta', () => {
    const storage = storageWith({ a: 1 });
    const store = createStore({});
    store.subscribe('a', (a, _, meta) => store.set('b', a + 1, { meta }));
    persist(store, { key: 'app', storage }).stop();
    expect(reopen(storage)).toEqual({ a: 1, b: 2 });
  });

  it('saves what was written before persist, unless the storage has that key', () => {
    const storage = storageWith({ a: 'stored' });
    const store = createStore({});
    store.setAll({ a: 'earlier', b: 'earlier' });
    persist(store, { key: 'app', storage }).stop();
    expect(reopen(storage)).toEqual({ a: 'stored', b: 'earlier' });
  });
});

describe('paths', () => {
  it('keeps only what they name, whether the write was above, at or below them', () => {
    const options = { paths: ['user.name', 'list', 'list[0]', ['a.b']] };
    const storage = storageWith(
      { user: { name: 'Ada', token: 'secret' }, 'list.0': 1, '["a.b"]': 2, c: 3 },
      { list: [] },
      options,
    );
    expect(JSON.stringify(storage.contents())).not.toContain('secret');
    expect(reopen(storage)).toEqual({ user: { name: 'Ada' }, list: [1], 'a.b': 2 });
  });

  it('neither loads nor deletes what an earlier release kept at other paths', () => {
    const storage = storageWith({ a: 1, b: 2 });
    const { store, stop } = start(storage, {}, { paths: ['a'] });
    expect(store.get()).toEqual({ a: 1 });
    store.set('a', 3);
    stop();
    expect(reopen(storage)).toEqual({ a: 3, b: 2 });
  });

  it('loses nothing when they narrow and widen again', () => {
    const storage = storageWith({ user: { name: 'Ada', age: 36, town: 'London' } });
    const narrow = start(storage, {}, { paths: ['user.name', 'user.age'] });
    expect(narrow.store.get()).toEqual({ user: { name: 'Ada', age: 36 } });
    narrow.store.set('user.name', 'Grace');
    narrow.store.unset('user.age');
    narrow.stop();
    const wide = start(storage);
    expect(wide.store.get()).toStrictEqual({ user: { name: 'Grace', town: 'London' } });
    wide.store.set('user.name', 'Edith');
    wide.stop();
    expect(reopen(storage)).toStrictEqual({ user: { name: 'Edith', town: 'London' } });
  });

  it('follows an array item that another one moves into', () => {
    const options = { paths: ['list.1'] };
    const storage = memoryStorage();
    const { store, stop } = start(storage, { list: ['a', 'b', 'c'] }, options);
    store.unset('list.0');
    stop();
    expect(reopen(storage, { list: ['a', 'b', 'c'] }, options).list).toEqual(['a', 'c', 'c']);
  });
});

describe('saving', () => {
  it('saves once per delay, even under constant writes', () => {
    vi.useFakeTimers();
    const storage = storageWith({ n: 0 });
    const { store } = start(storage);
    for (let n = 1; n <= 25; n++) {
      store.set('n', n, { silent: true });
      vi.advanceTimersByTime(10);
    }
    expect(storage.writes.filter((key) => !key.includes('_index'))).toHaveLength(2);
    expect(reopen(storage)).toEqual({ n: 20 });
  });

  it('serializes only the entry that changed, even after a write to the root', () => {
    const stringify = vi.fn(JSON.stringify);
    const serializer = { stringify, parse: JSON.parse };
    const { store, flush } = start(storageWith({ documents: ['big'] }), {}, { serializer });
    store.dispatch('', (state) => void (state.theme = 'dark'));
    flush();
    expect(stringify.mock.calls.map(([{ value }]) => value.values)).toEqual([[{ theme: 'dark' }]]);
  });

  it('reads nothing from the store or the storage during a write', () => {
    const storage = memoryStorage();
    const { store } = start(storage, { rows: [1] });
    const spies = [vi.spyOn(store, 'get'), vi.spyOn(storage, 'before')];
    store.set('rows.0', 2);
    expect(spies.map((spy) => spy.mock.calls)).toEqual([[], []]);
  });

  it('leaves no trace of a removed key that has no default', () => {
    const storage = storageWith({ secret: 1, other: 2 });
    const { store, flush } = start(storage);
    store.reset({ other: 2 });
    flush();
    expect(JSON.stringify(storage.contents())).not.toContain('secret');
  });

  it('has saved to synchronous storage when flush returns, also inside a listener', () => {
    const storage = memoryStorage();
    const { store, flush } = start(storage);
    let found;
    store.subscribe('a', () => {
      flush();
      found = reopen(storage);
    });
    store.set('a', 1);
    expect(found).toEqual({ a: 1 });
  });

  it('saves the writes before stop, and none after it', async () => {
    const storage = storageWith({ user: { name: 'Ada' } });
    const { store, stop, flush } = start(slow(storage));
    store.set('user.age', 36);
    stop();
    store.set('user.age', 99);
    await flush();
    expect(reopen(storage)).toEqual({ user: { name: 'Ada', age: 36 } });
    expect(store.get()).toEqual({ user: { age: 99 } });
  });
});

describe('clear', () => {
  it('deletes all of its own items, backups too, and keeps the state', async () => {
    const storage = storageWith({ a: 1, b: 2 });
    storage.data.set('app._state.a', 'broken').set('apple', 'kept');
    const { store, flush, clear } = start(storage);
    store.set('a', 3);
    flush();
    store.set('unsaved', 4);
    await clear();
    await flush();
    expect(storage.contents()).toEqual({ apple: 'kept' });
    expect(store.get()).toEqual({ a: 3, b: 2, unsaved: 4 });
  });

  it('keeps a write that is made while slow storage is being cleared', async () => {
    const storage = storageWith({ a: 1 });
    const { store, ready, flush, clear } = start(slow(storage));
    await ready;
    store.set('b', 2);
    flush();
    clear();
    store.set('c', 3);
    await flush();
    expect(reopen(storage)).toEqual({ c: 3 });
  });

  it('does not save again what a load before it brought in', async () => {
    const storage = storageWith({ a: 1 });
    const { flush, clear } = start(slow(storage));
    await clear();
    await flush();
    expect(storage.contents()).toEqual({});
  });

  it('saves the next write whole after the storage was emptied behind its back', () => {
    const storage = storageWith({ a: { x: 1 }, b: 2 }, {}, { version: 3 });
    const { store, flush } = start(storage, {}, { version: 3 });
    storage.data.clear();
    store.set('a.y', 2);
    flush();
    expect(reopen(storage, {}, { version: 3 })).toEqual({ a: { x: 1, y: 2 } });
  });
});

describe('arguments', () => {
  it.each([
    undefined,
    {},
    { key: '' },
    ...[
      { storage: 'cookie' },
      { storage: null },
      { storage: { getItem() {} } },
      { paths: 'a' },
      { version: '1' },
      { version: 1.5 },
      { delay: -1 },
      { delay: Infinity },
      { migrate: {} },
      { serializer: {} },
      { onError: 1 },
    ].map((options) => ({ key: 'app', ...options })),
  ])('refuses the options %j', (options) => {
    expectRefusal('INVALID_ARGUMENT', () => persist(createStore(), options));
  });

  it('refuses what is no store, and a malformed path', () => {
    expectRefusal('INVALID_ARGUMENT', () => persist(undefined, { key: 'app' }));
    expectRefusal('INVALID_PATH', () => persist(createStore(), { key: 'app', paths: ['a..b'] }));
  });
});
