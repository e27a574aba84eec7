import { createStore } from 'espalier';
import { devtools } from 'espalier/devtools';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { installExtension } from './extension';

afterEach(() => vi.unstubAllGlobals());

function setUp(initial = { n: 0 }, options) {
  const monitor = installExtension();
  const store = createStore(initial);
  return { monitor, store, stop: devtools(store, options) };
}

function counted() {
  const made = setUp();
  [1, 2].forEach((n) => made.store.set('n', n));
  return made;
}

class Point {
  x = 1;
}

const rich = () => ({
  when: new Date(5),
  never: new Date(NaN),
  map: new Map([[{ id: 1 }, new Set([new Date(6)])]]),
  scalars: [undefined, NaN, -Infinity, -0, 10n, null],
  lookalike: { $type: 'Date', $$ref: 1, $jsan: 'd5', value: 0 },
});

it('with no extension neither observes nor reads the store', () => {
  const store = { ...createStore(), onCommit: vi.fn(), get: vi.fn() };
  devtools(store)();
  expect([store.onCommit.mock.calls, store.get.mock.calls]).toEqual([[], []]);
});

it('connects under its name, and sends the state now and after each commit', () => {
  const { monitor, store } = setUp({ n: 0 }, { name: 'cart' });
  store.set('n', 1, { silent: true });
  expect(monitor.options.name).toBe('cart');
  expect(monitor.states).toEqual([{ n: 0 }, { n: 1 }]);
});

it('names an action by its meta, or else by its paths', () => {
  const { monitor, store } = setUp();
  store.set('n', 1, { meta: 'count' });
  store.set('n', 2, { meta: { type: 'typed', action: 1n } });
  store.set('n', 3, { meta: { type: 5 } });
  store.set('n', 4, { meta: null });
  store.reset({ list: [] });
  store.set('list[0]', 1);
  store.setAll({ a: 1, b: 1, c: 1, d: 1, e: 1 });
  expect(monitor.types().slice(1)).toEqual([
    'count',
    'typed',
    'n',
    'n',
    '(root)',
    'list.0',
    'a, b, c and 2 more',
  ]);
  expect(monitor.actions[2].meta.action).toEqual({ $type: 'BigInt', value: '1' });
});

it('sends and hears nothing once stopped', () => {
  const { monitor, store, stop } = setUp();
  stop();
  stop();
  store.set('n', 1);
  expect([monitor.states.length, monitor.listeners.size]).toEqual([1, 0]);
});

it('asks for the feature without which the monitor hides its Jump button', () => {
  expect(setUp().monitor.options.features).toMatchObject({ jump: true, skip: true });
});

it.each([
  ['skip', { type: 'DISPATCH', payload: { type: 'TOGGLE_ACTION', id: 1 }, state: '{}' }],
  ['reorder', { type: 'DISPATCH', payload: { type: 'REORDER_ACTION', actionId: 2 } }],
  ['dispatch', { type: 'ACTION', payload: "{ type: 'add' }" }],
])('says that it cannot %s an action, and changes nothing', (verb, message) => {
  const { monitor, store } = counted();
  monitor.post(message);
  expect(monitor.errors).toEqual([expect.stringContaining(`cannot ${verb} actions`)]);
  expect([store.get(), monitor.states.length]).toEqual([{ n: 2 }, 3]);
});

describe('a jump', () => {
  it.each(['JUMP_TO_STATE', 'JUMP_TO_ACTION'])('by %s is heard, and not echoed', (type) => {
    const { monitor, store } = counted();
    const listener = vi.fn();
    store.subscribe('n', listener);
    monitor.jump(1, type);
    expect(listener.mock.calls).toEqual([[1, 2, { type: 'devtools/jump', history: false }]]);
    expect(monitor.states).toHaveLength(3);
  });

  it('brings back the very Dates, Maps, instances and functions', () => {
    const initial = { ...rich(), point: new Point(), fn: () => {}, symbol: Symbol() };
    const { monitor, store } = setUp(initial);
    store.reset({});
    monitor.jump(0);
    expect(store.get()).toStrictEqual(initial);
    for (const key of ['when', 'map', 'point', 'fn']) expect(store.get(key)).toBe(initial[key]);
  });

  it('does so as far back as the monitor goes', () => {
    const { monitor, store } = setUp();
    const points = Array.from({ length: 120 }, () => new Point());
    points.forEach((point) => store.set('point', point));
    monitor.rollback();
    expect(store.get('point')).toBe(points.at(-monitor.options.maxAge));
  });

  it('leaves the identity of what does not differ', () => {
    const { monitor, store } = setUp({ n: 0, list: [{ when: new Date() }] });
    const list = store.get('list');
    store.set('n', 1);
    monitor.jump(0);
    expect(store.get('list')).toBe(list);
  });

  it('restores the order of keys and rows, and keeps what is the same inside a row', () => {
    const initial = {
      map: { a: 1, b: 2, c: 3 },
      rows: [{ n: 1, tags: ['x'] }, { id: 1 }, { id: 2 }],
    };
    const { monitor, store } = setUp(initial);
    store.unset('map.a');
    store.set('rows.0.n', 2);
    store.dispatch('rows', ([first, ...rest]) => [first, ...rest.reverse()]);
    monitor.jump(0);
    expect(JSON.stringify(store.get())).toBe(JSON.stringify(initial));
    expect(store.get('rows.0.tags')).toBe(initial.rows[0].tags);
  });

  it('takes state that is cyclic, deep, or shared many times over', () => {
    const loop = { n: 1 };
    loop.self = loop;
    const nest = (length, wrap) => Array.from({ length }).reduce(wrap, 'end');
    const deep = nest(20_000, (inner) => [inner]);
    const { monitor, store } = setUp({ loop, deep, shared: nest(60, (inner) => [inner, inner]) });
    store.reset({});
    monitor.jump(0);
    expect(store.get('loop.self.self.n')).toBe(1);
    expect(store.get(['shared', ...Array(60).fill(1)])).toBe('end');
    expect(nest(20_000, (at) => (at === 'end' ? store.get('deep') : at)[0])).toBe('end');
  });

  it('keeps a __proto__ key as data', () => {
    const { monitor, store } = setUp();
    monitor.press({ type: 'JUMP_TO_STATE' }, '{"__proto__":{"x":1}}');
    expect(Object.keys(store.get())).toEqual(['__proto__']);
    expect(store.get().x).toBeUndefined();
  });
});

it('commit starts the log from the current state, and rollback returns there', () => {
  const { monitor, store } = counted();
  monitor.press({ type: 'COMMIT' });
  store.set('n', 3);
  monitor.rollback();
  expect([store.get(), monitor.states]).toEqual([{ n: 2 }, [{ n: 2 }]]);
});

it('reset returns to the initial state and starts the log there, although a listener throws', () => {
  const { monitor, store } = counted();
  store.subscribe('n', () => JSON.parse('{'));
  expect(() => monitor.press({ type: 'RESET' })).toThrow(SyntaxError);
  expect([store.get(), monitor.states]).toEqual([{ n: 0 }, [{ n: 0 }]]);
});

it('a reset that a check refuses keeps the state and the log, and says why', () => {
  const { monitor, store } = counted();
  store.beforeCommit(() => {
    throw new Error('Not now.');
  });
  expect(() => monitor.press({ type: 'RESET' })).toThrow('Not now.');
  expect([store.get(), monitor.states.length]).toEqual([{ n: 2 }, 3]);
  expect(monitor.errors).toEqual(['The reset changed nothing. Not now.']);
});

it('sends nothing while paused', () => {
  const { monitor, store } = setUp();
  [true, 'no', false, 'no'].forEach((status, at) => {
    monitor.press({ type: 'PAUSE_RECORDING', status });
    store.set('n', at + 1);
  });
  expect(monitor.states).toEqual([{ n: 0 }, { n: 3 }, { n: 4 }]);
});

it('still shows as paused when the log starts afresh', () => {
  const { monitor } = setUp();
  expect(monitor.showsPaused).toBe(false);
  monitor.press({ type: 'PAUSE_RECORDING', status: true });
  monitor.press({ type: 'COMMIT' });
  expect(monitor.showsPaused).toBe(true);
});

describe('an import from another page', () => {
  function exported(state) {
    const { monitor, store } = setUp();
    store.reset(state, { meta: 'load' });
    return monitor.export();
  }

  it('rebuilds Dates and Maps, and shows the log, in which one can jump', () => {
    const log = exported(rich());
    const { monitor, store } = setUp({ when: new Date(9) });
    monitor.import(log);
    expect(store.get()).toStrictEqual(rich());
    expect(monitor.types()).toEqual(['@@INIT', 'load']);
    monitor.jump(0);
    expect(store.get()).toEqual({ n: 0 });
  });

  it.each([
    [0, 0],
    [undefined, 7],
  ])('with the log at %s goes to that state, or else the last', (currentStateIndex, n) => {
    const log = exported({ n: 7 });
    const { monitor, store } = counted();
    monitor.import({ ...log, currentStateIndex });
    expect(store.get()).toEqual({ n });
  });

  it('keeps the instance that this page has in that place, and is refused with none', () => {
    const log = exported({ n: 7, point: new Point() });
    const point = new Point();
    const { monitor, store } = setUp({ point });
    monitor.import(log);
    expect(store.get('point')).toBe(point);
    store.reset({});
    monitor.import(log);
    expect(store.get()).toEqual({});
    expect(monitor.errors).toEqual([expect.stringMatching(/import changed nothing.*"Point"/)]);
  });
});

const dispatch = (payload, state) => ({ type: 'DISPATCH', payload, state });

it.each([
  null,
  'RESET',
  { type: 'START' },
  { type: 'ACTION', payload: { type: 'RESET' } },
  dispatch(null),
  dispatch({ type: 'TOGGLE_ACTION' }, '{}'),
  dispatch({ type: 'JUMP_TO_STATE' }),
  dispatch({ type: 'JUMP_TO_STATE' }, null),
  dispatch({ type: 'JUMP_TO_ACTION' }, '{"n":'),
  dispatch({ type: 'JUMP_TO_ACTION' }, '{"n":0,"m":{"$type":"Map","value":5}}'),
  dispatch({ type: 'ROLLBACK' }, '{'),
  dispatch({ type: 'IMPORT_STATE' }),
  dispatch({ type: 'IMPORT_STATE', nextLiftedState: { computedStates: [] } }),
  dispatch({ type: 'IMPORT_STATE', nextLiftedState: { computedStates: [{}] } }),
])('the message %j changes neither the state nor the log', (message) => {
  const { monitor, store } = counted();
  const before = store.get();
  monitor.post(message);
  expect(store.get()).toBe(before);
  expect(monitor.states).toHaveLength(3);
});
