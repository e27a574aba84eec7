import '@angular/compiler';
import { createEnvironmentInjector } from '@angular/core';
import { toSignal } from '@angular/core/rxjs-interop';
import { computed, createStore, cursor } from 'espalier';
import { query } from 'espalier/query';
import { from } from 'rxjs';
import { expect, it, vi } from 'vitest';

function positive(n) {
  if (n < 0) throw new RangeError('negative');
  return n;
}

const FALLIBLE = [
  ['a computed', (store) => computed(store, (get) => positive(get('rows.a')))],
  ['a query', (store) => query(store, 'rows').sum(positive)],
];

it.each([['a cursor', (store) => cursor(store, 'rows.a')], ...FALLIBLE])(
  "Angular's toSignal takes %s, and ends with its injector",
  (_, make) => {
    const store = createStore({ rows: { a: 1 } });
    const injector = createEnvironmentInjector([], null);
    const signal = toSignal(make(store), { injector, requireSync: true });
    const seen = [signal()];
    store.set('rows.a', 2);
    seen.push(signal());
    injector.destroy();
    store.set('rows.a', 3);
    expect([...seen, signal()]).toEqual([1, 2, 2]);
  },
);

it.each(FALLIBLE)("Angular's signal throws what %s does", (_, make) => {
  const store = createStore({ rows: { a: 1 } });
  const signal = toSignal(make(store), { manualCleanup: true });
  store.set('rows.a', -1);
  expect(signal).toThrow('negative');
});

it.each(FALLIBLE)('under RxJS, what %s throws goes to error and ends it', (_, make) => {
  const store = createStore({ rows: { a: 1 } });
  const events = [];
  const observer = { next: (n) => events.push(n), error: ({ message }) => events.push(message) };
  from(make(store)).subscribe(observer);
  store.set('rows.a', -1);
  make(store).subscribe(observer);
  store.set('rows.a', 2);
  expect(events).toEqual([1, 'negative', 'negative']);
  expect(['rows', 'rows.a'].map(store.subscribers)).toEqual([0, 0]);
});

it('an observer with no error method leaves the error to the write, and goes on', () => {
  const store = createStore({ a: 1 });
  const next = vi.fn();
  computed(store, (get) => positive(get('a'))).subscribe({ next });
  expect(() => store.set('a', -1)).toThrow('negative');
  store.set('a', 2);
  expect(next.mock.calls).toEqual([[1], [2]]);
});

it("what an observer's next throws does not go to its error method", () => {
  const store = createStore({ a: 1 });
  const error = vi.fn();
  computed(store, (get) => get('a')).subscribe({ next: positive, error });
  expect(() => store.set('a', -1)).toThrow('negative');
  expect(error).not.toHaveBeenCalled();
});
