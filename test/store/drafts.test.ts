import { types } from 'node:util';
import { runInNewContext } from 'node:vm';
import { createStore } from 'espalier';
import { describe, expect, it, vi } from 'vitest';
import { expectRefusal } from '../refusal';

const todos = () => ({
  todos: [
    { id: 1, tags: ['a'] },
    { id: 2, tags: [] },
  ],
  other: { n: 0 },
});

/** Dispatches at the root of a frozen state, so that a mutation of the base would throw. */
function next(initial, updater) {
  const store = createStore(initial, { freeze: true });
  store.dispatch('', updater);
  // structuredClone refuses a Proxy, so this fails if a draft survives.
  structuredClone(store.get());
  return store.get();
}

it('a mutation copies what it touches, and the rest keeps its identity', () => {
  const initial = todos();
  const state = next(initial, (draft) => {
    draft.todos.find(({ id }) => id === 2).tags.push('b');
    delete draft.other.n;
  });
  expect(state).toStrictEqual({ todos: [initial.todos[0], { id: 2, tags: ['b'] }], other: {} });
  expect(state.todos[0]).toBe(initial.todos[0]);
});

it('a returned value is the next one, and undefined keeps the draft', () => {
  const store = createStore({ n: 1 });
  store.dispatch('n', (n) => n + 1);
  store.dispatch('n', () => {});
  store.dispatch('missing', () => {});
  store.dispatch('fresh.list', (list = []) => [...list, null]);
  store.dispatch('fresh.list', (list) => (list.push(1), list));
  store.dispatch('fresh.none', () => null);
  expect(store.get()).toStrictEqual({ n: 2, fresh: { list: [null, 1], none: null } });
});

it('an updater that changes nothing notifies no one', () => {
  const store = createStore({ ...todos(), nan: NaN, when: new Date(NaN) });
  const listener = vi.fn();
  store.subscribe('', listener);
  store.dispatch('', (draft) => void JSON.stringify(draft));
  store.dispatch('', (draft) => draft);
  store.dispatch('todos', (list) => void list.reverse().reverse());
  store.dispatch('other', (other) => void (other.n++, other.n--));
  expect(listener).not.toHaveBeenCalled();
});

it('a key that holds undefined, a renamed key and a shorter array are changes', () => {
  expect(next({}, (draft) => void (draft.a = undefined))).toStrictEqual({ a: undefined });
  expect(next({ a: 1 }, (draft) => void (delete draft.a, (draft.b = 1)))).toEqual({ b: 1 });
  expect(next([1, undefined], (draft) => void (draft.length = 1))).toEqual([1]);
  expect(next(Array(1), (draft) => void (draft[0] = 1))).toEqual([1]);
});

it('a draft acts as the array or object it stands for', () => {
  next(todos(), (draft) => {
    expect([Array.isArray(draft.todos), 'other' in draft, draft.constructor]).toEqual([
      true,
      true,
      Object,
    ]);
    expect(draft.todos.indexOf(draft.todos[1])).toBe(1);
    expect(JSON.stringify(draft)).toBe(JSON.stringify(todos()));
  });
});

describe('no draft survives', () => {
  it('in a returned value, however it is wrapped', () => {
    const initial = todos();
    const state = next(initial, ({ todos, other }) => ({
      list: [...todos, { deep: Object.freeze([other]) }],
      map: new Map([[other, todos]]),
      set: new Set([other]),
    }));
    expect(state.list[0]).toBe(initial.todos[0]);
    expect(state.list[2].deep[0]).toBe(initial.other);
    expect(state.map.get(initial.other)).toBe(initial.todos);
    expect(state.set.has(initial.other)).toBe(true);
  });

  it('in a value assigned into the draft, a cyclic one too', () => {
    const state = next(todos(), (draft) => {
      const box = { other: draft.other };
      box.self = box;
      draft.box = box;
      draft.other.n = 1;
    });
    expect(state.box.other).toBe(state.other);
    expect(state.box.self).toBe(state.box);
  });

  it('in a value that was assigned and then read back, changed or not', () => {
    const initial = todos();
    const state = next(initial, (draft) => {
      draft.todos = draft.todos.filter(({ id }) => id > 1);
      draft.todos.push({ id: 3 });
      draft.box = { inner: { other: draft.other } };
      expect(Object.keys(draft.box.inner)).toEqual(['other']);
    });
    expect(state.todos).toEqual([{ id: 2, tags: [] }, { id: 3 }]);
    expect(state.todos[0]).toBe(initial.todos[1]);
    expect(state.box.inner.other).toBe(initial.other);
  });

  it('in a write made inside the updater, to this store or another', () => {
    const [store, second] = [createStore(todos()), createStore()];
    store.dispatch('other', (other) => {
      other.n = 1;
      store.set('copy', [other]);
      second.dispatch('', (draft) => void (draft.copy = other));
      other.n = 2;
    });
    const copies = [store.get('copy.0'), second.get('copy'), store.get('other')];
    expect(copies).toEqual([{ n: 1 }, { n: 1 }, { n: 2 }]);
    expect(copies.some(types.isProxy)).toBe(false);
  });
});

it('an object assigned into a draft is not mutated through it', () => {
  const given = { n: 0 };
  const store = createStore();
  store.dispatch('', (draft) => {
    draft.a = given;
    draft.b = given;
    draft.a.n = 1;
  });
  expect([store.get('a.n'), given.n]).toEqual([1, 0]);
  expect(store.get('b')).toBe(given);
});

describe('a Map, Set or Date', () => {
  const leaves = () => ({
    map: new Map([
      ['k', { n: 0 }],
      ['s', new Set()],
    ]),
    set: new Set([1]),
    date: new Date(0),
  });

  it('is kept if it did not change', () => {
    const initial = leaves();
    const read = ({ map, set, date }) => void [map.get('k').n, set.has(1), date.getTime()];
    expect(next(initial, read)).toBe(initial);
  });

  it('is copied if it did, as are the values in a Map', () => {
    const initial = leaves();
    const state = next(initial, ({ map, set, date }) => {
      map.get('k').n = 1;
      map.get('s').add(1);
      set.add(2);
      date.setTime(5);
    });
    expect(initial).toEqual(leaves());
    expect(state).toEqual({
      map: new Map([
        ['k', { n: 1 }],
        ['s', new Set([1])],
      ]),
      set: new Set([1, 2]),
      date: new Date(5),
    });
  });

  it('is copied when it comes from another realm, or holds itself', () => {
    const foreign = runInNewContext('new Set()');
    const map = new Map();
    map.set('self', map);
    const state = next(
      { foreign, map },
      (draft) => void (draft.foreign.add(1), draft.map.set('n', 1)),
    );
    expect([foreign.size, state.foreign.size, map.size, state.map.size]).toEqual([0, 1, 1, 2]);
  });

  it('of a subclass is a leaf like any class instance, and comes as it is', () => {
    for (const leaf of [new (class Cache extends Map {})(), new (class Map {})(), new WeakMap()]) {
      createStore({ leaf }).dispatch('', (draft) => void expect(draft.leaf).toBe(leaf));
    }
  });
});

describe('nothing changes when an updater', () => {
  function expectUnchanged(updater, check) {
    const store = createStore(todos());
    check(() => store.dispatch('todos', (list) => updater(list, store)));
    expect(store.get()).toBe(store.initial);
    expect(store.initial).toEqual(todos());
  }
  const refusedWith = (code) => (fn) => expectRefusal(code, fn);

  it('throws, not even what it wrote elsewhere', () => {
    const updater = (list, store) => JSON.parse((list.pop(), store.set('other.n', 1), '{'));
    expectUnchanged(updater, (fn) => expect(fn).toThrow(SyntaxError));
  });

  it('returns a promise', () => {
    expectUnchanged(
      async (list) => (list.pop(), await null, list.push(1)),
      refusedWith('INVALID_ARGUMENT'),
    );
  });

  it('both mutates and returns something else', () => {
    expectUnchanged((list) => list.push({}), refusedWith('INVALID_ARGUMENT'));
    expectUnchanged((list) => list.splice(0, 1), refusedWith('INVALID_ARGUMENT'));
  });

  it('assigns an unsafe key', () => {
    const merge = (list) => void Object.assign(list[0], JSON.parse('{"__proto__":{"x":1}}'));
    expectUnchanged(merge, refusedWith('UNSAFE_KEY'));
  });

  it('tries to write through __proto__', () => {
    expectUnchanged(
      (list) => void (list[0]['__proto__'].x = 1),
      (fn) => expect(fn).toThrow(TypeError),
    );
    expect({}.x).toBeUndefined();
  });
});

describe('a draft that outlives its updater', () => {
  function takeFirst() {
    const store = createStore(todos(), { freeze: true });
    let item;
    store.dispatch('todos', (list) => {
      [item] = list.splice(0, 1);
      item.tags.push('b');
    });
    return [store, item];
  }

  it('can be read, and not changed', () => {
    const store = createStore(todos());
    let kept;
    store.dispatch('', (draft) => void (kept = draft).todos.pop());
    const state = structuredClone(store.get());
    expect(JSON.stringify(kept)).toBe(JSON.stringify(state));
    expectRefusal('INVALID_ARGUMENT', () => (kept.other = 1));
    expectRefusal('INVALID_ARGUMENT', () => delete kept.other);
    expectRefusal('INVALID_ARGUMENT', () => (kept.other.n = 1));
    expectRefusal('INVALID_ARGUMENT', () => kept.todos[0].tags.push('b'));
    expectRefusal('INVALID_ARGUMENT', () => Object.defineProperty(kept, 'other', { value: 1 }));
    expect(store.get()).toEqual(state);
  });

  it.each([
    ['set', (store, item) => store.set('todos.1', item)],
    ['push', (store, item) => store.dispatch('todos', (list) => void list.push(item))],
    ['a returned value', (store, item) => store.dispatch('todos', (list) => [...list, item])],
    [
      'push and sort',
      (store, item) =>
        store.dispatch('todos', (list) => {
          list.push(item);
          list.sort((a, b) => b.id - a.id);
        }),
    ],
  ])('is stored as plain data by %s', (_how, putBack) => {
    const [store, item] = takeFirst();
    putBack(store, item);
    expect(structuredClone(store.get('todos'))).toEqual([
      { id: 2, tags: [] },
      { id: 1, tags: ['a', 'b'] },
    ]);
  });

  it('can be read in a frozen state too', () => {
    const store = createStore(todos(), { freeze: true });
    let kept;
    store.dispatch('', (draft) => void (kept = draft).todos.pop());
    expect(kept.todos).toBe(store.get('todos'));
  });

  it('can be changed again through a new draft', () => {
    const [store, item] = takeFirst();
    store.dispatch('todos', (list) => {
      list.push(item);
      list[1].tags.pop();
    });
    expect([store.get('todos.1.tags'), [...item.tags]]).toEqual([['a'], ['a', 'b']]);
  });
});

describe('a write from an updater to its own path', () => {
  it.each([
    ['below it', '', (store) => store.set('other.n', 1)],
    ['that moves another item there', 'todos.0', (store) => store.unset('todos.0')],
  ])('%s is refused, where the draft would overwrite it', (_where, path, write) => {
    const store = createStore(todos());
    const updater = (draft) => {
      draft.x = 1;
      write(store);
    };
    expectRefusal('INVALID_ARGUMENT', () => store.dispatch(path, updater));
    expect(store.get()).toBe(store.initial);
  });

  it('stands if the draft is left as it was', () => {
    const store = createStore(todos());
    store.dispatch('', (draft) => store.set('other.n', draft.todos.length));
    expect(store.get('other.n')).toBe(2);
  });
});

it('freeze catches a mutation of what a Set holds, which is no draft', () => {
  const store = createStore({ set: new Set([{ done: false }]) }, { freeze: true });
  const finish = (set) => set.forEach((item) => (item.done = true));
  expect(() => store.dispatch('set', finish)).toThrow(TypeError);
  expect(store.get('set')).toEqual(new Set([{ done: false }]));
});

it('a class that is named like a Map, or has no constructor, comes as it is', () => {
  class MapView extends Map {}
  class Tagged {
    [Symbol.toStringTag] = 'RoadMap';
  }
  Object.defineProperty(Tagged, 'name', { value: 'Map' });
  const leaves = [new MapView(), new Tagged(), Object.create(Object.create(Object.create(null)))];
  const seen = [];
  next({ leaves }, (draft) => void seen.push(...draft.leaves));
  expect(seen.map((leaf, at) => leaf === leaves[at])).toEqual([true, true, true]);
});
