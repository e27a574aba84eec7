// What a rule of `validate` keeps out of the store, and what then becomes of it in the storage.
import { createStore } from 'espalier';
import { createHistory } from 'espalier/history';
import { persist } from 'espalier/persist';
import { validate } from 'espalier/validate';
import { describe, expect, it, onTestFinished } from 'vitest';
import { memoryStorage, reopen, storageWith } from './storages';

const isRow = (row) => row.n >= 0 || 'Negative';
const RULES = {
  'cards.*': isRow,
  'rows.*': isRow,
  'boards.*.rows.*': isRow,
  'scores.*': (score) => score >= 0 || 'Negative',
  'user.token': (token) => token !== 'bad' || 'Expired',
  size: (size) => size < 10 || 'Large',
};
const DEFAULTS = { cards: {}, rows: [], user: { name: '', token: '' }, size: 1 };
const [a, b, c, x] = ['a', 'b', 'c', 'x'].map((id) => ({ id, n: 1 }));
const bad = { id: 'bad', n: -1 };

/** Starts an app that has the rules from before it loads. */
function startChecked(storage, { initial = DEFAULTS, rules = RULES, ...options } = {}) {
  const store = createStore(initial, { freeze: true });
  validate(store, rules);
  const errors = [];
  const onError = (error) => errors.push(error);
  const saving = persist(store, { key: 'app', storage, onError, ...options });
  onTestFinished(saving.stop);
  return { store, errors, ...saving };
}

/** What is stored under `key` once `write` has been given the part of `value` that loads. */
function storedAfter(key, value, write) {
  const storage = storageWith({ [key]: value });
  const { store, errors, stop } = startChecked(storage);
  store.set(key, write(store.get(key)));
  stop();
  expect(errors).toMatchObject([{ code: 'INVALID_VALUE' }]);
  expect(startChecked(memoryStorage(storage.contents())).store.get(key)).toEqual(store.get(key));
  return reopen(storage)[key];
}

describe('a copy of the parent keeps what was left out', () => {
  const done = (row) => ({ ...row, done: true });

  it.each([
    ['a row more', { a, bad }, (cards) => ({ ...cards, x }), { a, bad, x }],
    ['a row less', { a, bad, b, c }, ({ c }) => ({ c }), { bad, c }],
    ['its only row edited', { a, bad }, ({ a }) => ({ a: done(a) }), { a: done(a), bad }],
    ['a first row', { bad }, (cards) => ({ ...cards, x }), { bad, x }],
    ['a good row in its place', { a, bad }, (cards) => ({ ...cards, bad: x }), { a, bad: x }],
  ])('in an object with %s', (_, stored, write, expected) => {
    expect(storedAfter('cards', stored, write)).toEqual(expected);
  });

  it.each([
    ['a row at the end', (rows) => [...rows, x], [a, bad, b, c, x]],
    ['a row at the start', (rows) => [x, ...rows], [x, a, bad, b, c]],
    ['its neighbour gone', (rows) => rows.slice(2), [bad, c]],
    ['another order', (rows) => [...rows].reverse(), [c, bad, b, a]],
    ['every row edited', (rows) => rows.map(done), [done(a), bad, done(b), done(c)]],
    ['a good row of its id', (rows) => [...rows, { ...bad, n: 0 }], [a, b, c, { ...bad, n: 0 }]],
  ])('in an array with %s', (_, write, expected) => {
    expect(storedAfter('rows', [a, bad, b, c], write)).toEqual(expected);
  });

  it('among rows with no ids, and among numbers', () => {
    expect(storedAfter('rows', [{ n: -1 }, { n: 1 }], (rows) => rows.map(done))).toEqual([
      { n: -1 },
      done({ n: 1 }),
    ]);
    expect(storedAfter('scores', [1, -1, 2], (scores) => [...scores, 3])).toEqual([1, -1, 2, 3]);
    expect(storedAfter('scores', { a: 1, b: -1, c: 2 }, (all) => ({ ...all, a: 3 }))).toEqual({
      a: 3,
      b: -1,
      c: 2,
    });
  });

  it('where a default stands in for it', () => {
    const write = (user) => ({ ...user, name: 'Anne' });
    expect(storedAfter('user', { name: 'Ann', token: 'bad' }, write)).toEqual({
      name: 'Anne',
      token: 'bad',
    });
  });

  it('at any depth, in an item that moves', () => {
    const boards = [
      { id: 1, rows: [bad, a] },
      { id: 2, rows: [b, bad] },
    ];
    const write = ([first, second]) => [second, { ...first, rows: [...first.rows, x] }];
    expect(storedAfter('boards', boards, write)).toEqual([boards[1], { id: 1, rows: [bad, a, x] }]);
  });

  it('through later edits, an updater, an undo and a copy of the whole state', () => {
    const storage = storageWith({ rows: [a, bad, b], size: 99 });
    const { store, flush } = startChecked(storage);
    const { undo } = createHistory(store);
    store.set('rows', [x, ...store.get('rows')]);
    store.set('rows.2.n', 2);
    store.dispatch('rows', (rows) => rows.filter(({ id }) => id !== 'x'));
    store.set('', { ...store.get(), rows: [...store.get('rows'), c] });
    store.set('rows', store.get('rows').slice(0, 1));
    undo();
    flush();
    const { rows, size } = reopen(storage);
    expect([rows.filter(({ n }) => n > 0), size]).toEqual([[a, { ...b, n: 2 }, c], 99]);
    expect(rows).toContainEqual(bad);
  });

  it('in a state that is an array', () => {
    const storage = storageWith({ 0: a, 1: bad }, []);
    const { store, flush } = startChecked(storage, { initial: [], rules: { '*': isRow } });
    store.reset([...store.get(), x]);
    flush();
    expect(reopen(storage, [])).toEqual([a, bad, x]);
  });
});

describe('what was left out goes with its parent', () => {
  it.each([
    ['cards', { a, bad }, {}],
    ['cards', { bad }, {}],
    ['cards', { a, bad }, { x }],
    ['rows', [a, bad], []],
    ['rows', [a, bad], [x]],
    ['user', { name: 'Ann', token: 'bad' }, null],
    ['user', { name: 'Ann', token: 'bad' }, { name: '', token: '' }],
    ['user', { id: 1, name: 'Ann', token: 'bad' }, { id: 2, name: 'Ann', token: '' }],
  ])('when %s, stored as %j, is set to %j', (key, stored, next) => {
    expect(storedAfter(key, stored, () => next)).toEqual(next);
  });

  it('when it is replaced inside a copy', () => {
    const boards = { one: { rows: [a, bad] }, two: { rows: [bad] } };
    expect(storedAfter('boards', boards, (all) => ({ ...all, one: { rows: [] } }))).toEqual({
      one: { rows: [] },
      two: { rows: [bad] },
    });
  });

  it('at a reset, also where the store shows the default already', () => {
    const storage = storageWith({ cards: { bad }, size: 99, secret: -1, n: 1 });
    const { store, stop } = startChecked(storage, {
      rules: { ...RULES, secret: (n) => n !== -1 || 'Negative' },
    });
    store.reset();
    stop();
    expect(reopen(storage, DEFAULTS)).toEqual(DEFAULTS);
  });
});
