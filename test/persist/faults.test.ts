import { createStore, StoreError } from 'espalier';
import { persist } from 'espalier/persist';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { memoryStorage, reopen, slow, start, storageWith } from './storages';

afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllGlobals();
  vi.restoreAllMocks();
});

const full = new Error('quota');
const failing =
  (failed, pattern = /^/) =>
  (method, key) => {
    if (method === failed && pattern.test(key)) throw full;
  };

describe.each([
  ['synchronous', (storage) => storage],
  ['asynchronous', slow],
])('with %s storage', (_, wrap) => {
  it('a failed save keeps the earlier one, and flush rejects until a save works', async () => {
    const storage = storageWith({ a: 1 });
    const { store, flush, errors } = start(wrap(storage));
    storage.before = failing('setItem');
    store.set('a', 2);
    await expect(flush()).rejects.toMatchObject({ code: 'SAVE_FAILED', path: ['a'], cause: full });
    await expect(flush()).rejects.toBeInstanceOf(StoreError);
    expect([reopen(storage), store.get(), errors.length]).toEqual([{ a: 1 }, { a: 2 }, 1]);
    storage.before = () => {};
    await flush();
    expect(reopen(storage)).toEqual({ a: 2 });
  });

  it('whichever call of a save fails, the next write saves everything', async () => {
    for (let failAt = 0, calls = Infinity; failAt < calls; failAt++) {
      const storage = storageWith({ gone: 1 });
      const { store, ready, flush } = start(wrap(storage));
      await ready;
      calls = 0;
      storage.before = () => {
        if (calls++ === failAt) throw full;
      };
      store.reset({ a: 1, b: 2 });
      await flush().catch(() => {});
      if (failAt < calls) calls = Infinity;
      store.set('c', 3);
      storage.before = () => {};
      await flush();
      expect(reopen(storage)).toEqual({ a: 1, b: 2, c: 3 });
    }
  });

  it('when loading fails, nothing is saved until clear', async () => {
    const storage = storageWith({ a: 1 });
    storage.before = failing('getItem', /\.a$/);
    const { store, ready, flush, clear, codes } = start(wrap(storage));
    await ready;
    storage.before = () => {};
    store.set('a', 2);
    await expect(flush()).rejects.toMatchObject({ code: 'LOAD_FAILED', cause: full });
    expect([codes(), storage.writes, store.get()]).toEqual([['LOAD_FAILED'], [], { a: 2 }]);
    await clear();
    store.set('b', 3);
    await flush();
    expect(reopen(storage)).toEqual({ b: 3 });
  });

  it('a failed clear rejects and is reported', async () => {
    const storage = storageWith({ a: 1 });
    const { clear, codes } = start(wrap(storage));
    storage.before = failing('removeItem');
    await expect(clear()).rejects.toMatchObject({ code: 'SAVE_FAILED' });
    expect(codes()).toEqual(['SAVE_FAILED']);
  });
});

describe('a full storage', () => {
  it('takes the entries that fit, and recovers when the user makes room', async () => {
    const storage = storageWith({ big: 'x'.repeat(100) });
    const size = (contents) => JSON.stringify(contents).length;
    const quota = size(storage.contents());
    storage.before = (method, key, text) => {
      if (method === 'setItem' && size({ ...storage.contents(), [key]: text }) > quota) throw full;
    };
    const { store, flush } = start(storage);
    store.set('more', 1);
    await expect(flush()).rejects.toMatchObject({ code: 'SAVE_FAILED' });
    store.set('big', '');
    await flush();
    expect(reopen(storage)).toEqual({ big: '', more: 1 });
  });

  it('does not loop when onError writes the error to the store', () => {
    vi.useFakeTimers();
    const storage = memoryStorage();
    storage.before = failing('setItem');
    const { store } = start(storage, {}, { onError: ({ code }) => store.set('error', { code }) });
    store.set('a', 1);
    vi.advanceTimersByTime(10_000);
    expect([store.get('error.code'), vi.getTimerCount()]).toEqual(['SAVE_FAILED', 0]);
  });
});

describe('what cannot be serialized', () => {
  it('is named by its path; its last good save stays, and other entries are saved', async () => {
    const storage = storageWith({ user: { name: 'Ada' } });
    const { store, flush, errors } = start(storage);
    store.set('user.greet', () => {});
    store.set('theme', 'dark');
    await expect(flush()).rejects.toMatchObject({
      code: 'NOT_SERIALIZABLE',
      path: ['user', 'greet'],
    });
    expect(errors[0].message).toContain('"user.greet"');
    expect(reopen(storage)).toEqual({ user: { name: 'Ada' }, theme: 'dark' });
    store.set('user.greet', 'hello');
    await flush();
    expect(reopen(storage).user.greet).toBe('hello');
  });

  it('includes a cycle that the defaults have too', async () => {
    const cycle = () => {
      const node = {};
      return (node.self = node);
    };
    const { store, flush } = start(memoryStorage(), { a: cycle() });
    store.set('a', cycle());
    await expect(flush()).rejects.toMatchObject({ code: 'NOT_SERIALIZABLE', path: ['a', 'self'] });
  });

  it.each([JSON.stringify, () => undefined])(
    'includes what a serializer fails on',
    async (stringify) => {
      const { store, flush } = start(
        memoryStorage(),
        {},
        { serializer: { stringify, parse: JSON.parse } },
      );
      store.set('a', 1n);
      await expect(flush()).rejects.toMatchObject({ code: 'NOT_SERIALIZABLE', path: ['a'] });
    },
  );

  it('includes a root that stops being an object', async () => {
    const storage = storageWith({ a: 1 });
    const { store, flush } = start(storage);
    store.reset(null);
    await expect(flush()).rejects.toMatchObject({ code: 'NOT_SERIALIZABLE' });
    expect(reopen(storage)).toEqual({ a: 1 });
  });
});

describe('corrupt text', () => {
  const texts = ['', '{"version":0,"val', 'null', '5', '{"value":1}', '{"version":0,"vaule":1}'];
  it.each(texts)('%j spoils only its entry, and is backed up before it is replaced', (text) => {
    const storage = storageWith({ a: 1, b: 2 });
    storage.data.set('app._state.a', text);
    const { store, flush, codes } = start(storage, { a: 0 });
    expect([store.get(), codes(), storage.writes]).toEqual([{ a: 0, b: 2 }, ['CORRUPT_DATA'], []]);
    store.set('a', 3);
    flush();
    const writes = storage.writes.filter((key) => key.includes('_state'));
    expect(writes).toEqual(['app._state.a._corrupt1', 'app._state.a']);
    expect(storage.data.get('app._state.a._corrupt1')).toBe(text);
  });

  it('does not replace an earlier backup', () => {
    const storage = storageWith({ a: 1 });
    for (const text of ['first', 'second', 'first']) {
      storage.data.set('app._state.a', text);
      const { store, stop } = start(storage);
      store.set('a', 2);
      stop();
    }
    expect([1, 2, 3].map((n) => storage.data.get(`app._state.a._corrupt${n}`))).toEqual([
      'first',
      'second',
      undefined,
    ]);
  });

  it('stays where it is while its backup cannot be written', async () => {
    const storage = memoryStorage({ 'app._state.a': 'broken' });
    storage.before = failing('setItem', /corrupt/);
    const { store, flush } = start(storage, { a: 0 });
    store.set('a', 1);
    await flush();
    expect([storage.data.get('app._state.a'), reopen(storage)]).toEqual(['broken', { a: 1 }]);
  });

  it.each(['app', 'app._index1', 'app._index2'])('in %s loses no entry, and is mended', (id) => {
    const options = { version: 2, migrate: () => ({ migrated: 'wrongly' }) };
    const storage = storageWith({ a: 1 }, {}, options);
    storage.data.set(id, '{"someone":"else"}');
    const { store, flush, codes } = start(storage, {}, options);
    store.set('b', 2);
    flush();
    expect([codes(), storage.data.get(`${id}._corrupt1`)]).toEqual([
      ['CORRUPT_DATA'],
      '{"someone":"else"}',
    ]);
    const next = start(storage, {}, options);
    expect([next.store.get(), next.errors]).toEqual([{ a: 1, b: 2 }, []]);
  });
});

describe('Web Storage', () => {
  const define = (get) => {
    vi.stubGlobal('localStorage', undefined);
    Object.defineProperty(globalThis, 'localStorage', { get, configurable: true });
  };

  it.each([
    [
      'blocked',
      () => {
        throw new Error('denied');
      },
    ],
    ['turned off', () => null],
  ])('that is %s is reported once', async (_, get) => {
    vi.stubGlobal('document', {});
    define(get);
    const { store, ready, flush, codes } = start('local');
    await ready;
    store.set('a', 1);
    await expect(flush()).rejects.toMatchObject({ code: 'STORAGE_UNAVAILABLE' });
    expect([codes(), store.get()]).toEqual([['STORAGE_UNAVAILABLE'], { a: 1 }]);
  });

  it.each(['local', 'session'])('%s is quietly left out on a server', async (kind) => {
    vi.useFakeTimers();
    const { store, ready, flush, clear, errors } = start(kind);
    store.set('a', 1);
    await Promise.all([ready, flush(), clear()]);
    expect([errors, vi.getTimerCount()]).toEqual([[], 0]);
  });

  it("of a server's own, which all requests would share, is not touched", () => {
    const get = vi.fn(memoryStorage);
    vi.stubGlobal('Storage', class {});
    define(get);
    start('local');
    expect(get).not.toHaveBeenCalled();
  });
});

describe('reporting', () => {
  const corrupt = () => memoryStorage({ app: 'broken' });

  it('goes to console.error by default', () => {
    const logged = vi.spyOn(console, 'error').mockImplementation(() => {});
    persist(createStore(), { key: 'app', storage: corrupt() }).stop();
    expect(logged.mock.calls).toEqual([[expect.any(StoreError)]]);
  });

  it('outlasts an onError that throws', () => {
    const logged = vi.spyOn(console, 'error').mockImplementation(() => {});
    const storage = corrupt();
    const { store, flush } = start(
      storage,
      {},
      {
        onError: () => {
          throw full;
        },
      },
    );
    store.set('a', 1);
    flush();
    expect([logged.mock.calls, reopen(storage)]).toEqual([[[full]], { a: 1 }]);
  });
});

it('a value that cannot be serialized holds back its own entry, and no other in its commit', async () => {
  class User {}
  const storage = storageWith({ user: { name: 'Ada' } });
  const { store, flush, codes } = start(storage);
  store.setAll({ user: new User(), todos: ['a'] });
  store.insert('todos.1', 'b');
  store.batch(() => [store.insert('todos.2', 'c'), store.set('theme', 'dark')]);
  await expect(flush()).rejects.toMatchObject({ code: 'NOT_SERIALIZABLE', path: ['user'] });
  expect([reopen(storage), codes()]).toEqual([
    { user: { name: 'Ada' }, todos: ['a', 'b', 'c'], theme: 'dark' },
    ['NOT_SERIALIZABLE'],
  ]);
});

it.each([1, 2])(
  "another program's text that starts like a header of format %i is kept",
  async (format) => {
    const text = `{"format":${format},"version":0,"todos":["milk"]}`;
    const storage = memoryStorage({ app: text });
    const { store, stop, codes } = start(storage);
    store.set('a', 1);
    stop();
    expect([codes(), storage.data.get('app'), reopen(storage)]).toEqual([
      ['CORRUPT_DATA'],
      text,
      { a: 1 },
    ]);
    await start(storage).clear();
    expect(storage.contents()).toEqual({ app: text });
  },
);
