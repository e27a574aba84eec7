import { afterEach, describe, expect, it, vi } from 'vitest';
import { limitTo, memoryStorage, reopen, sizeOf, slow, start, storageWith } from './storages';

afterEach(() => vi.useRealTimers());

describe('a commit that cannot be saved', () => {
  it('is not saved in part, and holds back only the commits that share an entry with it', async () => {
    const item = 'x'.repeat(2000);
    const storage = storageWith({ inbox: ['first'], archive: [] });
    limitTo(storage, sizeOf(storage.contents()) + 1500);
    const { store, flush, status } = start(storage);
    store.setAll({ 'inbox.1': 'second', theme: 'light' });
    store.batch(() => [store.unset('inbox.0'), store.set('archive.0', item)]);
    store.set('inbox.1', 'third');
    store.set('theme', 'dark');
    await expect(flush()).rejects.toMatchObject({ code: 'SAVE_FAILED' });
    expect(reopen(storage)).toEqual({ inbox: ['first', 'second'], archive: [], theme: 'dark' });
    expect(status.get()).toMatchObject({ unsaved: true, error: { code: 'SAVE_FAILED' } });

    store.set('archive.0', 'short');
    await flush();
    expect(reopen(storage)).toEqual(store.get());
    expect(status.get()).toEqual({ loaded: true, unsaved: false, error: undefined });
  });

  it('is saved once a later commit has taken out what could not be stored', async () => {
    const storage = storageWith({ doc: { n: 0 } });
    const { store, flush } = start(storage);
    store.setAll({ 'doc.part': { call() {}, n: 1 }, theme: 'dark' });
    await expect(flush()).rejects.toMatchObject({ path: ['doc', 'part', 'call'] });
    expect(reopen(storage)).toEqual({ doc: { n: 0 }, theme: 'dark' });
    store.unset('doc.part.call');
    await flush();
    expect(reopen(storage)).toEqual({ doc: { n: 0, part: { n: 1 } }, theme: 'dark' });
  });

  it('is tried again, after longer and longer waits', () => {
    vi.useFakeTimers({ now: 0 });
    const storage = storageWith({ a: 0 });
    const { store } = start(storage);
    const tries = new Set();
    storage.before = () => Date.now() < 1500 && tries.add(Date.now()) && JSON.parse('down');
    store.set('a', 1);
    vi.advanceTimersByTime(2000);
    expect([[...tries], reopen(storage)]).toEqual([[100, 350, 850], { a: 1 }]);
  });
});

it('a write that was carried out though it threw is not saved twice', async () => {
  const storage = storageWith({ list: [] });
  const setItem = (key, text) => (
    storage.setItem(key, text),
    key.includes('_log') && JSON.parse('timeout')
  );
  const { store, flush } = start({ ...storage, setItem });
  store.insert('list.0', 'once');
  await flush();
  expect(reopen(storage)).toEqual({ list: ['once'] });
});

it('a flush inside a batch saves none of that batch', async () => {
  const storage = storageWith({ list: [1] });
  const [{ store, flush }, other] = [start(storage), start(storage)];
  other.store.insert('list.0', 0);
  other.flush();
  store.set('list.1', 2);
  let saved;
  const failing = () => {
    store.set('list.2', 'undone');
    saved = flush();
    throw new Error('undo');
  };
  expect(() => store.batch(failing)).toThrow('undo');
  await saved;
  expect([store.get(), reopen(storage)]).toEqual(Array(2).fill({ list: [0, 1, 2] }));
});

it('clear leaves all or nothing, wherever it is cut off', async () => {
  const storage = storageWith({ a: 1, b: 2 });
  const moments = [];
  storage.before = () => moments.push(storage.contents());
  await start(storage).clear();
  const outcomes = moments.map(memoryStorage).map((moment) => {
    const { store, stop } = start(moment);
    store.set('c', 3);
    stop();
    return JSON.stringify(reopen(moment));
  });
  expect([...new Set(outcomes)]).toEqual(['{"a":1,"b":2,"c":3}', '{"c":3}']);
});

describe('a save costs what changed', () => {
  const rows = Object.fromEntries(
    Array.from({ length: 500 }, (_, n) => [`r${n}`, { n, text: 'x'.repeat(40) }]),
  );

  it('writes little, and keeps the storage within twice the data, however many edits there are', () => {
    const storage = storageWith({ rows });
    const { store, flush } = start(storage);
    let [written, largest] = [0, 0];
    storage.before = (method, _, text) => (written += method === 'setItem' ? text.length : 0);
    for (let n = 0; n < 1000; n++) {
      store.set(['rows', `r${n % 500}`, 'n'], -n - 1);
      flush();
      if (n % 7 === 0) largest = Math.max(largest, sizeOf(storage.contents()));
    }
    const size = JSON.stringify(rows).length;
    expect(written / 1000).toBeLessThan(size / 30);
    expect(largest).toBeLessThan(2 * size);
    expect(reopen(storage)).toEqual(store.get());
  });

  it('drops what was deleted from the storage once the program is idle', () => {
    vi.useFakeTimers();
    const storage = storageWith({ doc: { rows, title: 'kept' } });
    start(storage).store.set('doc.rows', {});
    vi.advanceTimersByTime(5000);
    expect(sizeOf(storage.contents())).toBeLessThan(600);
    expect([reopen(storage), vi.getTimerCount()]).toEqual([
      { doc: { rows: {}, title: 'kept' } },
      0,
    ]);
  });
});

it('keys keep their order, in the log and once it is folded', () => {
  const storage = memoryStorage();
  const { store, flush, stop } = start(storage);
  for (const path of ['z', 'm.z', 'a', 'm.a', 'm.k']) {
    store.set(path, 1);
    flush();
  }
  store.unset('m.z');
  store.set('m.z', 2);
  for (const save of [flush, stop]) {
    save();
    expect(JSON.stringify(reopen(storage))).toBe('{"z":1,"m":{"a":1,"k":1,"z":2},"a":1}');
  }
});

it('an edit of a default stays right when the next release has other defaults', () => {
  const storage = storageWith({ 'ui.zoom': 2 }, { ui: { zoom: 1 } });
  const { store, flush } = start(storage, { ui: { zoom: 1, tabs: ['a', 'b'] } });
  store.unset('ui.tabs.0');
  flush();
  expect(reopen(storage, { ui: { tabs: ['x', 'y', 'z'] } })).toEqual({
    ui: { zoom: 2, tabs: ['b'] },
  });
});

describe('before slow storage has loaded', () => {
  const ann = { user: { name: 'Ann', token: 'secret' }, list: [1] };

  it('clear and reset sign the user out', async () => {
    const storage = storageWith(ann);
    const { store, clear, flush } = start(slow(storage), { user: null });
    clear();
    store.reset();
    await flush();
    expect([store.get(), storage.contents()]).toEqual([{ user: null }, {}]);
  });

  it.each([
    [{}, undefined],
    [{ user: null }, undefined],
    [{ user: { name: '' } }, undefined],
    [{}, ['user.name', 'user.token']],
  ])('a set wins whole, with the defaults %j and the paths %j', async (initial, paths) => {
    const storage = storageWith(ann);
    const { store, flush } = start(slow(storage), initial, { paths });
    store.set('user', { name: 'Bob' });
    await flush();
    expect([store.get('user'), reopen(storage).user]).toEqual(Array(2).fill({ name: 'Bob' }));
  });

  it('a push goes to the end of the stored list', async () => {
    const storage = storageWith(ann);
    const { store, flush } = start(slow(storage), { list: [] });
    store.dispatch('list', (list) => void list.push(2, 3));
    await flush();
    expect([store.get('list'), reopen(storage).list]).toEqual(Array(2).fill([1, 2, 3]));
  });
});
