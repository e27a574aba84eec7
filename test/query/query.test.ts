import { runInNewContext } from 'node:vm';
import { computed, createStore, cursor } from 'espalier';
import { query } from 'espalier/query';
import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { atom, otherCopy, record, rollBack } from '../derive/support';
import { fuzzing } from '../fuzzing';
import { expectRefusal } from '../refusal';

const itself = (row) => row;

/** A store with these rows, and their query. */
function table(rows, options) {
  const store = createStore({ rows }, options);
  return [store, query(store, 'rows')];
}

describe('the keys', () => {
  it("are an object's as strings in its order, and an array's indexes", () => {
    const [store, rows] = table({ b: 1, 10: 1, a: 1 });
    const seen = record(rows);
    store.setAll({ 'rows.4294967295': 1, 'rows.2': 1, 'rows.4294967294': 1 });
    store.set('rows', ['x', undefined]);
    expect(seen).toEqual([
      ['10', 'b', 'a'],
      ['2', '10', '4294967294', 'b', 'a', '4294967295'],
      [0, 1],
    ]);
  });

  it.each([[undefined], [null], ['text'], [new Map([[1, 2]])], [new URL('a:b')]])(
    'of %s are none',
    (value) => expect(table(value)[1].get()).toEqual([]),
  );

  it('may be those of the root, and any text', () => {
    const store = createStore(JSON.parse('{"__proto__": 1, "a.b": 2, "*": 3, "length": 4}'));
    expect(query(store, '').rows().get()).toEqual([1, 2, 3, 4]);
  });

  it('keep their identity through an edit, an equal container and a read in a failed batch', () => {
    const [store, rows] = table({ a: 1 });
    const seen = record(rows);
    store.set('rows.a', 2);
    store.set('rows', { a: 3 });
    expect(rows.get()).toBe(seen[0]);
    rollBack(store, () => {
      store.set('rows.b', 1);
      expect(rows.get()).toEqual(['a', 'b']);
    });
    store.set('rows.a', 4);
    expect(seen).toEqual([['a']]);
  });

  it('follow a container that an insertion above it has shifted', () => {
    const store = createStore({ lists: [{ a: 1 }] });
    const seen = record(query(store, 'lists.0'));
    store.insert('lists.0', { b: 1 });
    expect(seen).toEqual([['a'], ['b']]);
  });
});

describe('a listener', () => {
  it("takes its turn among the store's, once a commit, and not for a silent write", () => {
    const [store, rows] = table({});
    const calls = [];
    store.subscribe('rows.a', () => calls.push('before'));
    rows.count().subscribe((count) => calls.push(count));
    store.subscribe('rows.a', () => calls.push('after'));
    store.setAll({ 'rows.a': 1, 'rows.b': 1 });
    store.set('rows.c', 1, { silent: true });
    expect([calls, rows.count().get()]).toEqual([[0, 'before', 2, 'after'], 3]);
  });

  it('that subscribed in a failed batch hears the undoing', () => {
    const [store, rows] = table({ a: 1 });
    const changes = vi.fn();
    let seen;
    rollBack(store, () => {
      store.set('rows.b', 2);
      seen = record(rows);
      rows.onChange(changes);
    });
    expect(seen).toEqual([['a', 'b'], ['a']]);
    expect(changes.mock.calls).toEqual([['b', undefined, 2, undefined]]);
  });

  it('may write, and then hears the result', () => {
    const [store, rows] = table({ a: 1, b: 1, c: 1 });
    const seen = [];
    rows.subscribe((keys) => {
      seen.push(keys.join(''));
      if (keys.length > 2) store.unset(['rows', keys[0]]);
    });
    store.set('rows.d', 1);
    expect(seen).toEqual(['abc', 'bc', 'bcd', 'cd']);
  });
});

describe("a callback's get", () => {
  it('reads other stores, computeds, queries and foreign readables, of any copy', async () => {
    const other = await otherCopy();
    const [store, rows] = table({ a: 1, b: 5, c: 9 });
    const there = other.createStore({ low: 0, high: 10 });
    const high = other.computed(there, (get) => get('high'));
    const banned = atom(0);
    const shown = rows.where(
      (n, get) =>
        n > get(cursor(there, 'low')) &&
        n < get(high) &&
        n !== get(banned) &&
        get(rows.count()) > 2,
    );
    const seen = record(other.computed(there, (get) => get(shown).join('')));
    there.set('low', 1);
    there.set('high', 9);
    banned.set(5);
    banned.set(0);
    store.unset('rows.a');
    expect(seen).toEqual(['abc', 'bc', 'b', '', 'b', '']);
    there.set('low', 9);
    expect(banned.listeners.size).toBe(0);
  });

  it('follows each of many paths, under many top-level keys', () => {
    const names = Array.from({ length: 40 }, (_, at) => `k${at}`);
    const store = createStore({ names });
    const seen = record(query(store, 'names').sum((name, get) => get([name, 'n'], 0)));
    for (const name of names) store.set([name, 'n'], 1);
    expect(seen).toEqual([...Array(41).keys()]);
  });

  it('is refused once the callback has returned', () => {
    let late;
    table([1])[1]
      .where((_, get) => (late = get))
      .get();
    expectRefusal('INVALID_ARGUMENT', () => late('rows'));
  });
});

describe('orderBy', () => {
  const sorted = (values, options) => table(values)[1].orderBy(itself, options).rows().get();

  it('sorts mixed values by kind, and missing ones last in either direction', () => {
    const [early, late] = [new Date(1), runInNewContext('new Date(2)')];
    const present = [false, true, -Infinity, 2, 3n, 10, early, late, '10', 'B', 'a', [1], {}];
    const missing = [null, NaN, undefined, new Date(NaN)];
    const reversed = [...present].reverse();
    expect(sorted([...missing, ...reversed])).toEqual([...present, ...missing]);
    expect(sorted([...missing, ...present], { descending: true })).toEqual([
      ...reversed,
      ...missing,
    ]);
  });

  it('sorts lists key by key, the shorter first', () => {
    const lists = [['a'], ['a', 1], ['a', 2], ['a', null], ['b', 0]];
    expect(sorted([...lists].reverse())).toEqual(lists);
    expect(sorted(lists, { descending: true })).toEqual([4, 2, 1, 3, 0].map((at) => lists[at]));
  });

  it('keeps the order of ties, descending too', () => {
    const [, rows] = table({ a: 1, b: 2, c: 1, d: {}, e: {} });
    expect(rows.orderBy(itself, { descending: true }).get().join('')).toBe('debac');
  });

  it('hands compare no missing value', () => {
    const compare = (a, b) => a.localeCompare(b, 'en');
    expect(sorted([null, 'B', 'a', 'é', 'z'], { compare })).toEqual(['a', 'B', 'é', 'z', null]);
  });

  it('loses no row to a compare that contradicts itself', () => {
    const [store, rows] = table({ ...Array.from({ length: 600 }, (_, at) => at) });
    const keys = rows.orderBy(itself, { compare: () => 1 });
    record(keys);
    for (let at = 0; at < 600; at += 7) store.unset(['rows', at]);
    expect([...keys.get()].sort()).toEqual([...rows.get()].sort());
  });

  it('stays sorted while many rows arrive at one spot and leave again', () => {
    const [store, rows] = table({ first: 0, last: 1000 });
    const values = rows.orderBy(itself).rows();
    record(values);
    const numbers = Array.from({ length: 600 }, (_, at) => ((at * 7) % 600) + 1);
    for (const n of numbers) store.set(['rows', `k${n}`], n);
    expect(values.get()).toEqual([...Array(601).keys(), 1000]);
    for (const n of numbers) store.unset(['rows', `k${n}`]);
    expect(values.get()).toEqual([0, 1000]);
  });
});

describe('groupBy', () => {
  it('gives the same query for a name, before, while and after it has rows', () => {
    const [store, rows] = table({ a: 'x' });
    const groups = rows.groupBy(itself);
    const y = groups.group('y');
    const [names, keys] = [record(groups), record(y)];
    store.set('rows.b', 'y');
    store.set('rows.b', 'x');
    store.set('rows.a', 'y');
    expect(names).toEqual([['x'], ['x', 'y'], ['x'], ['y', 'x']]);
    expect(keys).toEqual([[], ['b'], [], ['a']]);
    expect(groups.group('y')).toBe(y);
  });
});

describe('totals', () => {
  it('of no rows are 0, 0, undefined and undefined', () => {
    const [, rows] = table({});
    const totals = [rows.count(), rows.sum(itself), rows.min(itself), rows.max(itself)];
    expect(totals.map(({ get }) => get())).toEqual([0, 0, undefined, undefined]);
  });

  it('min and max take dates, and leave out missing values', () => {
    const [, rows] = table([null, new Date(5), NaN, new Date(2)]);
    expect([rows.min(itself).get(), rows.max(itself).get()]).toEqual([new Date(2), new Date(5)]);
  });

  it.each([
    [[NaN], NaN],
    [[Infinity], Infinity],
    [[-Infinity], -Infinity],
    [[Infinity, -Infinity], NaN],
    [[1e30], 1e30],
    [[1.7e308, 1.7e308], Infinity],
    [[1.7e308, 1.7e308, -1.7e308], 1.7e308],
    [[null, undefined, 1], 1.1],
  ])('a sum with %s is %s, and recovers once they have gone', (values, total) => {
    const [store, rows] = table([0.1]);
    const seen = record(rows.sum(itself));
    store.dispatch('rows', (list) => void list.push(...values));
    expect(seen.at(-1)).toBe(total);
    values.forEach(() => store.unset('rows.1'));
    expect(seen.at(-1)).toBe(0.1);
  });

  it('a sum is the number nearest to the true total, whatever came before', () => {
    // Each is a whole number, so BigInt gives the true total, and Number rounds that correctly.
    const amount = fc
      .tuple(fc.oneof(fc.integer({ min: -3, max: 3 }), fc.maxSafeInteger()), fc.nat(3), fc.nat(1))
      .map(([digits, power, more]) => digits * 2 ** (power * 53 + more));
    const edits = fc.array(fc.tuple(fc.nat(4), amount), { maxLength: 30, size: 'max' });
    const property = fc.property(edits, (edits) => {
      const [store, rows] = table([0, 0, 0, 0, 0]);
      const sum = rows.sum(itself);
      for (const [at, value] of edits) {
        store.set(['rows', at], value);
        expect(sum.get()).toBe(Number(store.get('rows').reduce((a, b) => a + BigInt(b), 0n)));
      }
    });
    fc.assert(property, fuzzing(200));
  });

  it('a sum that lies just past halfway between two numbers is rounded away', () => {
    const sumOf = (values) => table(values)[1].sum(itself).get();
    expect(sumOf([2 ** 53, 1])).toBe(2 ** 53);
    expect(sumOf([2 ** 53, 1, 2 ** -60])).toBe(2 ** 53 + 2);
    expect(sumOf([2 ** 53, 0.75, 2 ** -60])).toBe(2 ** 53);
  });
});

describe('onChange', () => {
  it('tells of each row that enters, changes or leaves, with the meta', () => {
    const [store, rows] = table({ a: 1, b: 2, c: 20 });
    const listener = vi.fn();
    rows.where((n) => n < 10).onChange(listener);
    store.setAll({ 'rows.a': 3, 'rows.b': 30, 'rows.c': 4, 'rows.d': 40 }, { meta: 'mine' });
    expect(listener.mock.calls).toEqual([
      ['a', 3, 1, 'mine'],
      ['b', undefined, 2, 'mine'],
      ['c', 4, undefined, 'mine'],
    ]);
  });

  it('says nothing of rows that were removed and put back', () => {
    const [store, rows] = table({ a: 1, b: 2 });
    const listener = vi.fn();
    rows.onChange(listener);
    store.batch(() => {
      store.unset('rows.a');
      store.unset('rows.b');
      store.setAll({ 'rows.a': 1, 'rows.b': 3 });
    });
    expect(listener.mock.calls).toEqual([['b', 3, 2, undefined]]);
  });

  it('stops at once, in the middle of a commit', () => {
    const [store, rows] = table({});
    const listener = vi.fn(() => stop());
    const stop = rows.onChange(listener);
    store.set('rows', { a: 1, b: 2 });
    expect([listener.mock.calls.length, store.subscribers('rows')]).toEqual([1, 0]);
  });

  it('goes on to the other rows when the listener throws', () => {
    const [store, rows] = table({});
    rows.onChange((key) => {
      throw new Error(key);
    });
    expect(() => store.set('rows.a', 1)).toThrow(new Error('a'));
    const { errors } = expectRefusal('LISTENERS_FAILED', () => store.set('rows', { b: 1 }));
    expect(errors.map(({ message }) => message)).toEqual(['a', 'b']);
  });
});

describe('a callback that throws', () => {
  const sizeOf = (row) => row.text.length;

  it.each([
    ['where', (rows) => rows.where(sizeOf), ['a', 'b']],
    ['orderBy', (rows) => rows.orderBy(sizeOf).slice(0, 1), ['b']],
    ['groupBy', (rows) => rows.groupBy(sizeOf), [3, 2]],
    ['sum', (rows) => rows.sum(sizeOf), 5],
    ['max', (rows) => rows.max(sizeOf), 3],
  ])('in %s fails once, holds up no other query, and recovers with the row', (_, make, value) => {
    const onError = vi.fn();
    const [store, rows] = table({ a: { text: 'a' } }, { onError });
    const failing = make(rows);
    const [seen, counts] = [record(failing), record(rows.count())];
    store.set('rows.b', {});
    store.set('rows.a.text', 'aaa');
    expect(failing.get).toThrow(TypeError);
    expect(() => record(failing)).toThrow(TypeError);
    store.set('rows.b.text', 'bb');
    expect([seen.slice(1), counts, onError.mock.calls.length]).toEqual([[value], [1, 2], 1]);
  });

  it('is tried again on the next read', () => {
    let ready = false;
    const rows = table([1, 2])[1].where(() => ready || JSON.parse('{'));
    expect(rows.get).toThrow(SyntaxError);
    ready = true;
    expect(rows.get()).toEqual([0, 1]);
  });

  it('may be a compare', () => {
    const [store, rows] = table({ a: 'b', b: 'a', c: 'c' });
    const first = rows.orderBy(itself, { compare: (a, b) => a.trim().localeCompare(b.trim()) });
    const seen = record(first.slice(0, 2));
    expect(() => store.set('rows.b', 1)).toThrow(TypeError);
    store.set('rows.b', 'z');
    expect(seen.map(String)).toEqual(['b,a', 'a,c']);
  });

  it('is a CYCLE while it reads its own query', () => {
    const [store, rows] = table({ a: 1 });
    const looped = rows.where((n, get) => n < 2 || get(size));
    const size = computed(store, (get) => get(looped).length);
    const seen = record(size);
    expectRefusal('CYCLE', () => store.set('rows.b', 2));
    store.set('rows.b', 1);
    expect(seen).toEqual([1, 2]);
  });
});

it.each([
  [/a store/, () => query({}, 'rows')],
  [/where\(\(row\)/, (rows) => rows.where({ done: true })],
  [/orderBy\(\(row\)/, (rows) => rows.orderBy('rank')],
  [/groupBy/, (rows) => rows.groupBy()],
  [/sum/, (rows) => rows.sum()],
  [/min/, (rows) => rows.min()],
  [/max/, (rows) => rows.max()],
  [/descending: true/, (rows) => rows.orderBy(itself, 'desc')],
  [/as descending/, (rows) => rows.orderBy(itself, { descending: 'yes' })],
  [/compare/, (rows) => rows.orderBy(itself, { compare: new Intl.Collator() })],
  [/start of slice/, (rows) => rows.slice('1')],
  [/start of slice/, (rows) => rows.slice(NaN)],
  [/end of slice/, (rows) => rows.slice(0, 1.5)],
  [/where to be synchronous/, (rows) => rows.where(async () => false)],
  [/orderBy to be synchronous/, (rows) => rows.orderBy(async (row) => row)],
  [/onChange/, (rows) => rows.onChange()],
  [/listener/, (rows) => rows.subscribe()],
  [/row "a", got "1"/, (rows) => rows.sum(String).get()],
])('a wrong argument is refused with a message that matches %s', (message, use) => {
  const error = expectRefusal('INVALID_ARGUMENT', () => use(table({ a: 1 })[1]));
  expect(error.message).toMatch(message);
});
