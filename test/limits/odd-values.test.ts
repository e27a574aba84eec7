import { runInNewContext } from 'node:vm';
import { computed, createStore } from 'espalier';
import { devtools } from 'espalier/devtools';
import { createHistory } from 'espalier/history';
import { applyPatch, onPatch } from 'espalier/patch';
import { persist } from 'espalier/persist';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { installExtension } from '../devtools/extension';
import { mapStorage } from './map-storage';

afterEach(() => vi.unstubAllGlobals());

function nested(depth, value) {
  while (depth--) value = { below: value };
  return value;
}

/** Each makes `{ n, list: [n] }` with something odd about it. */
const STORABLE = {
  frozen: (n) => Object.freeze({ n, list: Object.freeze([n]) }),
  'with getters': (n) => ({
    get n() {
      return n;
    },
    get list() {
      return [n];
    },
  }),
  'from another realm': (n) =>
    runInNewContext('({ n, list: [n], at: new Date(n), map: new Map([[n, new Set([n])]]) })', {
      n,
    }),
  'with no prototype': (n) => Object.assign(Object.create(null), { n, list: [n] }),
  'with unsafe keys': (n) => JSON.parse(`{"n":${n},"list":[${n}],"__proto__":{"odd":${n}}}`),
};
const UNSTORABLE = {
  cyclic(n) {
    const value = { n, list: [n], self: {}, map: new Map() };
    value.self = value;
    value.map.set('owner', value);
    return value;
  },
  '20,000 deep': (n) => ({ n, list: [n], deep: nested(20_000, n) }),
};

const summary = ({ n, list }) => `${n}:${list}`;

/** Five commits, and the summaries before and after each. */
const SUMMARIES = ['0:0', '1:1', '2:1', '2:1,3', '2:4,1,3', '5:5'];
function edit(store, make) {
  store.set('doc', make(1));
  store.set('doc.n', 2);
  store.dispatch('doc', (doc) => void doc.list.push(3));
  applyPatch(store, [{ op: 'add', path: '/doc/list/0', value: 4 }]);
  store.dispatch('doc', () => make(5));
}

describe.each(Object.entries({ ...STORABLE, ...UNSTORABLE }))('a value %s', (_, make) => {
  it.each([false, true])('is edited, derived from, mirrored and undone (freeze: %s)', (freeze) => {
    const [store, mirror] = [0, 1].map(() => createStore({ doc: make(0) }, { freeze }));
    const { undo } = createHistory(store);
    onPatch(store, (patch) => applyPatch(mirror, patch));
    const seen = [];
    computed(mirror, (get) => summary(get('doc'))).subscribe((text) => seen.push(text));

    edit(store, make);
    while (undo());
    expect(seen).toEqual([...SUMMARIES, ...SUMMARIES.slice(0, -1).reverse()]);
    expect(summary(store.initial.doc)).toBe('0:0');
  });

  it('is shown in DevTools, and travelled back to', () => {
    const monitor = installExtension();
    const store = createStore({ doc: make(0) });
    devtools(store);
    edit(store, make);
    const visited = SUMMARIES.map((_, at) => (monitor.jump(at), summary(store.get('doc'))));
    expect([visited, monitor.errors]).toEqual([SUMMARIES, []]);
  });
});

it.each(Object.entries(STORABLE))(
  'a value %s is saved, and loaded over its like',
  async (_, make) => {
    const options = { key: 'app', storage: mapStorage(), onError: vi.fn() };
    const [store, later] = [0, 1].map(() => createStore({ doc: make(0) }));
    const { stop } = persist(store, options);
    edit(store, make);
    stop();
    await persist(later, options).ready;
    expect(summary(later.get('doc'))).toBe('5:5');
    expect(options.onError).not.toHaveBeenCalled();
  },
);

describe.each(Object.entries(UNSTORABLE))('with persistence, a value %s', (_, make) => {
  it('is refused, and saving goes on once it has gone', async () => {
    const options = { key: 'app', storage: mapStorage(), onError: () => {} };
    const store = createStore({ doc: make(0) });
    const { flush } = persist(store, options);
    edit(store, make);
    await expect(flush()).rejects.toMatchObject({ code: 'NOT_SERIALIZABLE' });
    store.set('doc', 'plain');
    await flush();
    const later = createStore({});
    await persist(later, options).ready;
    expect(later.get()).toEqual({ doc: 'plain' });
  });

  it('may have been written before slow storage has loaded', async () => {
    const items = new Map();
    const storage = { ...mapStorage(items), getItem: async (key) => items.get(key) };
    const store = createStore({ doc: make(0) });
    store.set('doc', make(1));
    const onError = vi.fn();
    const { ready, stop } = persist(store, { key: 'app', storage, onError });
    store.set('doc', make(2));
    await ready;
    stop();
    expect(summary(store.get('doc'))).toBe('2:2');
    expect(onError.mock.calls.filter(([{ code }]) => code !== 'NOT_SERIALIZABLE')).toEqual([]);
  });

  it('may be a default that stored state is laid over', async () => {
    const options = { key: 'app', storage: mapStorage(), onError: vi.fn() };
    const store = createStore({});
    const { stop } = persist(store, options);
    store.set('doc', { n: 1, list: [1] });
    stop();
    const later = createStore({ doc: make(0) });
    await persist(later, options).ready;
    expect(summary(later.get('doc'))).toBe('1:1');
    expect(options.onError).not.toHaveBeenCalled();
  });
});

it('an updater may edit a value 1,000 keys down, and changes nothing if the stack runs out', () => {
  const bottomOf = (value) => {
    while (value.below) value = value.below;
    return value;
  };
  const increment = (store) => store.dispatch('', (draft) => void bottomOf(draft).n++);
  const stores = [1000, 100_000].map((depth) => createStore(nested(depth, { n: 0 })));
  expect(() => increment(stores[1])).toThrow(RangeError);
  increment(stores[0]);
  expect(stores.map((store) => bottomOf(store.get()).n)).toEqual([1, 0]);
  expect(bottomOf(stores[0].initial).n).toBe(0);
});

it('a getter that throws is reported by the add-ons, and they go on working', () => {
  const failure = new Error('getter');
  const errors = new Set();
  const store = createStore({ doc: { n: 0 }, n: 0 }, { onError: (error) => errors.add(error) });
  const { undo } = createHistory(store);
  const patches = [];
  onPatch(store, (patch) => patches.push(patch));
  store.set('doc', {
    get n() {
      throw failure;
    },
  });
  store.set('n', 1);
  undo();
  expect([...errors]).toEqual([failure]);
  expect(patches.flat().map(({ value }) => value)).toEqual([1, 0]);
});
