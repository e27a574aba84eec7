import { readFileSync } from 'node:fs';
import { describe, expect, it, vi } from 'vitest';
import { memoryStorage, reopen, slow, start, storageWith } from './storages';

const OLD = { colour: 'red', count: 1, notes: ['same'] };
const NEW = { theme: 'red', count: 10, notes: ['same'] };
const migrate = ({ colour, count, ...rest }) => ({ ...rest, theme: colour, count: count * 10 });
const v2 = { version: 2, migrate };
const oldStorage = () => storageWith(OLD, {}, { version: 1 });

describe('migrate', () => {
  it('runs once, on what was stored, and its result is laid over the defaults', () => {
    const storage = oldStorage();
    const spy = vi.fn(migrate);
    const options = { version: 2, migrate: spy };
    expect(start(storage, { added: 1 }, options).store.get()).toEqual({ ...NEW, added: 1 });
    expect(reopen(storage, {}, options)).toEqual(NEW);
    expect(spy.mock.calls).toEqual([[OLD, 1]]);
    expect(storage.writes).not.toContain('app._state.notes');
  });

  it('does not run on an empty storage', () => {
    const spy = vi.fn();
    expect(start(memoryStorage(), {}, { version: 2, migrate: spy }).errors).toEqual([]);
    expect(spy).not.toHaveBeenCalled();
  });

  it('may mutate and be asynchronous, and has been saved when ready resolves', async () => {
    const storage = oldStorage();
    const push = async (state) => (state.notes.push('more'), state);
    await start(slow(storage), {}, { version: 2, migrate: push }).ready;
    expect(reopen(storage, {}, { version: 2 }).notes).toEqual(['same', 'more']);
  });

  it('sees entries that paths no longer names', () => {
    expect(reopen(oldStorage(), {}, { ...v2, paths: ['theme'] })).toEqual({ theme: 'red' });
  });

  it('takes a root that is no object', () => {
    const storage = storageWith({ 0: 'a' }, []);
    const options = { version: 1, migrate: (list) => [...list, 'b'] };
    expect(reopen(storage, [], options)).toEqual(['a', 'b']);
  });

  it('leaves removed keys removed', () => {
    const defaults = { tip: 'hi', ui: { a: 1, b: 2 } };
    const storage = memoryStorage();
    const { store, stop } = start(storage, defaults);
    store.reset({ ui: { b: 2 } });
    stop();
    start(storage, defaults, { version: 1, migrate: () => ({ ui: { b: 3 } }) });
    expect(reopen(storage, defaults, { version: 1 })).toStrictEqual({ ui: { b: 3 } });
  });
});

describe('stored data is left untouched', () => {
  it.each([
    ['migrate throws', 'MIGRATION_FAILED', { version: 2, migrate: () => JSON.parse('') }],
    ['migrate rejects', 'MIGRATION_FAILED', { version: 2, migrate: () => Promise.reject() }],
    ['migrate returns nothing', 'MIGRATION_FAILED', { version: 2, migrate() {} }],
    ['migrate returns a function', 'MIGRATION_FAILED', { version: 2, migrate: () => ({ a() {} }) }],
    ['migrate is missing', 'MIGRATION_FAILED', { version: 2 }],
    ['its version is newer', 'NEWER_VERSION', { version: 0 }],
    ['its format is newer', 'NEWER_VERSION', { version: 1 }, '{"format":3}'],
  ])('when %s', async (_, code, options, header) => {
    const storage = oldStorage();
    if (header) storage.data.set('app', header);
    const { store, flush, codes } = start(storage, { count: 0 }, options);
    store.set('theme', 'dark');
    await expect(flush()).rejects.toMatchObject({ code });
    expect([codes(), storage.writes]).toEqual([[code], []]);
    expect(store.get()).toEqual({ count: 0, theme: 'dark' });
  });

  it('when a newer release has migrated it since this one loaded', async () => {
    const storage = oldStorage();
    const old = start(storage, {}, { version: 1 });
    start(storage, {}, v2);
    old.store.set('count', 2);
    await expect(old.flush()).rejects.toMatchObject({ code: 'NEWER_VERSION' });
    expect(reopen(storage, {}, v2)).toEqual(NEW);
  });
});

describe('a migration is all or nothing', () => {
  it('whichever call is the last before a kill', () => {
    const storage = oldStorage();
    const moments = [];
    storage.before = () => moments.push(memoryStorage(storage.contents()));
    start(storage, {}, v2);
    const seenByOldRelease = new Set();
    for (const moment of moments) {
      const old = start(memoryStorage(moment.contents()), {}, { version: 1 });
      expect(old.store.get()).toEqual(old.errors.length ? {} : OLD);
      seenByOldRelease.add(old.codes()[0]);
      const { store, stop, errors } = start(moment, {}, v2);
      expect([store.get(), errors]).toEqual([NEW, []]);
      store.set('theme', 'blue');
      stop();
      expect(reopen(moment, {}, v2)).toEqual({ ...NEW, theme: 'blue' });
      expect(moment.data.get('app')).toBe('{"format":2,"version":2,"only":true}');
    }
    expect([...seenByOldRelease]).toEqual([undefined, 'NEWER_VERSION']);
  });

  it('when there is no room for it at first', async () => {
    const storage = oldStorage();
    storage.before = (method) => method === 'setItem' && JSON.parse('full');
    const { store, flush, codes } = start(storage, {}, v2);
    expect([store.get(), codes(), storage.writes]).toEqual([NEW, ['SAVE_FAILED'], []]);
    storage.before = () => {};
    store.set('theme', 'blue');
    await flush();
    expect(reopen(storage, {}, { version: 2 })).toEqual({ ...NEW, theme: 'blue' });
  });

  it('and happens once, whenever another writer migrates during a slow load', async () => {
    for (let moment = 0; moment < 10; moment++) {
      const storage = oldStorage();
      let calls = 0;
      const wait = async () => calls++ === moment && start(storage, {}, v2);
      const { store, flush } = start(slow(storage, wait), {}, v2);
      await flush();
      expect([store.get(), reopen(storage, {}, v2)]).toEqual([NEW, NEW]);
    }
  });

  it('and covers what an older release saved after this one found nothing', () => {
    const storage = memoryStorage();
    const { store, flush } = start(storage, {}, v2);
    oldStorage().data.forEach((text, key) => storage.data.set(key, text));
    store.set('mine', 1);
    flush();
    expect(reopen(storage, {}, { version: 2 })).toEqual({ ...NEW, mine: 1 });
  });
});

describe('format 1', () => {
  // Users have data like this on their disks. Add fixtures for new formats; never edit this one.
  const sample = JSON.parse(readFileSync('test/persist/fixtures/format-1.json', 'utf8'));
  const defaults = { tip: 'hello', ui: { sidebar: true, zoom: 1 } };
  const state = {
    ui: { zoom: 2 },
    'a.b@c%': { $: '</script>' },
    kinds: [new Date(0), new Map([['k', new Set([1n])]]), undefined, NaN, -Infinity, -0],
  };

  it('opens', () => {
    expect(reopen(memoryStorage(sample.saved), defaults, { version: 3 })).toStrictEqual(state);
  });

  it('opens in the middle of a migration', () => {
    expect(reopen(memoryStorage(sample.migrating), {}, { version: 2 })).toStrictEqual(NEW);
  });
});
