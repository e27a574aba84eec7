import { createStore } from 'espalier';
import { persist } from 'espalier/persist';
import { indexedDbStorage } from 'espalier/persist/indexeddb';
import { validate } from 'espalier/validate';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { expectRefusal } from '../refusal';
import { limitTo, memoryStorage, reopen, sizeOf, slow, start, storageWith } from './storages';

afterEach(() => vi.unstubAllGlobals());

const textOf = (storage) => JSON.stringify(storage.contents());

describe('exclude', () => {
  const exclude = ['user.token', 'rows.*.draft', 'cache', 'files.*', 'pair.0'];

  it('stores no match, whether the write was above, at or below it', () => {
    const storage = memoryStorage();
    const initial = { user: { token: 'secret default' }, files: [], pair: [] };
    const { store, flush } = start(storage, initial, { exclude });
    store.set('user.name', 'Ada');
    store.set('user.token', 'secret');
    store.set('rows', [{ n: 1, draft: 'secret' }]);
    store.insert('rows.0', { n: 0, draft: () => 'secret' });
    store.set('cache.deep', 'secret');
    store.dispatch(
      '',
      ({ files, pair }) => void [files.push('secret'), pair.push('secret', 'kept')],
    );
    flush();
    expect(textOf(storage)).not.toContain('secret');
    expect(reopen(storage, initial, { exclude })).toEqual({
      user: { token: 'secret default', name: 'Ada' },
      rows: [{ n: 0 }, { n: 1 }],
      files: [],
      pair: [null, 'kept'],
    });
  });

  it('takes what it names out of the storage, and does not load it', () => {
    const storage = storageWith({ user: { name: 'Ada', token: 'secret' }, cache: 'secret' });
    expect(start(storage, {}, { exclude }).store.get()).toEqual({ user: { name: 'Ada' } });
    expect(textOf(storage)).not.toContain('secret');
  });

  it("leaves this store's own matches in place when another writer's edits arrive", async () => {
    const storage = storageWith({ rows: [{ id: 1 }], user: { name: 'Ada' } });
    const [mine, other] = [start(slow(storage), {}, { exclude }), start(storage, {}, { exclude })];
    mine.store.set('user.token', 'mine');
    await mine.ready;
    mine.store.set('rows.0.draft', 'mine');
    other.store.setAll({ rows: [{ id: 0 }, { id: 1 }], user: { name: 'Grace' } });
    other.flush();
    mine.store.set('n', 1);
    await mine.flush();
    expect(mine.store.getAll(['rows', 'user'])).toEqual([
      [{ id: 0 }, { id: 1, draft: 'mine' }],
      { name: 'Grace', token: 'mine' },
    ]);
  });
});

it('saveInitial keeps the first starting values, also those that a later release adds', async () => {
  const storage = memoryStorage();
  const run = async (initial) => {
    const { store, ready } = start(slow(storage), initial, { saveInitial: true });
    await ready;
    return store.get();
  };
  await run({ active: 'first', ui: {} });
  await run({ active: 'second', ui: { seed: 'second' } });
  expect(await run({ active: 'third', ui: { seed: 'third' } })).toEqual({
    active: 'first',
    ui: { seed: 'second' },
  });
});

describe("another library's text under the key", () => {
  const state = { todos: ['x'.repeat(3000)], theme: 'dark' };
  const text = JSON.stringify({ state, version: 0 });
  const adopt = (text) => JSON.parse(text).state;

  it('is adopted once, with no room for a second copy, and is never gone before the new is safe', async () => {
    const storage = memoryStorage({ app: text });
    limitTo(storage, text.length * 1.4);
    const [moments, limit, spy] = [[], storage.before, vi.fn(adopt)];
    storage.before = (...call) => (
      call[0] !== 'getItem' && moments.push(storage.contents()),
      limit(...call)
    );
    const { store, flush, stop, errors } = start(storage, {}, { adopt: spy });
    for (const moment of moments)
      expect(reopen(memoryStorage(moment), {}, { adopt })).toEqual(state);
    store.unset('theme');
    await flush();
    stop();
    expect([reopen(storage, {}, { adopt: spy }), errors]).toEqual([{ todos: state.todos }, []]);
    expect(spy.mock.calls).toEqual([[text]]);
  });

  it('is left alone without adopt, and can be adopted later', async () => {
    const storage = memoryStorage({ app: text });
    limitTo(storage, text.length * 1.4);
    const { store, flush, stop, errors } = start(storage);
    store.set('theme', 'mine');
    await flush();
    stop();
    expect(errors).toMatchObject([
      { code: 'CORRUPT_DATA', message: expect.stringContaining('adopt') },
    ]);
    expect([storage.data.get('app'), start(storage).errors]).toEqual([text, []]);
    expect(reopen(storage, {}, { adopt })).toEqual({ ...state, theme: 'mine' });
    await start(storage).clear();
    expect(storage.contents()).toEqual({ app: text });
  });

  it('is not looked for again when the header is damaged after an adoption', () => {
    const storage = memoryStorage({ app: text });
    start(storage, {}, { adopt }).stop();
    storage.data.set('app', '{"form');
    const { store, codes } = start(storage, {}, { adopt });
    expect([store.get(), codes()]).toEqual([state, ['CORRUPT_DATA']]);
  });

  it.each([
    [() => JSON.parse(''), ['MIGRATION_FAILED']],
    [() => 5, ['MIGRATION_FAILED']],
    [async () => undefined, []],
  ])('stays if adopt is %s', async (adopt, expected) => {
    const storage = memoryStorage({ app: text });
    const { ready, codes } = start(storage, {}, { adopt });
    await ready;
    expect([codes(), storage.contents()]).toEqual([expected, { app: text }]);
  });
});

describe('migrate', () => {
  it.each(['text', 'renamed'])(
    'needs no room for a second copy of a large entry that becomes %s',
    async (name) => {
      const storage = storageWith({ text: 'x'.repeat(6000), n: 1 });
      limitTo(storage, sizeOf(storage.contents()) + 800);
      const migrate = ({ text, n }) => ({ [name]: text.toUpperCase(), n: n + 1 });
      const { store, flush, errors } = start(storage, {}, { version: 1, migrate });
      store.set('theme', 'dark');
      await flush();
      expect([reopen(storage, {}, { version: 1 }), errors]).toEqual([
        { [name]: 'X'.repeat(6000), n: 2, theme: 'dark' },
        [],
      ]);
    },
  );

  it('runs for an entry that was damaged at the time, once that is repaired', () => {
    const storage = storageWith({ colour: 'red', count: 1 });
    const migrate = ({ colour = 'blue', count = 0 }) => ({ theme: colour, count: count * 10 });
    const good = storage.data.get('app._state.colour');
    const run = () => start(storage, {}, { version: 1, migrate }).store.get();
    storage.data.set('app._state.colour', good.slice(1));
    expect(run()).toEqual({ theme: 'blue', count: 10 });
    storage.data.set('app._state.colour', good);
    expect([run(), run()]).toEqual(Array(2).fill({ theme: 'red', count: 10 }));
  });
});

describe('with validate', () => {
  const rules = {
    'rows.*': (row) => row.n >= 0 || 'Negative',
    size: (size) => size < 10 || 'Large',
  };
  const stored = { rows: [{ n: 0 }, { n: -1 }, { n: 2 }, { n: 3 }], size: 99, theme: 'dark' };

  it.each(['validate', 'persist'])(
    'a bad match is left out and kept, when %s comes first',
    async (first) => {
      const storage = storageWith(stored);
      const store = createStore({ rows: [], size: 1 });
      const codes = [];
      if (first === 'validate') validate(store, rules);
      const onError = ({ code }) => codes.push(code);
      const { ready, stop, flush } = persist(store, {
        key: 'app',
        storage: first === 'validate' ? storage : slow(storage),
        onError,
      });
      if (first === 'persist') validate(store, rules);
      await ready;
      expect([store.get(), codes]).toEqual([
        { rows: [{ n: 0 }, { n: 2 }, { n: 3 }], size: 1, theme: 'dark' },
        ['INVALID_VALUE'],
      ]);

      store.set('rows.1.n', 20);
      store.dispatch('rows', (rows) => void rows.reverse());
      store.unset('rows.0');
      stop();
      await flush();
      expect(reopen(storage)).toEqual({ ...stored, rows: [{ n: -1 }, { n: 20 }, { n: 0 }] });
    },
  );

  it("another writer's bad edit is left out until it is mended, here or there", () => {
    const storage = storageWith({ rows: [{ n: 0 }, { n: 1 }], size: 1 });
    const [mine, other] = [start(storage), start(storage)];
    validate(mine.store, rules);
    function theirs(values) {
      other.store.setAll(values);
      other.flush();
      mine.store.dispatch('size', (size) => size + 1);
      mine.flush();
      return mine.store.get('rows');
    }
    expect(theirs({ 'rows.0.n': -1, 'rows.1.n': 5 })).toEqual([{ n: 0 }, { n: 5 }]);
    expect([mine.codes(), reopen(storage).rows]).toEqual([
      ['INVALID_VALUE'],
      [{ n: -1 }, { n: 5 }],
    ]);
    expect(theirs({ 'rows.0.n': 7, 'rows.1.n': -2 })).toEqual([{ n: 7 }, { n: 5 }]);
    mine.store.set('rows.1.seen', true);
    mine.flush();
    expect(reopen(storage).rows).toEqual([{ n: 7 }, { n: 5, seen: true }]);
  });
});

it('status follows loading and saving', async () => {
  const { store, status, ready, flush } = start(slow(memoryStorage()));
  const seen = [];
  status.subscribe(({ loaded, unsaved }) => seen.push(`${loaded} ${unsaved}`));
  await ready;
  store.set('a', 1);
  store.set('a', 2);
  await flush();
  expect(seen).toEqual(['false false', 'true false', 'true true', 'true false']);
});

it('an unknown option is reported with its name here, and the rest works', () => {
  const { store, errors } = start(storageWith({ a: 1 }), {}, { blacklist: ['a'], colour: 1 });
  expect(errors.map(({ message }) => message)).toEqual([
    expect.stringMatching(/"blacklist".*Use exclude/),
    expect.stringMatching(/"colour".*saveInitial/),
  ]);
  expect(store.get()).toEqual({ a: 1 });
});

it.each([{ exclude: 'a' }, { saveInitial: 1 }, { adopt: {} }])(
  'refuses the option %j',
  (option) => {
    expectRefusal('INVALID_ARGUMENT', () => persist(createStore(), { key: 'app', ...option }));
  },
);

describe('storages', () => {
  it('that allow only letters, digits and ._- in a key work', async () => {
    const storage = memoryStorage();
    storage.before = (_, key) => /^[\w.-]+$/.test(key) || JSON.parse('invalid key');
    const { store, stop, errors } = start(storage, { 'a b': 0 });
    store.reset({ 'a b': 1, 'é@/': 2 });
    stop();
    const next = start(storage);
    expect(next.store.get()).toEqual({ 'a b': 1, 'é@/': 2 });
    await next.clear();
    expect([errors, next.errors, storage.contents()]).toEqual([[], [], {}]);
  });

  it('that parse what they give back get one clear error', async () => {
    const storage = memoryStorage();
    const { store, flush, errors } = start({
      ...storage,
      getItem: (key) => JSON.parse(storage.getItem(key)),
    });
    for (const n of [1, 2]) await (store.set('n', n), flush().catch(() => {}));
    expect(errors.map(({ message }) => message)).toEqual([
      expect.stringContaining('neither parses'),
    ]);
    expect([...storage.data.keys()]).toEqual(['app', 'app._index1', 'app._index2']);
  });

  it.each(['local', indexedDbStorage()])(
    'of the browser are reported as missing in React Native',
    async (storage) => {
      expect(start(storage).status.get()).toEqual({
        loaded: true,
        unsaved: false,
        error: undefined,
      });
      vi.stubGlobal('navigator', { product: 'ReactNative' });
      const { flush, codes } = start(storage);
      await expect(flush()).rejects.toMatchObject({ code: 'STORAGE_UNAVAILABLE' });
      expect(codes()).toEqual(['STORAGE_UNAVAILABLE']);
    },
  );
});
