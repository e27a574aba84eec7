import { createStore as createWholeStore } from 'espalier';
import { createStore } from 'espalier/core';
import { remember } from 'espalier/remember';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { memoryStorage, slow } from '../persist/storages';
import { expectRefusal } from '../refusal';
import { failAfter } from '../store/support';
import { attach, DEFAULTS, holding, itemIn, reopen, start } from './support';

afterEach(() => void vi.useRealTimers());

describe('a save', () => {
  it('is one setItem of what the user changed, down to the key, after the delay', () => {
    vi.useFakeTimers();
    const storage = memoryStorage();
    const { store, status } = start(storage);
    store.set('theme', 'dark');
    store.set('panels', { left: false, right: true });
    vi.advanceTimersByTime(99);
    expect([storage.writes, status.get().unsaved]).toEqual([[], true]);
    vi.advanceTimersByTime(1);
    expect([storage.writes, status.get().unsaved]).toEqual([['app'], false]);
    expect(storage.data.get('app')).toBe(
      '{"state":{"theme":"dark","panels":{"left":false}},"version":0,"espalier":1}',
    );
  });

  it('is not made for a start, a load, or a write that was taken back', async () => {
    for (const storage of [memoryStorage(), holding({ theme: 'dark' })]) {
      const { store, flush } = start(storage);
      store.set('panels.left', false);
      store.set('panels.left', true);
      await flush();
      expect(storage.writes).toEqual([]);
    }
  });

  it('keeps a choice that equals the default, when the default changes', () => {
    const storage = holding({ theme: 'dark' });
    const { store, flush } = start(storage);
    store.set('theme', 'light');
    flush();
    expect(reopen(storage, {}, { theme: 'system', zoom: 1 })).toEqual({ theme: 'light', zoom: 1 });
  });

  it('keeps a default removed until it is set again', () => {
    const storage = memoryStorage();
    const { store, flush } = start(storage);
    store.unset('panels.left');
    store.unset('theme');
    flush();
    expect(reopen(storage)).toStrictEqual({ panels: { right: true }, user: null });
    store.reset();
    flush();
    expect([reopen(storage), itemIn(storage).removed]).toEqual([DEFAULTS, undefined]);
  });

  it('keeps all that the codec does, and text stays text', () => {
    const values = {
      zero: -0,
      at: new Date(5),
      map: new Map([[1n, new Set([NaN])]]),
      nothing: undefined,
      $: '</script>',
      words: JSON.parse('{"__proto__":{"polluted":1},"constructor":2}'),
    };
    const storage = memoryStorage();
    const { store, flush } = start(storage, {}, { zero: 0, words: {} });
    store.reset(values);
    flush();
    const { words, ...rest } = reopen(storage, {}, { zero: 0, words: {} });
    expect({ ...rest, words: values.words }).toStrictEqual(values);
    expect(Object.entries(words)).toEqual(Object.entries(values.words));
    expect([words.polluted, storage.data.get('app').includes('<')]).toEqual([undefined, false]);
  });

  it('keeps the order of a Set', () => {
    const storage = memoryStorage();
    const { store, flush } = start(storage, {}, { tags: new Set([1, 2]) });
    store.set('tags', new Set([2, 1]));
    flush();
    expect([...reopen(storage, {}, { tags: new Set([1, 2]) }).tags]).toEqual([2, 1]);
  });

  it('has silent writes and updaters, and outlasts unsubscribeAll', () => {
    const storage = memoryStorage();
    const { store, flush } = attach(createWholeStore({ list: [2, 1], n: 0 }), storage);
    store.unsubscribeAll();
    store.set('n', 1, { silent: true });
    store.dispatch('list', (list) => void list.sort());
    flush();
    expect(itemIn(storage).state).toEqual({ list: [1, 2], n: 1 });
  });

  it('has nothing of a batch that is still open', () => {
    const storage = memoryStorage();
    const { store, flush } = start(storage);
    store.set('theme', 'dark');
    failAfter(store, () => (store.set('theme', 'undone'), flush()));
    expect(itemIn(storage).state).toEqual({ theme: 'dark' });
  });

  it.each([
    [[1], [1, 2]],
    [0, null],
    [null, { name: 'Ada' }],
  ])('keeps a state that starts as %j', (initial, next) => {
    const storage = memoryStorage();
    const { store, flush } = start(storage, {}, initial);
    store.set('', next);
    flush();
    expect(reopen(storage, {}, initial)).toEqual(next);
  });
});

it("a state that stops being a plain object is reported, and is kept with paths: ['']", () => {
  const storage = holding({ theme: 'dark' });
  for (const options of [{}, { paths: [''] }]) {
    const { store, flush, codes } = start(storage, options);
    store.reset(null);
    flush();
    expect([itemIn(storage).state, codes()]).toEqual(
      options.paths ? [null, []] : [{ theme: 'dark' }, ['NOT_SERIALIZABLE']],
    );
  }
});

describe('paths and exclude', () => {
  it('what paths do not name is neither loaded, saved nor deleted', () => {
    const storage = holding({ theme: 'dark', user: { name: 'Ada', age: 36 } });
    const { store, flush, status } = start(storage, { paths: ['user.name'] });
    expect(store.get()).toEqual({ ...DEFAULTS, user: { name: 'Ada' } });
    store.setAll({ theme: 'blue', 'user.token': 'secret' });
    expect(status.get().unsaved).toBe(false);
    store.set('user', { name: 'Grace', token: 'secret' });
    flush();
    expect(itemIn(storage).state).toEqual({ theme: 'dark', user: { name: 'Grace', age: 36 } });
  });

  it('a path follows what an insertion shifts into it', () => {
    const storage = memoryStorage();
    const { store, flush } = start(storage, { paths: ['list.1'] }, { list: ['a', 'b'] });
    store.insert('list.0', 'first');
    flush();
    expect(reopen(storage, { paths: ['list.1'] }, { list: ['a', 'b'] }).list).toEqual(['a', 'a']);
  });

  it('what is excluded is never stored, and is deleted at the start', () => {
    const storage = holding({ user: { name: 'Ada', token: 'old' }, cache: 1 });
    const exclude = ['user.token', 'cache', 'rows.*.draft'];
    const { store, flush } = start(storage, { exclude });
    expect(itemIn(storage).state).toEqual({ user: { name: 'Ada' } });
    store.setAll({ 'user.token': 'new', cache: () => {}, rows: [{ id: 1, draft: 'x' }] });
    flush();
    expect(itemIn(storage).state).toEqual({ user: { name: 'Ada' }, rows: [{ id: 1 }] });
  });

  it('removing an excluded item saves the later ones, which have shifted', () => {
    const storage = memoryStorage();
    const { store, flush } = start(storage, { exclude: ['list.0'] }, { list: ['a', 'b', 'c'] });
    store.unset('list.0');
    flush();
    expect(itemIn(storage).state).toEqual({ list: [null, 'c'] });
  });

  it('writes elsewhere do not make the store copy a large array', () => {
    let copies = 0;
    class Rows extends Array {
      slice() {
        copies++;
        return super.slice();
      }
    }
    for (const options of [{ paths: ['n'] }, { exclude: ['rows'] }]) {
      copies = 0;
      const { store, flush } = start(memoryStorage(), options, { n: 0, rows: Rows.of(0) });
      for (let at = 1; at < 5; at++) {
        store.setAll({ 'rows.0': at, n: at });
        flush();
      }
      expect(copies).toBe(1);
    }
  });
});

describe('a load', () => {
  it('is one commit, in which equal parts keep their identity and keys their order', () => {
    const initial = { ui: { a: 1, b: 2, c: { d: [3] } }, list: [1] };
    const store = createWholeStore(initial);
    const metas = [];
    store.onCommit(({ meta }) => metas.push(meta));
    attach(store, holding({ list: [1], ui: { z: 0, b: 5, c: { d: [3] } }, n: 1 }));
    expect(metas).toEqual([{ type: 'persist/load', history: false }]);
    expect(JSON.stringify(store.get())).toBe(
      '{"ui":{"a":1,"b":5,"c":{"d":[3]},"z":0},"list":[1],"n":1}',
    );
    expect(store.get('list')).toBe(initial.list);
    expect(store.get('ui.c')).toBe(initial.ui.c);
  });

  it('takes what was written before the call for defaults', () => {
    const store = createStore(DEFAULTS);
    store.setAll({ theme: 'blue', 'panels.left': false, user: { id: 1 } });
    attach(store, holding({ theme: 'dark', panels: { right: false } }));
    expect(store.get()).toEqual({
      theme: 'dark',
      panels: { left: false, right: false },
      user: { id: 1 },
    });
  });

  it('from slow storage goes beneath the writes made meanwhile, which are then saved', async () => {
    const storage = holding({ theme: 'dark', panels: { left: false } });
    const { store, ready, status } = start(slow(storage));
    store.set('panels.right', false);
    expect(status.get()).toEqual({ loaded: false, unsaved: true, error: undefined });
    await ready;
    const expected = { theme: 'dark', panels: { left: false, right: false }, user: null };
    expect([store.get(), reopen(storage)]).toEqual([expected, expected]);
    expect(status.get()).toEqual({ loaded: true, unsaved: false, error: undefined });
  });

  it('inside a batch that fails costs nothing that is stored', () => {
    const storage = holding({ panels: { left: false } });
    const store = createStore(DEFAULTS);
    let saving;
    failAfter(store, () => (saving = attach(store, storage)));
    store.set('panels.right', false);
    saving.flush();
    expect(reopen(storage).panels).toEqual({ left: false, right: false });
  });

  it('with saveInitial keeps the first starting values, and adds those of a new release', () => {
    const storage = memoryStorage();
    start(storage, { saveInitial: true }, { device: { id: 1 } });
    start(storage, { saveInitial: true }, { device: { id: 2, name: 'new' } });
    expect(itemIn(storage).state).toEqual({ device: { id: 1, name: 'new' } });
  });
});

describe('a migration', () => {
  it('gets what was stored and its version, and is saved at once', async () => {
    const storage = holding({ dark: true }, { version: 1 });
    const migrate = vi.fn(async ({ dark }) => ({ theme: dark ? 'dark' : 'light' }));
    const { store, ready } = start(storage, { version: 3, migrate });
    await ready;
    expect(migrate.mock.calls).toEqual([[{ dark: true }, 1]]);
    expect(store.get('theme')).toBe('dark');
    expect(itemIn(storage)).toEqual({ state: { theme: 'dark' }, version: 3, espalier: 1 });
  });

  it('does not run when nothing is stored', () => {
    expect(start(memoryStorage(), { version: 3 }).errors).toEqual([]);
  });
});

describe('clear', () => {
  it('deletes the item and forgets unsaved writes, and a reset then stores nothing', async () => {
    const storage = holding({ user: { token: 'secret' } });
    const { store, clear, flush } = start(storage);
    store.set('theme', 'dark');
    clear();
    expect([storage.contents(), store.get('user.token')]).toEqual([{}, 'secret']);
    store.reset();
    await flush();
    expect(storage.contents()).toEqual({});
  });

  it('leaves later writes to be saved, each with its own entry and no other', async () => {
    const storage = holding({ theme: 'dark', user: { name: 'Ada', age: 36 } });
    const { store, clear, flush } = start(storage);
    await clear();
    store.set('user.age', 37);
    await flush();
    expect(itemIn(storage).state).toEqual({ user: { name: 'Ada', age: 37 } });
    expect(store.get('theme')).toBe('dark');
  });

  it('is not undone by a load or a save that is under way', async () => {
    const storage = holding({ user: { token: 'secret' } });
    const loading = start(slow(storage));
    await loading.clear();
    expect([loading.store.get(), storage.contents()]).toEqual([DEFAULTS, {}]);

    loading.store.set('user', { token: 'secret' });
    loading.flush();
    const cleared = loading.clear();
    loading.store.set('theme', 'dark');
    await cleared;
    await loading.flush();
    expect(itemIn(storage).state).toEqual({ theme: 'dark' });
  });

  it("is what the tab's own removeItem comes to", async () => {
    const storage = holding({ theme: 'dark', user: { name: 'Ada' } });
    const { store, flush } = start(storage);
    storage.removeItem('app');
    store.set('user.age', 36);
    await flush();
    expect(itemIn(storage).state).toEqual({ user: { name: 'Ada', age: 36 } });
    expect(store.get('theme')).toBe('dark');
  });
});

it('stop saves the writes made so far, and no later one', async () => {
  const storage = memoryStorage();
  const { store, stop, flush, ready } = start(slow(storage));
  await ready;
  store.set('theme', 'dark');
  stop();
  store.set('theme', 'later');
  await flush();
  expect(itemIn(storage).state).toEqual({ theme: 'dark' });
});

it('two calls on one store and key, as after a hot reload, store each edit once', async () => {
  const storage = memoryStorage();
  const store = createStore({ list: [] });
  const both = [attach(store, storage), attach(store, storage)];
  for (const item of ['a', 'b']) {
    store.insert('list.0', item);
    for (const { flush } of both) await flush();
  }
  expect([store.get(), itemIn(storage).state]).toEqual(Array(2).fill({ list: ['b', 'a'] }));
  expect(storage.writes).toHaveLength(2);
});

it('on a server it does nothing, quietly', async () => {
  const { store, flush, clear, status, errors } = start('local');
  store.set('theme', 'dark');
  await Promise.all([flush(), clear()]);
  expect([status.get(), errors]).toEqual([{ loaded: true, unsaved: false, error: undefined }, []]);
});

it('bad options are refused, and those of persist alone are reported', () => {
  const store = createStore({});
  for (const options of [undefined, {}, { key: 'a', sync: 'no' }, { key: 'a', paths: 'theme' }]) {
    expectRefusal('INVALID_ARGUMENT', () => remember(store, options));
  }
  expectRefusal('INVALID_ARGUMENT', () => remember({}, { key: 'app' }));
  expect(start(memoryStorage(), { serializer: JSON }).errors[0].message).toMatch(
    'remember has no option "serializer"',
  );
});
