import { computed, createStore, cursor } from 'espalier';
import { query } from 'espalier/query';
import { expect, it, vi } from 'vitest';
import { readableSource } from '../../src/derive/source';
import { wake } from '../../src/derive/wake';

it.each([
  ['a path', (store) => cursor(store, 'rows.a')],
  ['a computed', (store) => computed(store, (get) => get('rows.a').valueOf())],
  ['a query', (store) => query(store, 'rows').where((n) => n.valueOf() > 1)],
])('%s wakes a binding when an old value is put back, and fails no write', (_, make) => {
  const store = createStore({ rows: { a: 1 }, other: 0 });
  const notify = vi.fn();
  const stop = wake(readableSource(make(store)), notify);
  notify.mockClear();
  store.set('rows.a', 2, { silent: true });
  store.set('other', 1);
  expect(notify).toHaveBeenCalledTimes(0);
  store.set('rows.a', 1);
  expect(notify).toHaveBeenCalledTimes(1);
  store.set('rows.a', null);
  stop();
  store.set('rows.a', 3);
  expect(notify).toHaveBeenCalledTimes(2);
});
