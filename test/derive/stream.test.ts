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

it('with a queue, a slow loop gets every value in order, and a batch as one', async () => {
  const store = createStore({ a: 0, b: 0 });
  const values = stream(store, { a: 'a', b: 'b' }, { queue: 3 });
  const take = async () => Object.values((await values.next()).value).join();
  const seen = [await take()];
  store.set('a', 1);
  store.set('a', 0);
  store.setAll({ a: 2, b: 2 });
  seen.push(await take());
  store.set('b', 3);
  seen.push(await take(), await take(), await take());
  const waiting = take();
  await new Promise(setImmediate);
  store.set('b', 4);
  expect([...seen, await waiting]).toEqual(['0,0', '1,0', '0,0', '2,2', '2,3', '2,4']);
});

it('a queued value is a snapshot of its own moment', async () => {
  const store = createStore({ list: [] });
  const values = stream(store, ['list'], { queue: 2 });
  await values.next();
  store.set('list.0', 'a');
  store.set('list.1', 'b');
  expect((await values.next()).value).toEqual([['a']]);
});

it('a full queue unsubscribes, delivers what it holds, then fails the loop and not the write', async () => {
  const store = createStore({ a: 0 });
  const { signal } = new AbortController();
  const seen = [];
  async function loop() {
    for await (const [a] of stream(store, ['a'], { queue: 2, signal })) {
      seen.push(a);
      if (a > 0) continue;
      for (let n = 1; n <= 5; n++) store.set('a', n);
      expect(store.subscribers('a')).toBe(0);
    }
  }
  await expect(loop()).rejects.toMatchObject({ name: 'StoreError', code: 'QUEUE_FULL' });
  expect([seen, store.get('a')]).toEqual([[0, 1, 2], 5]);
  expect(getEventListeners(signal, 'abort')).toEqual([]);
});

it.each([2, 3])('aborting drops the queue without an error, after %i writes', async (writes) => {
  const store = createStore({ a: 0 });
  const controller = new AbortController();
  const values = stream(store, ['a'], { queue: 2, signal: controller.signal });
  await values.next();
  for (let n = 1; n <= writes; n++) store.set('a', n);
  controller.abort();
  expect(await values.next()).toEqual(DONE);
});

it.each([0, -1, 1.5, Infinity, true, '10'])('a queue of %s is refused at once', (queue) => {
  expectRefusal('INVALID_ARGUMENT', () => stream(createStore(), ['a'], { queue }));
});

it('a controller in place of its signal is refused at once, and null is not', () => {
  const signal = new AbortController();
  expectRefusal('INVALID_ARGUMENT', () => stream(createStore(), ['a'], { signal }));
  expect(() => stream(createStore(), ['a'], { signal: null })).not.toThrow();
});
