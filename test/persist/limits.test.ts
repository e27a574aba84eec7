// Storages that take less than they say, logs that would grow, and stored numbers that are absurd.
import { afterEach, describe, expect, it, vi } from 'vitest';
import { sharedStorage } from './shared-storage';
import { memoryStorage, reopen, start, storageWith } from './storages';

afterEach(() => vi.useRealTimers());

describe('a storage that drops items over 4 kB without a word', () => {
  function cookies() {
    const storage = memoryStorage();
    const { setItem } = storage;
    return {
      ...storage,
      setItem: (key, text) => encodeURIComponent(text).length <= 4096 && setItem(key, text),
    };
  }

  it('keeps the records of a page that it has dropped, and that is reported once', async () => {
    const storage = cookies();
    const { store, flush, stop, codes } = start(storage, { list: [] });
    for (let n = 0; n < 70; n++) {
      store.insert(['list', n], 'купить молоко');
      await flush();
    }
    stop();
    expect([reopen(storage).list.length, codes()]).toEqual([70, ['SAVE_FAILED']]);
  });

  it('has a save fail that it drops', async () => {
    const storage = cookies();
    const { store, flush } = start(storage);
    store.set('text', 'x'.repeat(5000));
    await expect(flush()).rejects.toMatchObject({ code: 'SAVE_FAILED', path: ['text'] });
  });
});

it.each(['app._state.big', 'app'])('clear works though getItem throws for %s', async (id) => {
  const storage = storageWith({ big: 1, small: 2 });
  storage.before = (method, key) => {
    if (method === 'getItem' && key === id && storage.data.has(id)) throw new Error('Row too big');
  };
  const { clear, codes } = start(storage);
  await clear();
  expect([codes(), storage.contents()]).toEqual([['LOAD_FAILED'], {}]);
});

it.each([
  ['is killed after two seconds', 0, 2000],
  ['follows one whose clock was a year ahead', 365 * 864e5, 2800],
])('Web Storage keeps few keys when each visit writes once and %s', async (_, error, length) => {
  vi.useFakeTimers({ now: 1e12 + error });
  let shared = sharedStorage({ lag: 1, random: () => 1 });
  for (let visits = 0; visits < 100; visits++) {
    const [storage, line] = shared.connect();
    const { store, stop } = start(storage);
    store.set('visits', visits);
    await vi.advanceTimersByTimeAsync(length);
    line.callsLeft = 0;
    stop();
    if (visits) continue;
    const items = Object.entries(shared.contents());
    vi.setSystemTime(1e12);
    shared = sharedStorage({ lag: 1, random: () => 1 });
    for (const item of items) shared.connect()[0].setItem(...item);
    vi.advanceTimersByTime(1);
  }
  expect(Object.keys(shared.contents()).length).toBeLessThan(25);
  expect(reopen(memoryStorage(shared.contents()))).toEqual({ visits: 99 });
});

it('a write starts a save again whose timer will never fire', async () => {
  const storage = memoryStorage();
  const { store, status } = start(storage);
  vi.useFakeTimers({ now: 0 });
  store.set('a', 1);
  vi.useRealTimers();
  store.set('b', 2);
  await expect.poll(() => status.get().unsaved).toBe(false);
  expect(reopen(storage)).toEqual({ a: 1, b: 2 });
});

describe('what is stored is refused, and the rest works', () => {
  it('when a page has a time that no later save could pass', () => {
    const storage = storageWith({ a: 1, b: 2 });
    const page = { ...JSON.parse(storage.data.get('app._state.a')), time: 2 ** 53 - 1 };
    storage.data.set('app._state.a', JSON.stringify(page));
    const { store, stop, errors } = start(storage);
    store.set('b', 3);
    stop();
    expect(errors).toMatchObject([
      { code: 'CORRUPT_DATA', message: expect.stringContaining('"time"') },
    ]);
    expect(reopen(storage)).toEqual({ b: 3 });
  });

  it('when two records move an item that the array does not have', () => {
    const storage = storageWith({ list: [1, 2, 3] });
    const edits = [{ op: 'move', path: ['list'], from: [16_777_000], to: [0] }];
    const catalog = JSON.parse(storage.data.get('app._index1'));
    for (const writer of ['aaaaaaaa', 'bbbbbbbb']) {
      catalog.writers[writer] = [1, 0, 0];
      const record = { version: 0, time: Date.now() + 5, seen: {}, edits };
      storage.data.set(`app._log.${writer}.1`, JSON.stringify(record));
    }
    storage.data.set('app._index1', JSON.stringify(catalog));
    const { store, stop } = start(storage);
    store.insert('list.3', 4);
    stop();
    expect(reopen(storage).list.sort()).toEqual([1, 2, 3, 4]);
  });

  it('when a top-level key is very long', async () => {
    const storage = memoryStorage();
    const { store, flush } = start(storage);
    store.reset({ ['é'.repeat(2e7)]: 1, a: 2 });
    await expect(flush()).rejects.toMatchObject({ code: 'NOT_SERIALIZABLE' });
    expect(reopen(storage)).toEqual({ a: 2 });
  });
});
