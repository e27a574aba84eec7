// What things cost, held by counting and never by a timer.

import { createStore } from 'espalier';
import { expect, it } from 'vitest';
import { failAfter, rows } from './support';

/** A store of 1,000 rows, whose array counts the copies that are made of it. */
function countingStore() {
  let copies = 0;
  class Rows extends Array {
    slice() {
      copies++;
      return super.slice();
    }
  }
  const store = createStore({ board: { rows: Rows.from(rows(1000)) }, count: 0 });
  return { store, copies: () => copies };
}

it('updaters at the root, and all that an add-on does, copy a large array only once', () => {
  const { store, copies } = countingStore();
  store.onCommit(() => {}, { exact: true });
  store.beforeCommit(() => {});
  store.connect(({ follow }) => follow('board'));
  const touches = store.track('board.rows');
  for (let at = 0; at < 20; at++) {
    store.dispatch('', (state) => {
      const { rows } = state.board;
      rows.find(({ id }) => id === 500).n++;
      rows.push(rows.shift());
    });
    store.insert(['board', 'rows', at], {});
    failAfter(store, () => store.dispatch('board.rows', (list) => void list.pop()));
    store.keys('board.rows');
    store.kindOf('board.rows');
    touches();
  }
  expect(copies()).toBe(1);
});

it('a batch of pushes keeps no copy for each', () => {
  const { store, copies } = countingStore();
  store.batch(() => {
    for (let at = 0; at < 8000; at++) store.dispatch('board.rows', (list) => void list.push(at));
  });
  expect([copies(), store.get('board.rows.length')]).toEqual([1, 9000]);
});

it.each([
  [
    'an updater',
    (store, shared) => store.dispatch('', (all) => all.forEach((row) => (row.options = shared))),
  ],
  ['set', (store, shared) => rows(200).forEach(({ id }) => store.set([id, 'options'], { shared }))],
])('a large value that %s gives to many rows is searched for drafts once', (_, share) => {
  let looks = 0;
  const shared = rows(200).map(() => ({
    get n() {
      return looks++;
    },
  }));
  const store = createStore(rows(200));
  store.dispatch('', () => {});
  share(store, shared);
  expect(looks).toBe(200);
});

it('a splice in a large array reaches the listeners of the items that it shifts, and no others', () => {
  const store = createStore({ list: rows(1000) });
  const heard = [];
  for (const at of [0, 500, 998, 999]) store.subscribe(['list', at, 'id'], (id) => heard.push(id));
  for (const n of [1, 0]) store.set('list.0.n', n);
  store.dispatch('list', (list) => void list.splice(400, 1));
  expect(heard).toEqual([501, 999, undefined]);
});

it('an updater at both ends of a long array is two edits, and concerns nothing between', () => {
  const list = rows(1000);
  const store = createStore({ list });
  store.dispatch('list', (draft) => void draft.push(draft.shift()));
  const touches = store.track('list');
  store.dispatch('list', (draft) => void (draft.push({}), draft.shift()));
  expect(touches()).toEqual([
    { op: 'remove', path: ['list', 0] },
    { op: 'add', path: ['list', 999] },
  ]);
});

it('many writes from inside an updater copy a large array once more', () => {
  const { store, copies } = countingStore();
  store.set('board.rows.0.n', 1);
  store.dispatch('', () => rows(50).forEach(({ id }) => store.set(['board', 'rows', id, 'n'], 2)));
  expect(copies()).toBe(2);
});

it('a huge new value is searched for kept drafts only so far', () => {
  let looks = 0;
  const store = createStore({});
  store.dispatch('', () => {});
  store.set(
    'rows',
    rows(5000).map(() => ({
      get n() {
        return looks++;
      },
    })),
  );
  expect(looks).toBeLessThan(1000);
});
