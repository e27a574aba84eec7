import { createStore } from 'espalier';
import { describe, expect, it, vi } from 'vitest';

it('a snapshot never changes, and unchanged parts keep their identity', () => {
  const store = createStore({ a: { x: 1 }, b: { y: 1 } });
  store.set('a.x', 2);
  const before = store.get();
  expect(store.get()).toBe(before);
  store.set('a.x', 3);
  expect(before).toEqual({ a: { x: 2 }, b: { y: 1 } });
  expect(store.initial).toEqual({ a: { x: 1 }, b: { y: 1 } });
  expect(store.get('b')).toBe(store.initial.b);
});

it('an object stored at two paths and written through one is unchanged at the other', () => {
  const shared = { n: 1 };
  const store = createStore();
  store.setAll({ a: shared, b: shared });
  store.set('a.n', 2);
  store.set('a.n', 3);
  expect(store.get()).toEqual({ a: { n: 3 }, b: { n: 1 } });
  expect(shared).toEqual({ n: 1 });
});

it('an item that was handed out is not mutated after it shifts', () => {
  const store = createStore({ list: [{ n: 0 }, { n: 1 }] });
  store.set('list.0.n', 5);
  store.unset('list.0');
  store.set('list.0.n', 6);
  expect(store.initial.list).toEqual([{ n: 0 }, { n: 1 }]);
});

describe('a write copies only what has been seen', () => {
  /** Copying an array asks it for its species, so this one can count its copies. */
  function countingStore() {
    let made = 0;
    class Rows extends Array {
      constructor(length) {
        super(length);
        made++;
      }
    }
    const store = createStore({ rows: new Rows(100).fill({ value: 0 }) });
    return { store, copies: () => made - 1 };
  }

  it('so has, subscribers, leaves, rows, observers and batches cost no further copy', () => {
    const { store, copies } = countingStore();
    store.onCommit(() => {});
    store.subscribe('rows.length', () => {});
    for (let at = 0; at < 100; at++) {
      store.subscribe(['rows', at], () => {});
      store.set(['rows', at, 'value'], 1);
      store.has('rows');
      store.subscribers('rows');
      store.get(['rows', at, 'value']);
      store.batch(() => store.set(['rows', at, 'value'], 2));
      store.dispatch(['rows', at], (row) => void row.value++);
    }
    expect(copies()).toBe(1);
  });

  it('and a snapshot costs one', () => {
    const { store, copies } = countingStore();
    store.set('rows.0.value', 1);
    store.get();
    store.set('rows.1.value', 1);
    store.set('rows.2.value', 1);
    expect(copies()).toBe(2);
  });
});

it('a write reads nothing that other listeners listen to', () => {
  const look = vi.fn();
  const other = Object.defineProperty({}, 'value', { get: look, enumerable: true });
  const store = createStore({ rows: [{ value: 0 }, other] });
  store.subscribe('rows.1.value', () => {});
  look.mockClear();
  store.set('rows.0.value', 1);
  store.set('rows', [{ value: 2 }, other]);
  store.reset({ rows: [{ value: 3 }, other] });
  expect(look).not.toHaveBeenCalled();
});

describe('freeze', () => {
  it('is off by default', () => {
    expect(Object.isFrozen(createStore({}).get())).toBe(false);
  });

  it('deep-freezes what is given and what is handed out, and writes go on working', () => {
    const initial = { a: { list: [] }, b: { n: 0 } };
    const store = createStore(initial, { freeze: true });
    expect(Object.isFrozen(initial.a.list)).toBe(true);
    const given = Object.freeze({ inner: {} });
    store.set('a.list.0', given);
    expect(Object.isFrozen(given.inner)).toBe(true);
    expect(() => store.get('a').list.push(1)).toThrow(TypeError);
    store.dispatch('a.list', (list) => void list.push(2));
    expect(store.get('a.list')).toEqual([given, 2]);

    store.set('b.n', 1);
    const observer = vi.fn();
    store.onCommit(observer);
    store.unset('b');
    expect(Object.isFrozen(observer.mock.calls[0][0].changes[0].before)).toBe(true);
  });

  it('leaves leaves alone', () => {
    const leaf = new (class Leaf {})();
    createStore({ leaf, bytes: new Uint8Array(1) }, { freeze: true });
    expect(Object.isFrozen(leaf)).toBe(false);
  });
});

describe.each([false, true])('unusual values, with freeze %s', (freeze) => {
  it('a cyclic value is stored, written into and drafted', () => {
    const node = { n: 0 };
    node.self = node;
    const store = createStore({ node }, { freeze });
    const listener = vi.fn();
    store.subscribe('node.self.self.n', listener);
    store.set('node.self.self.n', 1);
    store.dispatch('', (draft) => {
      draft.node.self.n = 2;
      draft.again = node;
    });
    expect(store.getAll(['node.n', 'node.self.n', 'node.self.self.n'])).toEqual([0, 2, 1]);
    expect(store.get('again')).toBe(node);
    expect([node.n, listener.mock.calls.length]).toEqual([0, 1]);
  });

  it('a very deep value is stored, also by an updater', () => {
    let list = null;
    for (let n = 0; n < 100_000; n++) list = { n, next: list };
    const store = createStore({}, { freeze });
    store.dispatch('', (draft) => void (draft.list = list));
    expect(store.get('list') === list).toBe(true);
  });

  it('a getter is read, and becomes its value when its object is copied', () => {
    const user = {
      first: 'Ada',
      get initial() {
        return this.first[0];
      },
    };
    const store = createStore({ user }, { freeze });
    store.set('user.initial', 'L');
    expect([store.get('user.initial'), user.initial]).toEqual(['L', 'A']);
  });
});

it('a getter that throws fails its own write and listener, and no other', () => {
  const broken = {
    get bad() {
      throw new Error('getter');
    },
  };
  const store = createStore({ a: {}, b: 0 });
  const listener = vi.fn();
  store.subscribe('a.bad', () => {});
  store.subscribe('b', listener);
  expect(() => store.reset({ a: broken, b: 1 })).toThrow('getter');
  const before = store.get();
  expect(() => store.set('a.x', 1)).toThrow('getter');
  expect(store.get() === before).toBe(true);
  store.set('b', 2);
  expect(listener.mock.calls.map(([value]) => value)).toEqual([1, 2]);
});

it('an item that moves into the place of one the store made is not written in place', () => {
  const given = { n: 0 };
  const store = createStore({ list: [{ n: 0 }, given] });
  // The first write copies the list, and the second adopts its item.
  store.set('list.0.n', 1);
  store.set('list.0.n', 2);
  store.unset('list.0');
  store.set('list.0.n', 3);
  expect([given.n, store.get('list')]).toEqual([0, [{ n: 3 }]]);
});
