import enviante from 'espalier/compat/enviante';
import { expect, test, vi } from 'vitest';
import { expectRefusal } from '../refusal';
import { frozen, seen, throwsOnce, UNSAFE_PATHS } from './support';

function setUp(state?) {
  const connect = enviante(state);
  const follow = (path, listener = vi.fn()) => {
    connect(({ subscribe }) => listener(subscribe(path)));
    return listener;
  };
  return { connect, follow, store: connect.store, dispatch: connect((_, dispatch) => dispatch) };
}

test('a receiver runs at once, gets its tools in both forms, and gives its result', () => {
  const [tools, dispatch, unsubscribe] = enviante({ n: 1 }, 'start')((...args) => args);
  expect({ ...tools }).toEqual({ subscribe: tools, dispatch, unsubscribe, meta: 'start' });
  expect(tools('n')).toBe(1);
});

test('the state is an empty object unless one is given', () => {
  expect([enviante().store.get(), enviante(null).store.get()]).toEqual([{}, {}]);
});

test('the fallback stands in for undefined and null, and for no other value', () => {
  const subscribe = enviante({ none: null, zero: 0 })((tools) => tools);
  const values = ['no.such', 'none', 'zero'].map((path) => subscribe(path, 'fallback'));
  expect(values).toEqual(['fallback', 'fallback', 0]);
  expect(subscribe('none')).toBe(null);
});

test('only a dot separates in a string, and nothing does in an array', () => {
  const { dispatch, store } = setUp();
  for (const path of ['a[0].*', 'b->c', ['d.e', 1], 7]) dispatch(path, () => true);
  expect(store.get()).toEqual({ 'a[0]': { '*': true }, 'b->c': true, 'd.e': { 1: true }, 7: true });
});

test.each([
  ['its result', (list) => [...list, 2], [1, 2]],
  ['its mutations', (list) => void list.push(2), [1, 2]],
  ['the draft that it mutated', (list) => (list.push(2), list), [1, 2]],
  ['its result over its mutations', (list) => list.push(2), 2],
  ['a result that holds the mutated draft', (list) => (list.push(2), { list }), { list: [1, 2] }],
  ['a null result', () => null, null],
])('an updater is kept by %s, and no object of the caller changes', (_, updater, expected) => {
  const { dispatch, store } = setUp(frozen({ list: [1] }));
  dispatch('list', updater);
  // Cloning fails on a proxy.
  expect(structuredClone(store.get())).toEqual({ list: expected });
});

test('a promise from an updater is stored', () => {
  const { dispatch, store } = setUp();
  const promise = Promise.resolve();
  dispatch('job', () => promise);
  expect(store.get('job')).toBe(promise);
});

test('an updater that changes nothing creates no key and keeps its own dispatches', () => {
  const { dispatch, store } = setUp({ a: { b: 1 } });
  dispatch('missing', () => {});
  dispatch('a', () => void dispatch('a.b', () => 2));
  expect(store.get()).toStrictEqual({ a: { b: 2 } });
});

test('receivers above, at and below the path run again, changed or not, and no others', () => {
  const { dispatch, follow } = setUp({ a: { b: { c: 1 }, other: 1 } });
  const listeners = [[], 'a', 'a.b', 'a.b.c', 'a.other'].map((path) => follow(path));
  dispatch('a.b', () => {});
  dispatch('a.b', () => ({ c: 1 }));
  expect(listeners.map(({ mock }) => mock.calls.length)).toEqual([3, 3, 3, 3, 1]);
});

test('a receiver of several paths runs once with the meta, and dispatch gives its result', () => {
  const { connect, dispatch } = setUp({ a: { x: 1, y: 2 } });
  connect(({ subscribe, meta }) => [subscribe('a.x') + subscribe('a.y'), meta]);
  expect(dispatch('a', () => ({ x: 3, y: 4 }), 'why')).toEqual([[7, 'why']]);
});

test('a subscription holds until unsubscribe, even if later runs do not repeat it', () => {
  const { connect, dispatch, store } = setUp({ a: 0, b: 0 });
  const receiver = vi.fn((tools) => tools);
  const { subscribe, unsubscribe } = connect(receiver);
  for (const path of ['a', ['a'], 'b']) subscribe(path);
  for (const path of ['a', 'a']) dispatch(path, (n) => n + 1);
  expect(receiver).toHaveBeenCalledTimes(3);
  unsubscribe(['a']);
  for (const path of ['a', 'b', 'a']) dispatch(path, (n) => n + 1);
  expect(receiver).toHaveBeenCalledTimes(4);
  expect(store.subscribers('a')).toBe(0);
  subscribe('a');
  dispatch('a', (n) => n + 1);
  expect(receiver).toHaveBeenCalledTimes(5);
});

test('a dispatch in a first run has notified by the time that it returns', () => {
  const { connect, follow } = setUp({ n: 0 });
  const listener = follow('n');
  expect(connect(({ dispatch }) => (dispatch('n', () => 1), seen(listener)))).toEqual([0, 1]);
});

test('writes through the native store reach receivers', () => {
  const { connect, store } = setUp({ n: 0 });
  const listener = vi.fn();
  connect(({ subscribe, meta }) => listener([subscribe('n'), meta]));
  store.set('n', 1, { meta: 'native' });
  expect(seen(listener)).toEqual([
    [0, undefined],
    [1, 'native'],
  ]);
});

test('a receiver that throws stops no other and stays subscribed', () => {
  const { dispatch, follow } = setUp({ n: 0 });
  const [first, second] = [follow('n'), follow('n')];
  first.mockImplementationOnce(throwsOnce());
  expect(() => dispatch('n', () => 1)).toThrow('subscriber failed');
  dispatch('n', () => 2);
  expect([seen(first), seen(second)]).toEqual([
    [0, 1, 2],
    [0, 1, 2],
  ]);
});

test.each([...UNSAFE_PATHS, ['__proto__', 'polluted']])('a dispatch to %s is refused', (path) => {
  const updater = vi.fn(() => true);
  expectRefusal('UNSAFE_KEY', () => setUp().dispatch(path, updater));
  expect(updater).not.toHaveBeenCalled();
  expect({}.polluted).toBeUndefined();
});

test('bad arguments are refused', () => {
  const { connect, dispatch } = setUp();
  expectRefusal('INVALID_ARGUMENT', () => connect('receiver'));
  expectRefusal('INVALID_ARGUMENT', () => dispatch('a', 1));
  expectRefusal('INVALID_PATH', () => dispatch(undefined, () => 1));
});
