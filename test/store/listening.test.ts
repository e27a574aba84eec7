import { createStore } from 'espalier';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { expectRefusal } from '../refusal';

/** Subscribes to each path, and gives the list of `[path, value]` that they hear. */
function hear(store, ...paths) {
  const heard = [];
  for (const path of paths) store.subscribe(path, (value) => heard.push([path, value]));
  return heard;
}

describe('a listener is called exactly when its value differs', () => {
  it('with the value, the previous one and the meta', () => {
    const store = createStore({ user: { name: 'Ada' } });
    const listener = vi.fn();
    store.subscribe('user.name', listener);
    store.set('user->name', 'Grace', { meta: 'form' });
    store.set(['user', 'name'], 'Grace');
    expect(listener.mock.calls).toEqual([['Grace', 'Ada', 'form']]);
  });

  it('after a write below it, and not after one beside it', () => {
    const store = createStore({ a: { x: 0 }, b: 0 });
    const heard = hear(store, 'a', 'b', 'a.y');
    store.set('a.x', 1);
    expect(heard).toEqual([['a', { x: 1 }]]);
  });

  it('after a write above it', () => {
    const store = createStore({ user: { name: 'Ada', age: 36 } });
    const heard = hear(store, 'user.name', 'user.age');
    store.set('user', { name: 'Ada', age: 37 });
    expect(heard.splice(0)).toEqual([['user.age', 37]]);
    store.set('user', null);
    expect(heard).toEqual([
      ['user.name', undefined],
      ['user.age', undefined],
    ]);
  });

  it('so a key with a dot is not two keys', () => {
    const store = createStore();
    const heard = hear(store, 'hosts.a.example', 'hosts["a.example"]');
    store.set(['hosts', 'a.example'], 1);
    expect(heard).toEqual([['hosts["a.example"]', 1]]);
  });

  it('when items shift, as is the listener of the length', () => {
    const store = createStore({ list: ['a', 'b', 'b', 'c'] });
    const heard = hear(store, 'list.0', 'list.1', 'list.2', 'list.3', 'list.length');
    store.unset('list.0');
    expect(Object.fromEntries(heard.splice(0))).toStrictEqual({
      'list.0': 'b',
      'list.2': 'c',
      'list.3': undefined,
      'list.length': 3,
    });
    store.set('list.3', 'd');
    expect(Object.fromEntries(heard)).toEqual({ 'list.3': 'd', 'list.length': 4 });
  });

  it.each([3, 500])(
    'when an array of %i items is replaced by a longer or shorter one',
    (length) => {
      const list = Array(length).fill(0);
      const store = createStore({ list });
      const heard = hear(store, 'list.0', 'list.1', `list.${length}`, 'list.length');
      store.set('list', [0, 1, ...list.slice(2), 2]);
      store.set('list', list);
      expect(heard.map(([, value]) => value)).toEqual([1, 2, length + 1, 0, undefined, length]);
    },
  );

  it('from the one it last saw, so a batch that ends where it began calls no one', () => {
    const store = createStore({ n: 0 });
    const heard = hear(store, 'n');
    store.batch(() => [1, 0].forEach((n) => store.set('n', n)));
    expect(heard).toEqual([]);
  });
});

describe('write options', () => {
  it('silent calls no listener, which catches up at the next write that passes its path', () => {
    const store = createStore({ list: [{ n: 0 }, { n: 0 }] });
    const listener = vi.fn();
    store.subscribe('list.0.n', listener);
    store.set('list.0.n', 1, { silent: true, force: true });
    store.set('list.1.n', 1);
    expect(listener).not.toHaveBeenCalled();
    store.set('list', [...store.get('list')]);
    expect(listener.mock.calls).toEqual([[1, 0, undefined]]);
  });

  it('force calls the listeners above, at and below the path, and none beside it', () => {
    const store = createStore({ a: { b: { c: 1 }, x: 1 } });
    const heard = hear(store, '', 'a.b', 'a.b.c', 'a.b.missing', 'a.x');
    store.set('a.b', store.get('a.b'), { force: true });
    store.dispatch('a.b', () => {}, { force: true });
    const forced = ['', 'a.b', 'a.b.c', 'a.b.missing'];
    expect(heard.map(([path]) => path)).toEqual([...forced, ...forced]);
    expect(store.get()).toBe(store.initial);
  });
});

describe('subscription options', () => {
  afterEach(() => vi.useRealTimers());

  function setUp(options) {
    const store = createStore({ n: 0 });
    const listener = vi.fn();
    const stop = store.subscribe('n', listener, options);
    return { store, stop, calls: listener.mock.calls };
  }

  it('immediate calls now, with no previous value', () => {
    expect(setUp({ immediate: true }).calls).toEqual([[0, undefined, undefined]]);
  });

  it('an immediate listener that throws leaves no subscription', () => {
    const store = createStore();
    const fail = () => JSON.parse('{');
    expect(() => store.subscribe('n', fail, { immediate: true })).toThrow(SyntaxError);
    expect(store.subscribers('n')).toBe(0);
  });

  it('once ends at the first call, an immediate one too', () => {
    for (const immediate of [false, true]) {
      const { store, calls } = setUp({ once: true, immediate });
      [1, 2].forEach((n) => store.set('n', n));
      expect(calls.map(([n]) => n)).toEqual([immediate ? 0 : 1]);
      expect(store.subscribers('n')).toBe(0);
    }
  });

  it('always calls for a write that puts back the value last seen', () => {
    const { store, calls } = setUp({ always: true });
    store.set('n', 1, { silent: true });
    store.setAll({ n: 0, other: 1 });
    store.setAll({ n: 0, other: 2 });
    expect(calls).toEqual([[0, 0, undefined]]);
  });

  it('equals compares with the value last seen, and force overrules it', () => {
    const { store, calls } = setUp({ equals: (previous, n) => n - previous < 2 });
    [1, 2, 3].forEach((n) => store.set('n', n));
    store.set('n', 3, { force: true });
    expect(calls.map(([n, previous]) => [n, previous])).toEqual([
      [2, 0],
      [3, 2],
    ]);
  });

  it('defer: true makes one call in a microtask, with the latest value and meta', async () => {
    const { store, calls } = setUp({ defer: true });
    [1, 2].forEach((n) => store.set('n', n, { meta: n }));
    expect(calls).toEqual([]);
    await null;
    [3, 2].forEach((n) => store.set('n', n));
    await null;
    expect(calls).toEqual([[2, 0, 2]]);
  });

  it.each([0, 50])('defer: %i calls that long after the first of several writes', (defer) => {
    vi.useFakeTimers();
    const { store, calls } = setUp({ defer });
    store.set('n', 1);
    if (defer) vi.advanceTimersByTime(defer - 1);
    store.set('n', 2);
    expect(calls).toEqual([]);
    vi.advanceTimersByTime(1);
    expect(calls).toEqual([[2, 0, undefined]]);
  });

  it('unsubscribing cancels a deferred call and its timer', async () => {
    vi.useFakeTimers();
    for (const defer of [true, 50]) {
      const { store, calls, stop } = setUp({ defer });
      store.set('n', 1);
      stop();
      expect(vi.getTimerCount()).toBe(0);
      await null;
      expect(calls).toEqual([]);
    }
  });

  it('a deferred listener that is ended mid-round starts no timer', () => {
    vi.useFakeTimers();
    const { store, stop } = setUp({ defer: 50 });
    store.subscribe('n', stop, { priority: 1 });
    store.set('n', 1);
    expect(vi.getTimerCount()).toBe(0);
  });

  it('signal unsubscribes, and one that has aborted subscribes to nothing', () => {
    const controller = new AbortController();
    const first = setUp({ signal: controller.signal });
    controller.abort();
    const second = setUp({ signal: controller.signal, immediate: true });
    for (const { store, calls } of [first, second]) {
      store.set('n', 1);
      expect([calls, store.subscribers('n')]).toEqual([[], 0]);
    }
  });

  it('unsubscribing lets go of the signal', async () => {
    const { getEventListeners } = await import('node:events');
    const { signal } = new AbortController();
    setUp({ signal }).stop();
    expect(getEventListeners(signal, 'abort')).toEqual([]);
  });

  it('name replaces the earlier subscription of that name on that path only', () => {
    const { store, calls, stop } = setUp({ name: 'view' });
    const later = vi.fn();
    store.subscribe('other', () => {}, { name: 'view' });
    store.subscribe('n', () => {}, { name: 'log' });
    store.subscribe(['n'], later, { name: 'view' });
    store.set('n', 1);
    expect([calls.length, later.mock.calls.length]).toEqual([0, 1]);
    stop();
    expect([store.subscribers('n'), store.subscribers('other')]).toEqual([2, 1]);
  });

  it('are read once, so the object can be reused', () => {
    const options = { once: false };
    const { store, calls } = setUp(options);
    options.once = true;
    [1, 2].forEach((n) => store.set('n', n));
    expect(calls).toHaveLength(2);
  });

  it('a listener that is no function, or a priority that is no number, is refused', () => {
    const store = createStore();
    expectRefusal('INVALID_ARGUMENT', () => store.subscribe('n'));
    expectRefusal('INVALID_ARGUMENT', () => store.watch(['n'], 'listener'));
    expectRefusal('INVALID_ARGUMENT', () => store.connect({}));
    expectRefusal('INVALID_ARGUMENT', () => store.onCommit(null));
    for (const priority of [NaN, 'high', '1'])
      expectRefusal('INVALID_ARGUMENT', () => setUp({ priority }));
    expect(store.subscribers('n')).toBe(0);
  });
});

describe('unsubscribing', () => {
  it('is idempotent, and leaves the other subscriptions of one listener', () => {
    const store = createStore();
    const listener = vi.fn();
    const stops = [1, 2, 3].map(() => store.subscribe('a.b', listener));
    [1, 1, 2, 2].forEach((at) => stops[at]());
    store.set('a.b', 1);
    expect(listener).toHaveBeenCalledTimes(1);
    expect(['a.b', 'a', 'a.b.c', 'x.y'].map(store.subscribers)).toEqual([1, 0, 0, 0]);
  });

  it('by listener or name ends those subscriptions on that path', () => {
    const store = createStore();
    const [a, b, c] = [vi.fn(), vi.fn(), vi.fn()];
    for (const path of ['x', 'x', 'y']) store.subscribe(path, a);
    store.subscribe('x', b, { name: 'b' });
    store.unsubscribe('x', a);
    store.subscribe('x', c);
    store.watch(['x', 'y'], c);
    expect(store.subscribers('x')).toBe(3);
    store.unsubscribe(['x'], 'b');
    store.unsubscribe('x', c);
    store.unsubscribe('nowhere.at.all', a);
    store.setAll({ x: 1, y: 1 });
    expect([a, b, c].map(({ mock }) => mock.calls.length)).toEqual([1, 0, 0]);
    expectRefusal('INVALID_ARGUMENT', () => store.unsubscribe('y'));
  });

  it('unsubscribeAll ends every kind of subscription, mid-round too, and leaves observers', () => {
    const store = createStore();
    const [listener, observer] = [vi.fn(), vi.fn()];
    store.subscribe('a', store.unsubscribeAll);
    store.subscribe('', listener);
    store.watch(['a', 'b.c'], listener);
    store.connect(({ subscribe }) => subscribe('a') && listener());
    store.onCommit(observer);
    [1, 2].forEach((n) => store.set('a', n));
    expect([listener.mock.calls.length, observer.mock.calls.length]).toEqual([0, 2]);
    expect(['', 'a', 'b.c'].map(store.subscribers)).toEqual([0, 0, 0]);
  });
});

describe('watch', () => {
  it('calls once per commit, with values shaped as by getAll', () => {
    const store = createStore({ a: 0, b: 0, c: 0 });
    const [list, mapping] = [vi.fn(), vi.fn()];
    const stop = store.watch(['a', 'b'], list);
    store.watch({ x: 'a', y: ['b'] }, mapping);
    store.setAll({ a: 1, b: 2 }, { meta: 'm', force: true });
    store.set('c', 1);
    stop();
    expect(list.mock.calls).toEqual([[[1, 2], [0, 0], 'm']]);
    expect(mapping.mock.calls).toEqual([[{ x: 1, y: 2 }, { x: 0, y: 0 }, 'm']]);
    expect(store.subscribers('a')).toBe(1);
  });

  it('takes the subscription options', () => {
    const store = createStore({ a: 0, b: 0 });
    const [replaced, listener] = [vi.fn(), vi.fn()];
    const equals = ([a, b], [c, d]) => a + b === c + d;
    store.subscribe('b', replaced, { name: 'sum' });
    store.watch(['a', 'b'], listener, { immediate: true, equals, name: 'sum' });
    store.setAll({ a: 1, b: -1 });
    store.set('b', 0);
    expect(replaced).not.toHaveBeenCalled();
    expect(listener.mock.calls).toEqual([
      [[0, 0], undefined, undefined],
      [[1, 0], [0, 0], undefined],
    ]);
  });
});

describe('connect', () => {
  it('runs now, and again when a path that its last run read changes', () => {
    const store = createStore({ show: 'a', a: 1 });
    const runs = [];
    const stop = store.connect(({ subscribe, meta }) =>
      runs.push([subscribe(subscribe('show'), 0), meta]),
    );
    store.set('show', 'b', { meta: 'tab' });
    store.set('a', 2);
    store.set('b', null);
    stop();
    store.set('b', 4);
    expect(runs).toEqual([
      [1, undefined],
      [0, 'tab'],
      [null, undefined],
    ]);
  });

  it('can dispatch to a path that it reads, and runs again afterwards', () => {
    const store = createStore({ n: 0 });
    const runs = [];
    store.connect(({ subscribe, dispatch }) => {
      const n = subscribe('n');
      if (n < 2) dispatch('n', () => n + 1);
      runs.push(n);
    });
    expect(runs).toEqual([0, 1, 2]);
  });

  it('can unsubscribe from one path, or from all for good', () => {
    const store = createStore({ a: 0, b: 0 });
    let runs = 0;
    store.connect(({ subscribe, unsubscribe }) => {
      runs++;
      subscribe('a');
      unsubscribe(['a']);
      if (subscribe('b')) unsubscribe();
      subscribe('b');
    });
    store.set('a', 1);
    store.batch(() => [1, 0].forEach((b) => store.set('b', b)));
    expect(runs).toBe(1);
    [1, 2].forEach((b) => store.set('b', b));
    expect([runs, store.subscribers('b')]).toEqual([2, 0]);
  });

  it('still follows what it read in a run that threw', () => {
    const store = createStore({ text: '1' });
    const seen = [];
    store.connect(({ subscribe }) => seen.push(JSON.parse(subscribe('text'))));
    expect(() => store.set('text', '{')).toThrow(SyntaxError);
    store.set('text', '2');
    expect(seen).toEqual([1, 2]);
  });
});

it("a receiver that unsubscribes from a path leaves the path's other listeners", () => {
  const store = createStore({ n: 0 });
  const heard = hear(store, 'n');
  store.connect(({ subscribe, unsubscribe }) => {
    subscribe('n');
    unsubscribe('n');
  });
  store.set('n', 1);
  expect([heard, store.subscribers('n')]).toEqual([[['n', 1]], 1]);
});

it('unsubscribeAll ends a receiver that has read no path yet', () => {
  const store = createStore({ n: 0 });
  let [runs, later] = [0, undefined];
  store.connect(({ subscribe }) => ((later = subscribe), runs++));
  store.connect(({ subscribe }) => (store.unsubscribeAll(), subscribe('n'), runs++));
  later('n');
  store.set('n', 1);
  expect([runs, store.subscribers('n')]).toEqual([2, 0]);
});

it('names, listeners and counts stay right among many subscriptions to one path', () => {
  const store = createStore({ n: 0 });
  const heard = [];
  const listeners = Array.from({ length: 30 }, (_, at) => () => heard.push(at));
  const stops = listeners.map((listener, at) =>
    at % 2
      ? store.subscribe('n', listener, { name: `name ${at % 20}` })
      : store.watch(['n', 'n'], listener),
  );
  expect(store.subscribers('n')).toBe(25);
  for (let at = 10; at < 28; at++) {
    if (at % 3 === 0) stops[at]();
    else store.unsubscribe('n', at % 2 ? `name ${at % 20}` : listeners[at]);
  }
  store.set('n', 1);
  expect([heard, store.subscribers('n')]).toEqual([[0, 2, 4, 6, 8, 28, 29], 7]);
});
