import appState, { init } from 'espalier/compat/app-state';
import streaming from 'espalier/compat/app-state/stream';
import highland from 'highland';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { expectRefusal } from '../refusal';
import { frozen, seen, throwsOnce, UNSAFE_PATHS } from './support';

/** A model that mutates its data and guards against nothing, as a program's own might. */
class InPlace {
  constructor(source) {
    this.source = source;
  }
  get(path) {
    return path.split('.').reduce((value, key) => value?.[key], this.source);
  }
  set(path, value) {
    const keys = path.split('.');
    const last = keys.pop();
    keys.reduce((parent, key) => (parent[key] ||= {}), this.source)[last] = value;
  }
}

function follow(state, ...paths) {
  const listener = vi.fn();
  state.subscribe(...paths, listener);
  return listener;
}

afterEach(() => vi.unstubAllGlobals());

test('the default export has init', () => {
  expect(appState.init).toBe(init);
});

describe.each([
  ['without a Model', undefined],
  ['with a Model', InPlace],
])('%s', (_, Model) => {
  const make = (data?, options?) => init({ data, Model, ...options });

  test('one argument reads, two write, and none or an empty path is the root', () => {
    const state = make({ list: ['a'] });
    state('user.a[0]', 1)('gone', undefined);
    expect([state('list.0'), state.get('user'), state('no.such')]).toEqual([
      'a',
      { 'a[0]': 1 },
      undefined,
    ]);
    expect(state()).toStrictEqual({ list: ['a'], user: { 'a[0]': 1 }, gone: undefined });
    expect(state.set('', { fresh: true })('')).toEqual({ fresh: true });
  });

  test('set, subscribe and unsubscribe return the state', () => {
    const state = make();
    const listener = () => {};
    expect(state.set('a', 1).subscribe('a', listener).unsubscribe('a', listener)).toBe(state);
  });

  test('a falsy parent becomes an object, with one notification', () => {
    const state = make({ user: false });
    const listener = follow(state, 'user');
    state('user.name', 'Ada');
    expect(seen(listener)).toEqual([{ name: 'Ada' }]);
  });

  test('each set is heard above, at and below its path, changed or not, oldest first', () => {
    const state = make({ a: { b: 1 } });
    const calls = [];
    for (const path of ['a.b.c', '', 'a.bc', 'a.b', 'a'])
      state.subscribe(path, () => calls.push(path));
    state('a.b', 1)('a.b', 2);
    expect(calls).toEqual(['a.b.c', '', 'a.b', 'a', 'a.b.c', '', 'a.b', 'a']);
  });

  test('a subscriber of several paths is called once, on the state, with a value for each', () => {
    const state = make({ c: 3 });
    const listener = follow(state, 'a.x', 'a.y', 'c');
    state('a', { x: 1, y: 2 });
    expect(listener.mock.calls).toEqual([[1, 2, 3]]);
    expect(listener.mock.contexts[0]).toBe(state);
  });

  test('unsubscribe has to match every path and the callback', () => {
    const state = make();
    const listener = follow(state, 'a', 'b');
    const root = follow(state);
    state.unsubscribe('a', listener).unsubscribe('a', 'b', root)('a', 1);
    expect(['a', 'b', 'a.b', '', undefined].map(state.subscribers)).toEqual([1, 1, 0, 1, 1]);
    state.unsubscribe('a', 'b', listener).unsubscribe(undefined, root)('a', 2);
    expect([listener.mock.calls.length, root.mock.calls.length]).toEqual([1, 1]);
    expect(state.subscribers('a')).toBe(0);
  });

  test('transform takes its function and arguments in any form, and always notifies', () => {
    const state = make({ list: [] });
    const listener = follow(state, 'list');
    const append = (list, ...items) => (list.push(...items), list);
    state.transform('list').with(append).using(1, 2);
    state.transform('list').using(3).with(append);
    state.transform('list').using().with(append);
    expect(state.transform('list', (list) => list.pop())).toBe(3);
    expect(seen(listener)).toEqual([[1, 2], [1, 2, 3], [1, 2, 3], 3]);
  });

  test('a transformer that is kept runs whenever it has both halves', () => {
    const state = make({ n: 1 });
    const listener = follow(state, 'n');
    const [one, other] = [state.transform('n'), state.transform('n')];
    one.with((n, by) => n + by);
    other.using(2);
    one.using(5);
    one.using(4);
    other.with((n, by) => n * by);
    other.with((n, by) => n - by);
    expect(seen(listener)).toEqual([6, 10, 20, 18]);
  });

  test('chains on one transformer each run once, and return the new value', () => {
    const transformer = make({ n: 1 }).transform('n');
    const add = (n, by) => n + by;
    expect([
      transformer.with(add).using(1),
      transformer.using(10).with(add),
      transformer.with(add).using(100),
    ]).toEqual([2, 12, 112]);
  });

  test('a set from a subscriber throws, changes nothing, and leaves the state usable', () => {
    const state = make().subscribe('a', () => state('b', 1));
    const error = expectRefusal('CONCURRENT_WRITE', () => state('a', 1));
    expect(error.message).toBe('Cannot set while another set is in progress.');
    expect(state('c', 1)()).toEqual({ a: 1, c: 1 });
  });

  test('allowConcurrent lets a subscriber set', () => {
    const state = make({}, { allowConcurrent: true }).subscribe('a', (a) => state('b', a * 2));
    const listener = follow(state, 'b');
    state('a', 2);
    expect(seen(listener)).toEqual([4]);
  });

  test('a subscriber that throws stops no other and blocks no later set', () => {
    const state = make().subscribe('n', throwsOnce());
    const listener = follow(state, 'n');
    expect(() => state('n', 1)).toThrow('subscriber failed');
    state('n', 2);
    expect(seen(listener)).toEqual([1, 2]);
  });

  test('the native store sees each set, and its own writes are read and heard', () => {
    const state = make({ list: ['a', 'b'], gone: 1 });
    const listener = follow(state, 'user.name');
    state('user.name', 'Ada');
    const snapshot = state.store.get('user');
    state.store.set('user.name', 'Grace');
    state.store.unset('list.0');
    state.store.set('list.1', 'c');
    state.store.batch(() => (state.store.set('brief.n', 1), state.store.unset('brief')));
    state.store.unset('gone');
    state('user.age', 1);
    expect(seen(listener)).toEqual(['Ada', 'Grace']);
    expect(snapshot).toEqual({ name: 'Ada' });
    expect(state()).toStrictEqual({ list: ['b', 'c'], user: { name: 'Grace', age: 1 } });
    expect(state.store.get()).toStrictEqual(state());
  });

  test('a native write from a listener to a set that changed nothing is read back', () => {
    const state = make({ a: 1 });
    state.store.subscribe('a', () => state.store.set('b', 2));
    expect(state('a', 1)('b')).toBe(2);
  });

  test.each(UNSAFE_PATHS)('%s pollutes nothing', (path) => {
    const state = make({ a: {} });
    expectRefusal('UNSAFE_KEY', () => state(path, { polluted: true }));
    expectRefusal('UNSAFE_KEY', () => state.transform(path, () => ({ polluted: true })));
    if (path.includes('.')) state.store.set([path], true);
    expect([{}.polluted, state().polluted]).toEqual([undefined, undefined]);
  });

  test('a callback and a transformer have to be functions', () => {
    expectRefusal('INVALID_ARGUMENT', () => make().subscribe('a'));
    expectRefusal('INVALID_ARGUMENT', () => make().transform('a', 1));
  });
});

test('no object of the caller changes, and no text is replaced by an object', () => {
  const state = init({ data: frozen({ user: { name: 'Ada' } }) });
  state.transform('user', (user) => Object.assign(user, { age: 36 }));
  expectRefusal('NOT_A_CONTAINER', () => state('user.name.first', 'A'));
  expect(state('user.city', 'London')('user')).toEqual({ name: 'Ada', age: 36, city: 'London' });
});

describe('a Model', () => {
  test('is built with the data, answers every read and takes every write', () => {
    const calls = [];
    class Model {
      constructor(...args) {
        calls.push(args);
      }
      get = (path) => `read ${path}`;
      set = (...args) => calls.push(args);
    }
    const state = init({ data: { a: 1 }, Model });
    const listener = follow(state, 'a.b');
    state('a.b', 2)('a.b', 2)('', 3);
    expect(calls).toEqual([[{ data: { a: 1 } }], ['data.a.b', 2], ['data.a.b', 2], ['data', 3]]);
    expect([state(), ...seen(listener)]).toEqual(['read data', ...Array(3).fill('read data.a.b')]);
  });

  test('that refuses a write leaves the native store as it was, and no one is called', () => {
    class Model extends InPlace {
      set = throwsOnce();
    }
    const state = init({ data: { a: 1 }, Model });
    const listener = follow(state, 'a');
    expect(() => state('a', 2)).toThrow();
    expect(state.store.get()).toEqual({ a: 1 });
    expect(listener).not.toHaveBeenCalled();
  });

  test('may hold a cycle', () => {
    const data = {};
    data.self = data;
    const { store } = init({ data, Model: InPlace });
    expect(store.get('self.self')).toBe(store.get());
  });
});

describe('devTools', () => {
  function page() {
    const target = new EventTarget();
    vi.stubGlobal('appState', undefined);
    vi.stubGlobal('addEventListener', target.addEventListener.bind(target));
    vi.stubGlobal('dispatchEvent', target.dispatchEvent.bind(target));
    const details = [];
    target.addEventListener('change-app-state', ({ detail }) => details.push(detail));
    return details;
  }

  test('announces the state after the subscribers of each set, and takes one from the panel', () => {
    const log = page();
    const state = init({ devTools: true }).subscribe('a', (a) => log.push(a));
    state('a', 1)('a', 1);
    dispatchEvent(new CustomEvent('change-app-state-from-panel', { detail: { a: 2 } }));
    expect(log).toEqual([1, { a: 1 }, 1, { a: 1 }, 2, { a: 2 }]);
    expect(globalThis.appState).toBe(state);
    expect(state.subscribers('')).toBe(0);
  });

  test('is off by default', () => {
    const log = page();
    init()('a', 1);
    expect([log, globalThis.appState]).toEqual([[], undefined]);
  });

  test('only sets the global where there are no events', () => {
    vi.stubGlobal('appState', undefined);
    init({ devTools: true })('a', 1);
    vi.stubGlobal('CustomEvent', undefined);
    expect(globalThis.appState('a', 2)('a')).toBe(2);
  });
});

describe('stream', () => {
  test('is a Highland stream of the current values, then of those after each set', () => {
    const state = streaming.init({ data: { a: 1 } });
    const stream = state.stream('a', 'b');
    state('b', 2)('other', 0);
    const values = [];
    stream.map((pair) => pair.join()).each((text) => values.push(text));
    state('a', 1)('a', 3);
    expect(highland.isStream(stream)).toBe(true);
    expect(values).toEqual(['1,', '1,2', '1,2', '3,2']);
  });

  test('with no path follows the root', () => {
    const state = streaming.init();
    const values = [];
    state.stream().each((value) => values.push(value));
    state.store.set('a', 1);
    expect(values).toEqual([[{}], [{ a: 1 }]]);
  });

  test.each(['end', 'destroy'])('unsubscribes at %s, with or without a consumer', (method) => {
    const state = streaming.init();
    const streams = [state.stream('a'), state.stream('a')];
    const done = vi.fn();
    streams[0].done(done);
    for (const stream of streams) stream[method]();
    expect(state('a', 1).subscribers('a')).toBe(0);
    expect(done).toHaveBeenCalledOnce();
  });
});
