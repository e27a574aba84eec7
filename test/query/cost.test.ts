// Costs are held by counting the runs of callbacks and the reads of the store, not by a clock.
import { createStore } from 'espalier';
import { query } from 'espalier/query';
import { expect, it, vi } from 'vitest';
import { record, rollBack } from '../derive/support';

const SIZE = 2000;

/** Cards keyed by id, in a store whose reads are counted. `counted` counts a callback's runs. */
function board() {
  const cards = {};
  const users = {};
  for (let at = 0; at < SIZE; at++) {
    cards[`c${at}`] = { title: 'card', rank: at, owner: `u${at % 500}` };
    users[`u${at % 500}`] = { active: true };
  }
  const real = createStore({ cards, users, filter: 'c' });
  const counts = { runs: 0, reads: 0, listings: 0, snapshots: 0 };
  const store = {
    ...real,
    get(path) {
      counts.reads++;
      if (path.length < 2 && path[0] !== 'filter') counts.snapshots++;
      return real.get(path);
    },
    keys: (path) => (counts.listings++, real.keys(path)),
  };
  const counted =
    (fn) =>
    (...args) => (counts.runs++, fn(...args));
  function costOf(work) {
    for (const name in counts) counts[name] = 0;
    work();
    return { ...counts };
  }
  return { store, cards: query(store, 'cards'), counted, costOf };
}

const FREE = { runs: 0, reads: 0, listings: 0, snapshots: 0 };
const rankOf = (card) => card.rank;

it('a query does nothing until it is read, and its keys and count read no row', () => {
  const { store, cards, counted, costOf } = board();
  expect(costOf(() => cards.where(counted(rankOf)).orderBy(counted(rankOf)).rows())).toEqual(FREE);
  expect(costOf(() => [cards, cards.count()].map(record))).toEqual({ ...FREE, listings: 1 });
  const edit = () => {
    store.set('cards.c1.title', 'new');
    store.set('cards.new', {});
    store.unset('cards.c2');
  };
  expect(costOf(edit)).toEqual(FREE);
});

it.each([
  ['where', (cards, fn) => cards.where(fn)],
  ['orderBy', (cards, fn) => cards.orderBy(fn).slice(0, 50).rows()],
  ['groupBy', (cards, fn) => cards.groupBy(fn)],
  ['sum', (cards, fn) => cards.sum(fn)],
  ['min', (cards, fn) => cards.min(fn)],
  ['max', (cards, fn) => cards.max(fn)],
])('%s runs once for each row, and then for the edited rows only', (_, make) => {
  const { store, cards, counted, costOf } = board();
  const readable = make(cards, counted(rankOf));
  const ONE = { ...FREE, runs: 1, reads: 1 };
  const all = { runs: SIZE, reads: SIZE, listings: 1, snapshots: 0 };
  expect(costOf(() => [readable, readable].map(record))).toEqual(all);
  expect(costOf(() => store.set('cards.c7.rank', -1))).toEqual(ONE);
  expect(costOf(() => store.setAll({ 'cards.c8.rank': 1, 'cards.c8.title': '' }))).toEqual(ONE);
  expect(costOf(() => store.dispatch('', (all) => void all.cards.c9.rank++))).toEqual(ONE);
  expect(costOf(() => store.set('cards.new', { rank: 3 }))).toEqual(ONE);
  expect(costOf(() => store.unset('cards.c3'))).toEqual(FREE);
  expect(costOf(() => store.set('filter', ''))).toEqual(FREE);
});

it('an edit makes a logarithmic number of comparisons, and none if no row moves', () => {
  const { store, cards } = board();
  const compare = vi.fn((a, b) => a - b);
  record(cards.orderBy(rankOf, { compare }).slice(100, 1500));
  compare.mockClear();
  store.set('cards.c500.title', 'new');
  expect(compare).not.toHaveBeenCalled();
  store.set('cards.c500.rank', 1700.5);
  expect(compare.mock.calls.length).toBeLessThan(4 * Math.log2(SIZE));
});

it('a join looks again only at the rows that read what changed', () => {
  const { store, cards, counted, costOf } = board();
  const isActive = counted((card, get) => get(['users', card.owner, 'active']));
  const seen = record(cards.where(isActive).count());
  expect(costOf(() => store.set('users.u7.active', false))).toEqual({ ...FREE, runs: 4, reads: 1 });
  expect(costOf(() => store.set('users.u7.name', 'Ada'))).toEqual(FREE);
  expect(costOf(() => store.set('cards.c1.rank', 0))).toEqual({ ...FREE, runs: 1, reads: 1 });
  expect(seen).toEqual([SIZE, SIZE - 4]);
  expect(['users', 'users.u7.active'].map(store.subscribers)).toEqual([1, 0]);
});

it('a new filter text is read once, and later steps run only for the rows that enter', () => {
  const { store, cards, counted, costOf } = board();
  store.setAll({ 'cards.c1.title': 'x', 'cards.c2.title': 'x' });
  const shown = cards.where((card, get) => card.title.includes(get('filter')));
  record(shown.orderBy(counted(rankOf)));
  expect(costOf(() => store.set('filter', ''))).toEqual({ ...FREE, runs: 2, reads: 1 });
});

it('a query with no listener is not rebuilt, however far behind it falls', () => {
  const { store, cards, counted, costOf } = board();
  const sum = cards.sum(counted(rankOf));
  sum.subscribe(() => {})();
  store.set('cards.c1.rank', 0);
  expect(costOf(sum.get)).toEqual({ ...FREE, runs: 1, reads: 1 });
  for (let at = 0; at < 3000; at++) store.set('cards.c2.rank', at);
  expect(costOf(sum.get).runs).toBe(1);
  store.set('cards', { ...store.get('cards'), new: { rank: 1 } });
  expect(costOf(sum.get).runs).toBe(1);
  rollBack(store, () => store.unset('cards.c5'));
  expect(costOf(sum.get).runs).toBe(0);
  expect(sum.get()).toBe((SIZE * (SIZE - 1)) / 2 - 1 - 2 + 2999 + 1);
});

it('in an array, an edit or a push costs one row, and an insertion the rows after it', () => {
  const store = createStore({ rows: [...Array(SIZE).keys()] });
  const fn = vi.fn((n) => n);
  record(query(store, 'rows').sum(fn));
  fn.mockClear();
  store.set('rows.5', -1);
  store.dispatch('rows', (rows) => void rows.push(-2));
  store.insert(['rows', SIZE - 1], -3);
  expect(fn.mock.calls.map(([n]) => n)).toEqual([-1, -2, -3, SIZE - 1, -2]);
});

it('many failing rows add one run to an edit', () => {
  const { store, cards, counted, costOf } = board();
  const failing = cards.where(counted((card) => card.missing.field));
  expect(failing.get).toThrow(TypeError);
  store.set('cards.c9.rank', 0);
  expect(costOf(() => expect(failing.get).toThrow(TypeError)).runs).toBe(2);
});
