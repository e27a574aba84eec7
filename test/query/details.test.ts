// Promises about queries that hold only if one small condition is right.
import { createStore } from 'espalier';
import { query } from 'espalier/query';
import { describe, expect, it, vi } from 'vitest';
import { atom, record } from '../derive/support';

const itself = (row) => row;
const numbers = (length) => [...Array(length).keys()];

/** A store with these rows and the `rest`, and the query of the rows. */
function table(rows, rest) {
  const store = createStore({ rows, ...rest });
  return [store, query(store, 'rows')];
}

describe("a callback's get", () => {
  const valuesOf = (rows, fn) => record(rows.sum((row, get) => fn(get, row)));

  it('gives the fallback for what is missing', () => {
    expect(valuesOf(table([1])[1], (get) => get('missing', 7))).toEqual([7]);
  });

  it('follows an item that an insertion or a removal shifts', () => {
    const [store, rows] = table([1], { shop: { prices: [10, 20] } });
    const seen = valuesOf(rows, (get) => get('shop.prices.1'));
    store.insert('shop.prices.0', 5);
    store.unset('shop.prices.0');
    expect(seen).toEqual([20, 10, 20]);
  });

  it('follows an edit inside the object that it read, and a new root', () => {
    const [store, rows] = table([1], { prices: { a: 1 } });
    const seen = valuesOf(rows, (get) => get('prices').a);
    store.set('prices.a', 2);
    store.reset({ ...store.get(), prices: { a: 3 } });
    expect(seen).toEqual([1, 2, 3]);
  });

  it('runs no row again for a value that was written and is the same', () => {
    const [store, rows] = table([1], { prices: { a: 1 } });
    const fn = vi.fn((_, get) => get('prices.a'));
    const sum = rows.sum(fn);
    sum.get();
    store.set('prices', { a: 1 });
    expect([sum.get(), fn.mock.calls.length]).toEqual([1, 1]);
  });

  it('forgets a path that no row reads, and keeps those above and below it', () => {
    const [store, rows] = table({ a: 'x', b: 'x.y', c: 'x.y.n' }, { x: { y: { n: 1 } } });
    const fn = vi.fn((get, path) => JSON.stringify(get(path)).length);
    valuesOf(rows, fn);
    const rerunAfter = (gone, n) => {
      store.unset(['rows', gone]);
      fn.mockClear();
      store.set('x.y.n', n);
      return fn.mock.calls.map(([, path]) => path);
    };
    expect(rerunAfter('b', 2)).toEqual(['x', 'x.y.n']);
    expect(rerunAfter('c', 3)).toEqual(['x']);
  });

  it('follows a path again after the only row that read it has gone', () => {
    const [store, rows] = table({ a: 1 }, { price: 1 });
    const seen = valuesOf(rows, (get) => get('price'));
    store.unset('rows.a');
    store.set('rows.b', 1);
    store.set('price', 2);
    expect(seen).toEqual([1, 0, 1, 2]);
  });

  it('follows a foreign readable alone, with one subscription for all rows', () => {
    const [price, tax] = [atom(1), atom(0)];
    const seen = valuesOf(table([1, 2])[1], (get) => get(price) + get(tax));
    price.set(2);
    expect([seen, price.listeners.size]).toEqual([[2, 4], 1]);
  });

  it('follows what an earlier step has only now begun to read', () => {
    const [store, rows] = table({ a: 0 }, { limit: 5 });
    const seen = record(rows.where((n, get) => n === 0 || n < get('limit')).sum(itself));
    store.set('rows.a', 3);
    store.set('limit', 2);
    expect(seen).toEqual([0, 3, 0]);
  });
});

describe('a container that is replaced', () => {
  it('takes out the rows that it lacks, and gives its order to the others', () => {
    const [store, rows] = table({ a: 1, b: 2, c: 4 });
    const [keys, sums] = [rows.where(itself), rows.sum(itself)].map(record);
    const { a, b } = store.get('rows');
    store.set('rows', { b, a });
    expect([keys.at(-1), sums.at(-1)]).toEqual([['b', 'a'], 3]);
  });

  it('may be of the other kind', () => {
    const [store, rows] = table([1, 2]);
    const seen = record(rows.rows());
    store.set('rows', { a: 3 });
    store.set('rows', [4]);
    expect(seen).toEqual([[1, 2], [3], [4]]);
  });
});

it('a step catches up with more edits than its log holds', () => {
  const [store, rows] = table({ a: 0, b: 0 });
  const open = rows.where(() => true);
  const sum = open.sum(itself);
  record(open.count());
  expect(sum.get()).toBe(0);
  store.set('rows.a', 5);
  for (const n of numbers(1100)) store.set('rows.b', n + 1);
  expect(sum.get()).toBe(1105);
});

it('the names of groups catch up with more moves than their log holds', () => {
  const [store, rows] = table({ a: 'old', b: 0 });
  const groups = rows.groupBy(itself);
  record(groups.group('new').count());
  expect(groups.get()).toEqual(['old', 0]);
  store.set('rows.a', 'new');
  for (const n of numbers(600)) store.set('rows.b', n + 1);
  expect(groups.get()).toEqual(['new', 600]);
});

it('a reordering inside a row is an edit of that row', () => {
  const [store, rows] = table({ a: [1, 2] });
  const seen = record(rows.sum(([first]) => first));
  store.dispatch('rows.a', (list) => void list.reverse());
  expect(seen).toEqual([1, 2]);
});

it('the keys of an array follow its length', () => {
  const [store, rows] = table(['a']);
  const seen = record(rows);
  store.set('rows.1', 'b');
  store.unset('rows.0');
  store.set('rows', ['a', 'b', 'c']);
  expect(seen).toEqual([[0], [0, 1], [0], [0, 1, 2]]);
});

describe('orderBy', () => {
  it('follows a key that is a new list or Date, and keeps its keys for an equal one', () => {
    const [store, rows] = table({ a: { at: 1 }, b: { at: 2 } });
    const lists = [({ at }) => [at], ({ at }) => new Date(at)].map((fn) =>
      record(rows.orderBy(fn)),
    );
    store.set('rows.a.note', '');
    store.set('rows.a.at', 3);
    for (const seen of lists) expect(seen.map((keys) => keys.join(''))).toEqual(['ab', 'ba']);
  });

  it('asks compare about objects that the default order would tie', () => {
    const [store, rows] = table({ a: { n: 1 }, b: { n: 2 } });
    const seen = record(rows.orderBy(itself, { compare: (a, b) => a.n - b.n }));
    store.set('rows.a.n', 3);
    expect(seen.at(-1)).toEqual(['b', 'a']);
  });

  it('fails while compare throws for a row that moved, and then has every row again', () => {
    const [store, rows] = table({ a: 1, b: 2, c: 3 });
    const sorted = rows.orderBy(itself, { compare: (a, b) => a - b });
    expect(sorted.get()).toEqual(['a', 'b', 'c']);
    store.set('rows.a', 4n);
    expect(sorted.get).toThrow(TypeError);
    store.set('rows.a', 4);
    expect(sorted.get()).toEqual(['b', 'c', 'a']);
  });

  it('lets compare overrule the order of numbers', () => {
    const sorted = table([1, 2, 3])[1].orderBy(itself, { compare: (a, b) => b - a });
    expect(sorted.get()).toEqual([2, 1, 0]);
  });

  it('ties objects, whatever they convert to', () => {
    const rows = [2, 1].map((n) => ({ valueOf: () => n }));
    expect(table(rows)[1].orderBy(itself).get()).toEqual([0, 1]);
  });

  it('puts the shorter list first, whichever came first', () => {
    for (const rows of [
      [[1, 2], [1]],
      [[1], [1, 2]],
    ]) {
      expect(table(rows)[1].orderBy(itself).rows().get()).toEqual([[1], [1, 2]]);
    }
  });

  it('passes a move on to the later steps, which do not run for it', () => {
    const [store, rows] = table({ a: 1, b: 2 }, { ranks: { a: 1, b: 2 } });
    const fn = vi.fn(itself);
    const seen = record(rows.orderBy((_, get, key) => get(['ranks', key])).where(fn));
    store.set('ranks.a', 3);
    expect([seen.at(-1), fn.mock.calls.length]).toEqual([['b', 'a'], 2]);
  });
});

it('min and max are undefined where every value is missing', () => {
  const [, rows] = table([null, NaN]);
  expect([rows.min(itself).get(), rows.max(itself).get()]).toEqual([undefined, undefined]);
});

describe.each([[[0, 3]], [[2, 5]], [[-3]], [[1, -2]], [[-20, 2]], [[4, 4]]])(
  'slice of %j',
  (range) => {
    it.each([
      ['a row moves to the front', (store) => store.set('rows.f.rank', -1)],
      ['a row moves to the end', (store) => store.set('rows.a.rank', 9)],
      ['several rows move', (store) => store.setAll({ 'rows.g.rank': -1, 'rows.h.rank': -2 })],
      ['rows are edited', (store) => store.setAll({ 'rows.c.n': 1, 'rows.h.n': 1 })],
      ['one is edited and one goes', (store) => store.setAll({ 'rows.c.n': 1, 'rows.h': null })],
      [
        'the container is replaced, with a row edited',
        (store) => store.set('rows', { ...store.get('rows'), c: { rank: 2, n: 1 } }),
      ],
      ['most rows go', (store) => store.set('rows', { d: { rank: 0 } })],
    ])("agrees with an array's once %s", (_, edit) => {
      const cards = Object.fromEntries([...'abcdefgh'].map((id, rank) => [id, { id, rank }]));
      const [store, rows] = table(cards);
      const sorted = rows.where(itself).orderBy(({ rank }) => rank);
      const [ofSorted, ofAll] = [sorted, rows].map((all) => record(all.slice(...range).rows()));
      edit(store);
      const all = Object.values(store.get('rows'));
      const inOrder = all.filter(itself).sort((a, b) => a.rank - b.rank);
      expect(ofAll.at(-1)).toEqual(all.slice(...range));
      expect(ofSorted.at(-1)).toEqual(inOrder.slice(...range));
    });
  },
);

it("a group's rows follow an edit that leaves the row in it", () => {
  const [store, rows] = table({ a: { column: 'todo', n: 0 } });
  const todo = rows.groupBy(({ column }) => column).group('todo');
  const seen = record(todo.sum(({ n }) => n));
  store.set('rows.a.n', 1);
  expect(seen).toEqual([0, 1]);
});

it('a row that was edited while it failed has its new contents once it is mended from outside', () => {
  const [store, rows] = table({ a: 1 }, { isBroken: false });
  const kept = rows.where((_, get) => {
    if (get('isBroken')) throw new Error('broken');
    return true;
  });
  const sum = kept.sum(itself);
  expect(sum.get()).toBe(1);
  store.setAll({ isBroken: true, 'rows.a': 2 });
  expect(sum.get).toThrow('broken');
  store.set('isBroken', false);
  expect(sum.get()).toBe(2);
});
