import { createStore } from 'espalier/core';
import { validate } from 'espalier/validate';
import { describe, expect, it } from 'vitest';
import { limitTo, memoryStorage } from '../persist/storages';
import { attach, DEFAULTS, holding, itemIn, reopen, start } from './support';

const rejects = (promise, code) => expect(promise).rejects.toMatchObject({ code });

describe('text that cannot be read', () => {
  it.each([
    ['{"state":{"theme":"da', /JSON/],
    ['', /JSON/],
    ['"dark"', /an object with a "state"/],
    ['{"theme":"dark"}', /field "state"/],
    ['{"version":0}', /field "state"/],
    ['{"state":null,"version":0,"espalier":1}', /field "state"/],
    ['{"state":{},"version":"1","espalier":1}', /field "version"/],
    ['{"state":{},"version":0,"espalier":"1"}', /field "espalier"/],
    ['{"state":{},"version":0,"espalier":1,"removed":[]}', /field "removed"/],
    ['{"state":{},"version":0,"espalier":1,"State":{"a":1}}', /field "State"/],
    ['{"state":{"at":{"$":["Date","soon"]}},"version":0,"espalier":1}', /"Date" with "soon"/],
    [`{"state":{"a":${'['.repeat(1001)}${']'.repeat(1001)}}}`, /1000 levels/],
  ])('is reported once, and backed up before a save replaces it: %#', async (text, reason) => {
    const storage = memoryStorage({ app: text });
    const { store, flush, errors, codes } = start(storage);
    expect([store.get(), storage.contents()]).toEqual([DEFAULTS, { app: text }]);
    store.set('theme', 'dark');
    await flush();
    expect(codes()).toEqual(['CORRUPT_DATA']);
    expect(errors[0].message).toMatch(reason);
    expect([storage.data.get('app._corrupt1'), reopen(storage).theme]).toEqual([text, 'dark']);
  });

  it('never replaces an earlier backup, and clear deletes them all', async () => {
    const storage = memoryStorage({ app: 'second', 'app._corrupt1': 'first' });
    const { store, flush, clear } = start(storage);
    store.set('theme', 'dark');
    await flush();
    expect(storage.contents()).toMatchObject({
      'app._corrupt1': 'first',
      'app._corrupt2': 'second',
    });
    await clear();
    expect(storage.contents()).toEqual({});
  });

  it('stays where it is if there is no room for a backup', async () => {
    const text = 'x'.repeat(200);
    const storage = memoryStorage({ app: text });
    limitTo(storage, 300);
    const { store, flush } = start(storage);
    store.set('theme', 'dark');
    await rejects(flush(), 'SAVE_FAILED');
    expect(storage.contents()).toEqual({ app: text });
  });

  it('that turns up later costs none of the state', async () => {
    const storage = holding({ theme: 'dark' });
    const { store, flush } = start(storage);
    storage.data.set('app', 'damaged');
    store.set('user', 'Ada');
    await flush();
    expect([store.get(), reopen(storage)]).toEqual(
      Array(2).fill({ ...DEFAULTS, theme: 'dark', user: 'Ada' }),
    );
  });
});

const fail = () => {
  throw new Error('broken');
};

it.each([
  ['a newer version', { version: 2 }, {}, 'NEWER_VERSION'],
  ['a newer format', { espalier: 2, more: 1 }, {}, 'NEWER_VERSION'],
  ['an older version, with no migrate', {}, { version: 1 }, 'MIGRATION_FAILED'],
  ['what migrate throws at', {}, { version: 1, migrate: fail }, 'MIGRATION_FAILED'],
  ['what migrate makes nothing of', {}, { version: 1, migrate() {} }, 'MIGRATION_FAILED'],
  ['what migrate spoils', {}, { version: 1, migrate: () => ({ fail }) }, 'MIGRATION_FAILED'],
])('%s is reported once, and left alone until clear', async (_, fields, options, code) => {
  const storage = holding({ theme: 'dark' }, fields);
  const { store, flush, clear, ready, codes, status } = start(storage, options);
  await ready;
  await rejects(flush(), code);
  store.set('user', 'Ada');
  await rejects(flush(), code);
  expect([store.get('theme'), storage.writes, codes()]).toEqual(['light', [], [code]]);
  expect(status.get()).toMatchObject({ loaded: true, unsaved: true, error: { code } });

  await clear();
  store.set('theme', 'blue');
  await flush();
  expect([itemIn(storage).state, status.get().error]).toEqual([{ theme: 'blue' }, undefined]);
});

it('a writer stops saving once a newer one has migrated', async () => {
  const storage = holding({ theme: 'dark' });
  const older = start(storage);
  start(storage, { version: 1, migrate: (state) => state });
  older.store.set('theme', 'blue');
  await rejects(older.flush(), 'NEWER_VERSION');
  expect(itemIn(storage)).toMatchObject({ state: { theme: 'dark' }, version: 1 });
});

it('nothing is saved while getItem throws, and what it then gives is merged', async () => {
  const storage = holding({ theme: 'dark' });
  storage.before = (method) => method === 'getItem' && fail();
  const { store, flush, codes } = start(storage);
  store.set('user', 'Ada');
  await rejects(flush(), 'LOAD_FAILED');
  expect([storage.writes, codes()]).toEqual([[], ['LOAD_FAILED']]);
  storage.before = () => {};
  await flush();
  expect([store.get(), reopen(storage)]).toEqual(
    Array(2).fill({ ...DEFAULTS, theme: 'dark', user: 'Ada' }),
  );
});

it('a storage that parses its text is LOAD_FAILED', () => {
  const { errors } = start({ ...memoryStorage(), getItem: () => ({ state: {} }) });
  expect(errors).toMatchObject([{ code: 'LOAD_FAILED', message: expect.stringMatching(/text/) }]);
});

it('a storage that has an answer for every key ends in an error', async () => {
  let count = 0;
  const { store, flush } = start({ ...memoryStorage(), getItem: () => `${count++}` });
  store.set('theme', 'dark');
  await rejects(flush(), 'SAVE_FAILED');
});

it('a full storage keeps the earlier save, and is reported once until a save succeeds', async () => {
  const storage = holding({ theme: 'dark' });
  limitTo(storage, 100);
  const { store, flush, codes, status } = start(storage);
  for (const size of [200, 300]) {
    store.set('user', 'x'.repeat(size));
    await rejects(flush(), 'SAVE_FAILED');
  }
  expect([reopen(storage).theme, codes()]).toEqual(['dark', ['SAVE_FAILED']]);
  store.set('user', 'Ada');
  await flush();
  expect([reopen(storage).user, status.get().error]).toEqual(['Ada', undefined]);
});

it('a clear that fails says so', async () => {
  const storage = holding({ theme: 'dark' });
  const { clear, codes } = start(storage);
  storage.before = fail;
  await rejects(clear(), 'SAVE_FAILED');
  expect(codes()).toEqual(['SAVE_FAILED']);
});

it.each([
  ['a class instance', () => new (class User {})()],
  ['a cycle', (cycle = {}) => Object.assign(cycle, { self: cycle })],
])('%s is named, and only its entry keeps its last good save', async (_, create) => {
  const storage = holding({ user: { name: 'Ada' } });
  const { store, flush, errors, status } = start(storage);
  store.setAll({ 'user.more': create(), theme: 'dark' });
  await rejects(flush(), 'NOT_SERIALIZABLE');
  expect(errors.map(({ path }) => path.slice(0, 2))).toEqual([['user', 'more']]);
  expect(itemIn(storage).state).toEqual({ user: { name: 'Ada' }, theme: 'dark' });
  store.set('user.more', 1);
  await flush();
  expect([reopen(storage).user.more, status.get().unsaved]).toEqual([1, false]);
});

describe('a rule', () => {
  function guarded(storage, rules = { 'panels.*': (open) => typeof open === 'boolean' }) {
    const store = createStore(DEFAULTS);
    validate(store, rules);
    return attach(store, storage);
  }

  it('leaves a top-level key at its default, stored as it was, and the rest loads', async () => {
    const storage = holding({ theme: 'dark', panels: { left: false, right: 'no' } });
    const { store, flush, codes } = guarded(storage);
    expect([store.get(), codes()]).toEqual([{ ...DEFAULTS, theme: 'dark' }, ['INVALID_VALUE']]);
    store.set('theme', 'blue');
    await flush();
    expect(itemIn(storage).state.panels).toEqual({ left: false, right: 'no' });
  });

  it('passes the key at the next start, once the user has edited it', async () => {
    const storage = holding({ panels: { right: 'no' } });
    const { store, flush } = guarded(storage);
    store.set('panels.left', false);
    await flush();
    const next = guarded(storage);
    expect([next.store.get('panels'), next.errors]).toEqual([{ left: false, right: true }, []]);
  });

  it('on the whole state leaves all at its default', () => {
    const { store, codes } = guarded(holding({ theme: 'dark', user: 'Ada' }), {
      '': ({ theme }) => theme === 'light',
    });
    expect([store.get(), codes()]).toEqual([DEFAULTS, ['INVALID_VALUE']]);
  });
});

it('a stored key that the store has no place for is reported, and the rest loads', () => {
  const unsafe = start(memoryStorage({ app: '{"state":{"__proto__":{"a":1},"theme":"dark"}}' }));
  expect([unsafe.store.get('theme'), unsafe.codes(), {}.a]).toEqual([
    'dark',
    ['UNSAFE_KEY'],
    undefined,
  ]);
  const storage = holding({ user: { name: 'Ada' }, n: 1 });
  const { store, codes } = start(storage, { paths: ['user.name', 'n'] }, { user: false });
  expect([store.get(), codes()]).toEqual([{ user: false, n: 1 }, ['NOT_A_CONTAINER']]);
});

it('a listener that throws at a loaded value is reported, and the load stands', () => {
  const store = createStore(DEFAULTS);
  store.subscribe('theme', fail, { once: true });
  const { codes, status } = attach(store, holding({ theme: 'dark' }));
  expect([store.get('theme'), codes()]).toEqual(['dark', ['LISTENERS_FAILED']]);
  expect(status.get().unsaved).toBe(false);
});

it("a listener's write in answer to a loaded value is saved", () => {
  const storage = holding({ theme: 'dark' });
  const store = createStore(DEFAULTS);
  store.subscribe('theme', (theme) => store.set('theme', theme.toUpperCase()));
  attach(store, storage);
  expect(itemIn(storage).state).toEqual({ theme: 'DARK' });
});
