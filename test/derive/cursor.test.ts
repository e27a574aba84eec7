import { createStore, cursor } from 'espalier';
import { expect, it, vi } from 'vitest';
import { expectRefusal } from '../refusal';

it('a cursor reads, sets and updates its path, also when destructured', () => {
  const store = createStore({ user: { tags: ['a'] } });
  const { get, set, update } = cursor(store, 'user.tags');
  update((tags) => void tags.push('b'));
  expect(get()).toEqual(['a', 'b']);
  set([]);
  update((tags) => [...tags, 'c']);
  expect(store.get()).toEqual({ user: { tags: ['c'] } });
});

it('a cursor calls a listener now and on each change, with the value alone', () => {
  const store = createStore({ a: 1, b: 1 });
  const listener = vi.fn();
  const stop = cursor(store, 'a').subscribe(listener);
  store.set('b', 2);
  store.set('a', 2);
  stop();
  store.set('a', 3);
  expect(listener.mock.calls).toEqual([[1], [2]]);
});

it("a cursor passes a write's options on", () => {
  const store = createStore({ a: 1 });
  const metas = [];
  store.onCommit(({ meta }) => metas.push(meta));
  cursor(store, 'a').set(2, { meta: 'set' });
  cursor(store, 'a').update((a) => a + 1, { meta: 'update' });
  expect(metas).toEqual(['set', 'update']);
});

it('a cursor keeps its path when the array it was given changes', () => {
  const path = ['a'];
  const a = cursor(createStore({ a: 1, b: 2 }), path);
  path[0] = 'b';
  expect(a.get()).toBe(1);
});

it('a cursor refuses bad arguments at once', () => {
  expectRefusal('INVALID_ARGUMENT', () => cursor(undefined, 'a'));
  expectRefusal('INVALID_PATH', () => cursor(createStore(), 'a..b'));
  expectRefusal('INVALID_ARGUMENT', () => cursor(createStore(), 'a').subscribe({}));
});
