import { getEventListeners } from 'node:events';
import { createStore, stream } from 'espalier';
import { expect, it } from 'vitest';
import { expectRefusal } from '../refusal';

const DONE = { done: true, value: undefined };

it('a stream gives the current values, then each change, until the loop is left', async () => {
  const store = createStore({ a: 0, b: 'x' });
  const seen = [];
  for await (const [a, b] of stream(store, ['a', 'b'])) {
    seen.push([a, b]);
    if (a === 2) break;
    setTimeout(() => store.set('a', a + 1));
  }
  expect(seen).toEqual([
    [0, 'x'],
    [1, 'x'],
    [2, 'x'],
  ]);
  expect(store.subscribers('a')).toBe(0);
});

it('a stream of a mapping gives objects, and subscribes only when it is read', async () => {
  const store = createStore({ a: 0 });
  const values = stream(store, { first: 'a' });
  store.set('a', 1);
  expect(store.subscribers('a')).toBe(0);
  expect((await values.next()).value).toEqual({ first: 1 });
});

it('a slow consumer gets only the latest values', async () => {
  const store = createStore({ a: 0, other: 0 });
  const values = stream(store, ['a']);
  await values.next();
  for (let n = 1; n <= 1000; n++) store.set('a', n);
  expect((await values.next()).value).toEqual([1000]);
  const waiting = values.next();
  store.set('other', 1);
  await new Promise(setImmediate);
  store.set('a', -1);
  expect((await waiting).value).toEqual([-1]);
});

it('return ends a stream that is waiting', async () => {
  const store = createStore({ a: 0 });
  const { signal } = new AbortController();
  const values = stream(store, ['a'], { signal });
  await values.next();
  const waiting = [values.next(), values.next()];
  await new Promise(setImmediate);
  expect(await Promise.all([...waiting, values.return()])).toEqual([DONE, DONE, DONE]);
  expect(store.subscribers('a')).toBe(0);
  expect(getEventListeners(signal, 'abort')).toEqual([]);
});

it.each([true, false])('aborting unsubscribes at once (waiting: %s)', async (waits) => {
  const store = createStore({ a: 0 });
  const controller = new AbortController();
  const values = stream(store, ['a'], { signal: controller.signal });
  await values.next();
  const waiting = waits && values.next();
  await new Promise(setImmediate);
  controller.abort();
  expect(store.subscribers('a')).toBe(0);
  expect(await (waiting || values.next())).toEqual(DONE);
});

it('a stream whose signal has already aborted gives nothing', async () => {
  expect(await stream(createStore(), ['a'], { signal: AbortSignal.abort() }).next()).toEqual(DONE);
});

it('a stream refuses bad arguments at once', () => {
  expectRefusal('INVALID_ARGUMENT', () => stream({}, ['a']));
  expectRefusal('INVALID_ARGUMENT', () => stream(createStore(), 'a'));
  expectRefusal('INVALID_PATH', () => stream(createStore(), ['a..b']));
});
