import { inspect, types } from 'node:util';
import { createStore } from 'espalier';
import { produce } from 'immer';
import { describe, expect, it, vi } from 'vitest';
import { expectRefusal } from '../refusal';
import { rows } from './support';

describe.each([false, true])('with freeze: %s', (freeze) => {
  it.each([
    ['an array', (item) => [item]],
    ['nested objects', (item) => ({ a: { b: item } })],
    ['a Map', (item) => new Map([['a', item]])],
  ])('a draft that was kept is stored as plain data in %s, and heard', (_, wrap) => {
    const store = createStore({ todo: [{ id: 1, tags: ['a'] }], done: null }, { freeze });
    const listener = vi.fn();
    store.subscribe('done', listener);
    let item;
    store.dispatch('todo', (list) => void (item = list.pop()));
    store.set('done', wrap(item));
    expect(structuredClone(store.get('done'))).toEqual(wrap({ id: 1, tags: ['a'] }));
    expect(listener).toHaveBeenCalledOnce();
    expect(types.isProxy(createStore(item).get())).toBe(false);
  });

  it('an async updater changes nothing, not even a Map a tick later', async () => {
    const make = () => ({ map: new Map([[0, { n: 0 }]]), set: new Set(), when: new Date(0) });
    const store = createStore({ c: make() }, { freeze });
    const late = async (c) => {
      const { when } = c;
      await null;
      c.map.set(1, 'x');
      c.set.add(1);
      when.setTime(5);
      c.map.get(0).n = 1;
    };
    expectRefusal('INVALID_ARGUMENT', () => store.dispatch('c', late));
    await new Promise((resolve) => setTimeout(resolve));
    expect([store.get('c'), store.initial.c]).toEqual([make(), make()]);
  });

  it("an updater may be immer's produce, which freezes the drafts in its result", () => {
    const doc = { name: 'a', meta: { tags: ['x'] }, list: [{ n: 0 }] };
    const store = createStore({ doc }, { freeze });
    store.dispatch(
      'doc',
      produce((draft) => void (draft.name = 'b')),
    );
    expect(store.get('doc.meta')).toBe(doc.meta);
    store.dispatch(
      'doc',
      produce((draft) => void draft.list[0].n++),
    );
    store.dispatch(
      'doc',
      produce(() => {}),
    );
    expect(structuredClone(store.get('doc'))).toEqual({ ...doc, name: 'b', list: [{ n: 1 }] });
  });
});

it('a Map that was kept from an updater is no longer the one in the state', () => {
  const store = createStore({ map: new Map() });
  let kept;
  store.dispatch('map', (map) => (kept = map).set('a', 1));
  expectRefusal('INVALID_ARGUMENT', () => kept.set('b', 2));
  expect(store.get('map')).toStrictEqual(new Map([['a', 1]]));
  expect([kept instanceof Map, ...kept]).toEqual([true, ['a', 1]]);
});

describe('a kept draft', () => {
  function keepFrom(pick) {
    const store = createStore({ rows: rows(100) });
    for (const n of [1, 0]) store.set('rows.0.n', n);
    let kept;
    store.dispatch('', (state) => void (kept = pick(state)));
    return [store, kept];
  }

  it('of a row shows it as its updater left it, whatever is written later', () => {
    const [store, row] = keepFrom(({ rows }) => (rows[0].n++, rows[0]));
    for (const n of [2, 3]) store.set('rows.0.n', n);
    expect(row.n).toBe(1);
  });

  it('of a large array that was replaced shows the old items', () => {
    const [store, old] = keepFrom((state) => {
      const { rows } = state;
      state.rows = rows.filter(({ id }) => id < 80);
      return rows;
    });
    store.set('rows.0.n', 5);
    store.set('rows', old);
    expect(store.get('rows')).toEqual(rows(100));
  });

  it('of a large array that is still in the state is a snapshot from its first use on', () => {
    const [store, list] = keepFrom(({ rows }) => (rows.shift(), rows));
    store.set('backup', list);
    store.set('rows.0.n', 5);
    expect([list[0], store.get('backup.0')]).toEqual([rows(2)[1], rows(2)[1]]);
  });
});

it('a draft does not see what its updater writes through the store', () => {
  const store = createStore({ rows: rows(100) });
  for (const n of [1, 0]) store.set('rows.0.n', n);
  store.dispatch('rows', (list) => {
    store.unset('rows.0');
    store.dispatch('', (state) => void state.rows.pop());
    expect(list).toEqual(rows(100));
  });
  expect(store.get('rows.length')).toBe(98);
});

describe("an array's draft", () => {
  it('finds an item by its snapshot, by its draft, and once it has been edited', () => {
    const shared = { id: 'twice' };
    const store = createStore({ list: [{ id: 0 }, shared, NaN, shared], picked: shared });
    const first = store.get('list.0');
    store.dispatch('', ({ list, picked }) => {
      list[0].id = 'edited';
      const found = [list.indexOf(first), list.indexOf(list[3]), list.lastIndexOf(shared)];
      expect(found).toEqual([0, 3, 3]);
      expect([list.indexOf(picked), list.indexOf(shared, 2), list.indexOf({})]).toEqual([1, 3, -1]);
      expect([list.includes(first), list.includes(NaN), list.includes(first, 1)]).toEqual([
        true,
        true,
        false,
      ]);
      list.splice(list.indexOf(first), 1);
    });
    expect(store.get('list')).toEqual([shared, NaN, shared]);
  });

  it('keeps what is done to a new item by its own name after a sort', () => {
    const store = createStore([{ id: 2 }]);
    store.dispatch('', (list) => {
      const item = { id: 1 };
      list.push(item);
      list.sort((a, b) => a.id - b.id);
      item.ok = true;
      list[0].seen = true;
    });
    expect(store.get()).toEqual([{ id: 1, ok: true, seen: true }, { id: 2 }]);
  });

  it.each([
    (list) => list.splice(),
    (list) => list.splice(-2),
    (list) => list.splice(1, -1, 'x'),
    (list) => list.splice('1', Infinity),
    (list) => list.splice(9, 1, 'x'),
    (list) => [list.pop(), list.pop(), list.shift(), list.shift(), list.pop(), list.shift()],
    (list) => [...list.sort()],
    (list) => (list.push(0, -0, 0), [...list.sort((a, b) => b - a)]),
    (list) => [...list.fill(7, 2).copyWithin(0, 3)],
    (list) => ((list[6] = 'far'), list.push(1), (list[5] = 5), [4 in list, Object.keys(list)]),
    (list) => ((list.length = 6), list.sort(), list.length),
    (list) => (delete list[1], list.unshift(0), list.indexOf(undefined)),
    (list) => list.push.call([], 1),
    (list) => [list.find((n) => n < 10), list.find((n) => n > 10), list.findIndex((n) => !n)],
    (list) => list.filter((n, at, all) => (all.pop(), at !== 1)),
    (list) => list.forEach((n, at) => n === 10 && list.splice(at, 1)),
    (list) => ['find', 'filter'].map((name) => expect(() => list[name]()).toThrow(TypeError) && 1),
    (list) => list.push(...Array(20_000).keys()),
  ])('acts as an array does: %s', (act) => {
    const plain = [10, 9, undefined, 1];
    const store = createStore([...plain]);
    const expected = act(plain);
    store.dispatch('', (list) => void expect(act(list)).toEqual(expected));
    expect(store.get()).toStrictEqual(plain);
  });

  it('refuses a length that no array can have', () => {
    expect(() => createStore([]).dispatch('', (list) => void (list.length = -1))).toThrow(
      RangeError,
    );
  });
});

it.each([
  (ui) => (ui.filter = ''),
  (ui) => delete ui.missing,
  (ui, { list } = ui) => (ui.list = list),
  (ui) => ui.list.push(),
  (ui) => ui.list.splice(9, 1),
  (ui) => ui.list.sort(),
  (ui) => ui.tags.delete('missing'),
  (ui) => ui.tags.add('a'),
  (ui) => ui.when.setTime(0),
])('a result is refused even where the mutation changed nothing: %s', (updater) => {
  const store = createStore({
    ui: { filter: '', list: [1], tags: new Set('a'), when: new Date(0) },
  });
  expectRefusal('INVALID_ARGUMENT', () => store.dispatch('ui', updater));
  expect(store.get()).toBe(store.initial);
});

it('a draft can be printed, sealed, and given properties by definition', () => {
  const store = createStore({ list: [{ n: 0 }], user: { name: 'Ada', age: 1 } });
  store.dispatch('', (state) => {
    state.list[0].n++;
    expect(inspect(state)).toBe("{ list: [ { n: 1 } ], user: { name: 'Ada', age: 1 } }");
    Object.defineProperty(state, 'size', { get: () => state.list.length });
    expect(() => Object.setPrototypeOf(state, null)).toThrow(TypeError);
    const user = Object.seal(state.user);
    user.name = 'Grace';
    expect(() => (user.nick = 'G')).toThrow(TypeError);
    expect(() => delete user.age).toThrow(TypeError);
    expect(() => Object.freeze(state.list).push(1)).toThrow(TypeError);
  });
  expect(store.get()).toEqual({ list: [{ n: 1 }], user: { name: 'Grace', age: 1 }, size: 1 });
});

it('a draft that is put inside itself becomes a cycle of plain data', () => {
  const store = createStore({ node: {} });
  store.dispatch('node', (node) => void (node.self = node));
  expect(store.get('node.self')).toBe(store.get('node'));
});

it('a new value may be returned after a mutation that changed nothing', () => {
  const store = createStore({ top: [9, 5, 1] });
  store.dispatch('top', (list) => list.sort((a, b) => b - a).slice(0, 2));
  expect(store.get('top')).toEqual([9, 5]);
});

describe('a value that was assigned and read back', () => {
  function after(updater) {
    const store = createStore({ list: rows(3) });
    store.dispatch('', updater);
    return structuredClone(store.get());
  }

  it('keeps what is then done to it directly', () => {
    const state = after((draft) => {
      const [list, box, tags] = [[...draft.list], { a: { n: 1 } }, new Set()];
      Object.assign(draft, { list, box, tags });
      draft.box.seen = draft.list[0].id + draft.box.a.n + draft.tags.size;
      list.reverse();
      box.a = { n: 2 };
      tags.add(draft.box.a.n);
    });
    const expected = { box: { a: { n: 2 }, seen: 1 }, tags: new Set([2]) };
    expect(state).toEqual({ list: rows(3).reverse(), ...expected });
  });

  it('is refused if it is an array that was rearranged both ways, and takes a push', () => {
    const editThen = (act) => (draft) => {
      const list = (draft.list = rows(2));
      draft.list[0].n = 1;
      act(list);
    };
    expectRefusal('INVALID_ARGUMENT', () => after(editThen((list) => list.reverse())));
    expect(after(editThen((list) => list.push(7))).list).toEqual([{ id: 0, n: 1 }, rows(2)[1], 7]);
  });
});

it('a snapshot is found after a library has spliced the draft with the native method', () => {
  const store = createStore(rows(4));
  const item = store.get([1]);
  store.dispatch('', (list) => {
    Array.prototype.splice.call(list, 0, 1);
    list.splice(list.indexOf(item), 1);
  });
  expect(store.get()).toEqual(rows(4).slice(2));
});

it.each([
  (list) => list.reverse().length,
  (list) => list.sort().length,
  (list) => [list.push(5), list.shift()],
  (list) => [
    list.indexOf(undefined),
    list.includes(undefined),
    list.lastIndexOf(3, -3),
    list.lastIndexOf(3, 9),
  ],
  (list) => [list.unshift(0), (list.label = 'x')],
])('holes stay holes: %s', (act) => {
  const make = () => Object.assign(Array(4), { 0: 4, 2: 3, 3: 1 });
  const [plain, store] = [make(), createStore(make())];
  const expected = act(plain);
  store.dispatch('', (list) => void expect(act(list)).toEqual(expected));
  expect(Object.entries(store.get())).toEqual(Object.entries(plain));
});
