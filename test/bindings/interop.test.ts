import { createRequire } from 'node:module';
import { computed, createStore, cursor, stream } from 'espalier';
import { firstValueFrom, from, take, toArray } from 'rxjs';
import { derived, get } from 'svelte/store';
import { expect, it } from 'vitest';

// Node would be given Solid's server build, which is not reactive.
const solid = createRequire(import.meta.url)('solid-js/dist/solid.cjs');

const kinds = [
  ['a cursor', (store) => cursor(store, 'a')],
  ['a computed', (store) => computed(store, (get) => get('a'))],
];

it.each(kinds)("RxJS's from takes %s", async (_, make) => {
  const store = createStore({ a: 1 });
  const values = firstValueFrom(from(make(store)).pipe(take(2), toArray()));
  store.set('a', 2);
  expect(await values).toEqual([1, 2]);
  expect(store.subscribers('a')).toBe(0);
});

it("RxJS's from takes a stream", async () => {
  expect(await firstValueFrom(from(stream(createStore({ a: 1 }), ['a'])))).toEqual([1]);
});

it.each(kinds)("Solid's from takes %s", (_, make) => {
  const store = createStore({ a: 1 });
  const seen = [];
  const dispose = solid.createRoot((dispose) => {
    const a = solid.from(make(store));
    solid.createEffect(() => seen.push(a()));
    return dispose;
  });
  store.set('a', 2);
  dispose();
  expect(seen).toEqual([1, 2]);
  expect(store.subscribers('a')).toBe(0);
});

it.each(kinds)("Svelte's derived and get take %s", (_, make) => {
  const store = createStore({ a: 1 });
  const seen = [];
  const stop = derived(make(store), (a) => a * 2).subscribe((value) => seen.push(value));
  store.set('a', 2);
  stop();
  expect([seen, get(make(store))]).toEqual([[2, 4], 2]);
  expect(store.subscribers('a')).toBe(0);
});

it.each(kinds)('the observable of %s takes a function, or an observer with no next', (_, make) => {
  const store = createStore({ a: 1 });
  const observable = make(store)['@@observable']();
  const seen = [];
  observable.subscribe({});
  observable.subscribe((value) => seen.push(value));
  store.set('a', 2);
  expect(seen).toEqual([1, 2]);
});

it("Svelte's derived of two cursors shows half a batch, and a computed does not", () => {
  const store = createStore({ from: 10, to: 0 });
  const sums = {
    derived: derived([cursor(store, 'from'), cursor(store, 'to')], ([a, b]) => a + b),
    computed: computed(store, (get) => get('from') + get('to')),
  };
  const seen = { derived: [], computed: [] };
  for (const name in sums) sums[name].subscribe((sum) => seen[name].push(sum));
  store.setAll({ from: 3, to: 7 });
  expect(seen).toEqual({ derived: [10, 3, 10], computed: [10] });
});
