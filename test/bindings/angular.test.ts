import '@angular/compiler';
import { computed as angularComputed, Injector, runInInjectionContext } from '@angular/core';
import { toSignal } from '@angular/core/rxjs-interop';
import { computed, createStore, cursor } from 'espalier';
import { query } from 'espalier/query';
import { expect, it } from 'vitest';

function signalOf(readable) {
  const injector = Injector.create({ providers: [] });
  const signal = runInInjectionContext(injector, () => toSignal(readable, { requireSync: true }));
  return { signal, injector };
}

it.each([
  ['a cursor', (store) => cursor(store, 'rows.a')],
  ['a computed', (store) => computed(store, (get) => get('rows.a'))],
  ['a query', (store) => query(store, 'rows').sum((row) => row)],
])('toSignal follows %s until its injector is destroyed', (_, make) => {
  const store = createStore({ rows: { a: 1 } });
  const { signal, injector } = signalOf(make(store));
  const double = angularComputed(() => signal() * 2);
  expect(double()).toBe(2);
  store.set('rows.a', 2);
  expect(double()).toBe(4);
  injector.destroy();
  store.set('rows.a', 3);
  expect([double(), store.subscribers('rows'), store.subscribers('rows.a')]).toEqual([4, 0, 0]);
});

it("a computed's error is thrown by its signal from then on, and not by the write", () => {
  const store = createStore({ json: '1' });
  const { signal } = signalOf(computed(store, (get) => JSON.parse(get('json'))));
  store.set('json', '{');
  expect(signal).toThrow(SyntaxError);
  store.set('json', '2');
  expect(signal).toThrow(SyntaxError);
});
