// Promises about drafts that hold only if one small condition is right.

import { createStore } from 'espalier';
import { describe, expect, it, vi } from 'vitest';
import { expectRefusal } from '../refusal';
import { keyed, recordExactly, rows } from './support';

/** What `look` gives for a draft of `state`. */
function lookAt(state, look) {
  let seen;
  createStore(state).dispatch('', (draft) => void (seen = look(draft)));
  return seen;
}

/** The indexes that a method calls its callback with. */
function visitsOf(list, method) {
  const visits = [];
  list[method]((_, at) => void visits.push(at));
  return visits;
}

describe("an array's draft", () => {
  it.each([
    (list) => [list.includes('absent'), list.includes('a', 1), list.includes(undefined, 4)],
    (list) => (delete list[0], [list.includes(undefined, -4), list.includes('a')]),
    (list) => (list.splice(1, 1), delete list[0], list.includes(undefined)),
    (list) => [list.lastIndexOf('a', 0), list.lastIndexOf('c', 0), list.indexOf(undefined, 2)],
    (list) => [list.find((item) => item === 'a'), list.find(() => false)],
    (list) => ['forEach', 'filter', 'findIndex'].map((method) => visitsOf(list, method)),
    (list) => (list.pop(), [list[3], 3 in list, visitsOf(list, 'forEach')]),
    (list) => (list.shift(), list.push('e'), [list[4], 4 in list, list[5]]),
    (list) => ((list.length = 6), [list[5], 5 in list, Object.keys(list.reverse())]),
    (list) => ((list.length = 6), Object.entries(list.sort())),
    (list) => (delete list[0], Object.entries(list.sort())),
    (list) => (delete list[9], (list.name = 1), delete list.name, Object.keys(list)),
    (list) => ['push' in list, 'absent' in list],
  ])('answers as an array does: %s', (look) => {
    const create = () => ['a', undefined, 'c', 'd'];
    expect(lookAt(create(), look)).toStrictEqual(look(create()));
  });

  it.each(['forEach', 'filter', 'findIndex'])('with no items refuses %s of no function', (name) => {
    expect(() => lookAt([], (list) => list[name]())).toThrow(TypeError);
  });

  it('sorts the holes that it began with last', () => {
    const store = createStore(Object.assign([], { 1: undefined, 2: 'b', 3: 'a' }));
    store.dispatch('', (list) => void list.sort());
    expect(Object.entries(store.get())).toEqual(Object.entries(['a', 'b', undefined]));
  });

  it('finds the first of two places that hold one object', () => {
    const row = {};
    expect(lookAt([row, row], (list) => list.indexOf(row))).toBe(0);
  });

  it("uses a subclass's own method", () => {
    class Stack extends Array {
      push(item) {
        return this.unshift(item);
      }
    }
    expect(lookAt(Stack.of(1), (stack) => (stack.push(2), [...stack]))).toEqual([2, 1]);
  });

  it('is refused if one item of an assigned array was also changed directly', () => {
    const store = createStore({});
    const updater = (state) => {
      const list = (state.list = [1, 2, 3]);
      state.list.push(4);
      list[0] = 0;
    };
    expect(expectRefusal('INVALID_ARGUMENT', () => store.dispatch('', updater)).path).toEqual([]);
  });

  it('that is stored elsewhere has each of several splices in its place', () => {
    const edit = (list) => (list.splice(20, 0, 'late'), list.splice(2, 0, 'a', 'b'), list);
    const store = createStore({ list: rows(30) });
    store.dispatch('', (state) => void (state.copy = edit(state.list)));
    expect(store.get('copy')).toEqual(edit(rows(30)));
  });

  it('keeps edits in more places than it has regions for', () => {
    const edit = (list) => {
      for (let at = 5; at < 190; at += 15) list.splice(at, at % 2, { id: -at }, { id: at });
      list[195].n++;
      list.splice(0, 1);
    };
    const store = createStore(rows(200));
    store.dispatch('', edit);
    const expected = rows(200);
    edit(expected);
    expect(store.get()).toEqual(expected);
  });

  it('sees that the items between an insertion and a removal have shifted', () => {
    const store = createStore([0, 1, 0, 0, 0]);
    store.dispatch('', (list) => void (list.pop(), list.unshift(0)));
    expect(store.get()).toEqual([0, 0, 1, 0, 0]);
  });

  it('stores the hole of a deleted item, even if that was undefined or had moved', () => {
    const store = createStore({ a: [undefined], b: [1, 2] });
    store.dispatch('', ({ a, b }) => void (delete a[0], b.reverse(), delete b[0]));
    expect(['a', 'b'].map((path) => Object.keys(store.get(path)))).toEqual([[], ['1']]);
  });
});

describe('the record of an updater', () => {
  it.each([
    ['remove 0,replace 49.n', (list) => void (list.shift(), list[49].n++)],
    [
      'remove 50,remove 0,replace 49.n',
      (list) => void (list.shift(), list.splice(49, 2, list[50]), list[49].n++),
    ],
    ['add 50', (list) => void (list.splice(0, 1, list[0]), list.splice(50, 0, {}))],
    ['replace 0', (list) => void (list[0] = list[50])],
    ['add 0', (list) => void list.unshift(list[50])],
    ['replace 1.n', (list) => void ((list[0].n = 0), list[1].n++)],
    ['remove 0', (list) => list.filter(({ id }) => id > 0)],
  ])('is "%s" for %s', (expected, updater) => {
    const store = createStore(rows(100));
    const record = recordExactly(store);
    store.dispatch('', updater);
    expect(record.join()).toBe(expected);
  });

  it('replaces a key whose value came from another key and was then edited', () => {
    const store = createStore({ a: { id: 'a', n: 0 }, b: { id: 'b', n: 0 } });
    store.dispatch('', (state) => {
      [state.a, state.b] = [state.b, state.a];
      state.a.n++;
    });
    expect(store.get()).toEqual({ a: { id: 'b', n: 1 }, b: { id: 'a', n: 0 } });
  });

  it('replaces an item with the whole of an edited copy of another', () => {
    const store = createStore(rows(3));
    store.dispatch('', (list) => void (list[2].n++, (list[0] = list[2])));
    expect(store.get().map(({ id, n }) => `${id}:${n}`)).toEqual(['2:1', '1:0', '2:1']);
  });

  it.each([
    ['objects', 'next', (next) => ({ next })],
    ['arrays', 0, (next) => [next]],
  ])('has no path too long to write to, for an edit deep in %s', (_, key, wrap) => {
    const store = createStore(rows(1005).reduce(wrap, { n: 0 }));
    const observer = vi.fn();
    store.onCommit(observer, { exact: true });
    store.dispatch(Array(995).fill(key), (top) => void rows(10).reduce((at) => at[key], top).n++);
    expect(observer.mock.calls[0][0].changes.map(({ path }) => path.length)).toEqual([1000]);
  });

  it('tells an item from the one at the same index of another array', () => {
    const store = createStore({ a: [{ id: 'a', n: 0 }], b: [{ id: 'b', n: 0 }] });
    store.dispatch('', ({ a, b }) => {
      a[0] = b.pop();
      a[0].n++;
    });
    expect(store.get()).toEqual({ a: [{ id: 'b', n: 1 }], b: [] });
  });

  it('keeps the class of an array that is returned with the old items', () => {
    class Rows extends Array {}
    const store = createStore(rows(3));
    store.dispatch('', (list) => Rows.from(list).reverse());
    expect(store.get()).toBeInstanceOf(Rows);
  });
});

describe("an object's draft", () => {
  it.each([
    (object) => ((object.z = 1), delete object.a, Object.keys(object)),
    (object) => (delete object.a, (object.a = 1), Object.keys(object)),
    (object) => ((object.y = object.z = 1), delete object.y, Object.keys(object)),
    (object) => ((object.y = object.z = 1), delete object.z, Object.keys(object)),
    (object) => ((object.y = 1), delete object.absent, Object.keys(object)),
    (object) => (delete object.a, [object.a, 'a' in object, 'toString' in object]),
    (object) => Object.getOwnPropertySymbols(object).length,
  ])('answers as an object does: %s', (look) => {
    const create = () => ({ a: 1, b: 2, [Symbol('tag')]: 3 });
    expect(lookAt(create(), look)).toEqual(look(create()));
  });

  it.each([
    (object) => void (object.a = 1),
    (object) => void ((object.z = 1), delete object.z),
    (object) => void (delete object.b, (object.b = 2)),
    (object) => void (delete object[7], (object[7] = 0)),
  ])('changes nothing by %s', (updater) => {
    const store = createStore({ 7: 0, a: 1, b: 2 });
    const check = vi.fn();
    store.beforeCommit(check);
    store.dispatch('', updater);
    expect(store.get()).toBe(store.initial);
    expect(check).not.toHaveBeenCalled();
  });

  it('moves a key to the end when that is deleted and set to the same value', () => {
    const store = createStore({ a: 1, b: 2 });
    store.dispatch('', (object) => void (delete object.a, (object.a = 1)));
    expect(store.keys('')).toEqual(['b', 'a']);
  });

  it('leaves no draft in an object that was assigned and then edited', () => {
    const store = createStore({ user: { name: 'Ada' } });
    store.dispatch('', (state) => {
      state.team = { lead: state.user, size: 0 };
      state.team.size++;
    });
    expect(store.get('team.size')).toBe(1);
    expect(store.get('team.lead')).toBe(store.initial.user);
  });

  it('stores a class instance that was assigned and read back', () => {
    const store = createStore({});
    const url = new URL('a:b');
    store.dispatch('', (state) => void ((state.url = url), (state.same = state.url)));
    expect([store.get('url') === url, store.get('same') === url]).toEqual([true, true]);
  });

  it('that is stored elsewhere lacks the keys that were deleted from it', () => {
    const store = createStore({ user: { name: 'Ada', password: 'x' } });
    store.dispatch('', (state) => void (delete state.user.password, (state.copy = state.user)));
    expect(store.get('copy')).toStrictEqual({ name: 'Ada' });
  });

  it('is refused when its Map changed and the updater returns another state', () => {
    const store = createStore({ map: new Map([[1, { n: 0 }]]) });
    const updater = ({ map }) => (map.get(1).n++, { map: null });
    expectRefusal('INVALID_ARGUMENT', () => store.dispatch('', updater));
  });
});

describe("a Map's or a Set's draft", () => {
  it('keeps the removal of its last member', () => {
    const store = createStore({ set: new Set([1, 2]) });
    store.dispatch('set', (set) => void set.delete(2));
    expect([...store.get('set')]).toEqual([1]);
  });

  it('may hold plain values, and be read by an updater that returns another value', () => {
    const store = createStore({ map: new Map([['a', 1]]) });
    store.dispatch('map', (map) => map.get('a') + 1);
    expect(store.get('map')).toBe(2);
  });

  it('may be in a cycle with another Map', () => {
    const outer = new Map();
    outer.set('inner', new Map([['outer', outer]]));
    const store = createStore({ outer });
    store.dispatch('outer', (map) => void map.set('n', 1));
    expect([store.get('outer').get('n'), outer.has('n')]).toEqual([1, false]);
  });
});

describe.each([
  ['array', () => rows(100), 0],
  ['object', () => keyed(100), 'k0'],
])('a kept draft of a large %s', (_, create, key) => {
  /** A store that edits its `all` in place. */
  function writtenStore() {
    const store = createStore({ all: create(), other: 0 });
    store.set(['all', key, 'n'], 1);
    return store;
  }

  it('never changes once it has been used', () => {
    const store = writtenStore();
    let kept;
    store.dispatch('', (state) => void ((kept = state.all), state.other++));
    expect(kept[key].n).toBe(1);
    store.set(['all', key, 'n'], 2);
    expect(kept[key].n).toBe(1);
  });

  it('shows nothing of an updater that failed', () => {
    const store = writtenStore();
    let kept;
    const updater = (all) => {
      (kept = all)[key] = 'lost';
      throw new Error('failed');
    };
    expect(() => store.dispatch('all', updater)).toThrow('failed');
    expect(kept[key]).toEqual({ id: 0, n: 1 });
  });

  it('shows no later write after an assignment that changed nothing', () => {
    const store = writtenStore();
    store.set(['all', key], 'same');
    let kept;
    store.dispatch('', (state) => void (((kept = state.all)[key] = 'same'), state.other++));
    store.set(['all', key], 'later');
    expect(kept[key]).toBe('same');
  });
});
