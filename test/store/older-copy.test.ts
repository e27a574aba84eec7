import { computed, createStore } from 'espalier';
import { createHistory } from 'espalier/history';
import { applyPatch, onPatch } from 'espalier/patch';
import { persist } from 'espalier/persist';
import { query } from 'espalier/query';
import { validate } from 'espalier/validate';
import { bindYjs } from 'espalier/yjs';
import { expect, it } from 'vitest';
import { Doc } from 'yjs';

/** A store without the members that the first release lacked. */
function olderStore(initial) {
  const store = createStore(initial);
  const later = ['beforeCommit', 'insert', 'keys', 'kindOf', 'phase', 'track'];
  return Object.assign(store, Object.fromEntries(later.map((name) => [name, undefined])));
}

it.each([
  ['createHistory', (store) => createHistory(store)],
  ['onPatch', (store) => onPatch(store, () => {})],
  ['applyPatch', (store) => applyPatch(store, [])],
  ['persist', (store) => persist(store, { key: 'app' })],
  ['query', (store) => query(store, 'rows')],
  ['validate', (store) => validate(store, {})],
  ['bindYjs', (store) => bindYjs(store, new Doc())],
])('%s says that a store from an older copy needs an update', (_, attach) => {
  expect(() => attach(olderStore({ rows: [] }))).toThrow('an older copy created it');
});

it('a computed follows a store from an older copy beside a new one', () => {
  const [older, newer] = [olderStore({ a: 1 }), createStore({ b: 1 })];
  const a = computed(older, (get) => get('a'));
  const sums = [];
  computed(newer, (get) => get(a) + get('b')).subscribe((sum) => sums.push(sum));
  newer.set('b', 2);
  older.set('a', 2);
  expect(sums.slice(-2)).toEqual([3, 4]);
});
