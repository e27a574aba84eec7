import { createStore } from 'espalier';
import { describe, expect, it, vi } from 'vitest';
import { expectRefusal } from '../refusal';

const throwing = (error) => () => {
  throw error;
};

it('listeners run by priority, then by age, across all paths', () => {
  const store = createStore();
  const order = [];
  const log = (name) => () => order.push(name);
  store.subscribe('a.b', log('low'), { priority: -Infinity });
  store.subscribe('a.b', log('first'));
  store.watch(['a'], log('second'));
  store.subscribe('', log('third'), { priority: 0 });
  store.connect(({ subscribe }) => subscribe('a') && order.push('high'), { priority: 0.5 });
  store.subscribe('a', log('highest'), { priority: Infinity });
  store.set('a.b', 1);
  expect(order).toEqual(['highest', 'high', 'first', 'second', 'third', 'low']);
});

describe('a write from a listener', () => {
  it('applies at once, and a later listener never hears the older value', () => {
    const store = createStore({ n: 0 });
    const log = [];
    store.subscribe('n', (n) => {
      log.push(`A hears ${n}`);
      store.set('n', 2, { meta: 'A' });
      log.push(`A reads ${store.get('n')}`);
    });
    store.subscribe('n', (n, previous, meta) => log.push(`B hears ${previous}→${n} from ${meta}`));
    store.set('n', 1);
    expect(log).toEqual(['A hears 1', 'A reads 2', 'B hears 0→2 from A', 'A hears 2', 'A reads 2']);
  });

  it('notifies in the next round, whatever the priority', () => {
    const store = createStore();
    const order = [];
    store.subscribe('a', () => store.set('b', 1));
    store.subscribe('a', () => order.push('a'));
    store.subscribe('b', () => order.push('b'), { priority: 9 });
    store.set('a', 1);
    expect(order).toEqual(['a', 'b']);
  });

  it('may go on for 100 rounds', () => {
    const store = createStore();
    store.subscribe('n', (n) => n < 100 && store.set('n', n + 1));
    store.set('n', 1);
    expect(store.get('n')).toBe(100);
  });

  it('is CYCLE after that, once, and the store still works', () => {
    const store = createStore();
    const heard = [];
    const stops = [1, 2].map(() => store.subscribe('a.n', (n) => store.set('a.n', n + 1)));
    store.subscribe('a.n', (n) => heard.push(n));
    const error = expectRefusal('CYCLE', () => store.set('a.n', 1));
    expect(error.path).toEqual(['a', 'n']);
    expect(error.message).toContain('"a.n"');
    expect(heard.at(-1)).toBe(store.get('a.n'));
    expect(expectRefusal('CYCLE', () => store.set('a.n', 1))).not.toBe(error);
    stops.forEach((stop) => stop());
    store.set('a.n', -1);
    expect(heard.at(-1)).toBe(-1);
  });

  it('is CYCLE too when it changes nothing but is forced', () => {
    const store = createStore();
    store.subscribe('n', () => store.dispatch('n', () => {}, { force: true }));
    expectRefusal('CYCLE', () => store.set('n', 1));
  });

  it('is CYCLE too through microtasks, which would otherwise hang', async () => {
    const onError = vi.fn();
    const store = createStore({}, { onError });
    store.subscribe('n', (n) => n < 1000 && store.set('n', n + 1), { defer: true });
    store.set('n', 1);
    await new Promise((resolve) => setTimeout(resolve));
    expect(onError.mock.calls.map(([error]) => error.code)).toEqual(['CYCLE']);
  });

  it('is CONCURRENT_WRITE with allowConcurrent: false', () => {
    const store = createStore({}, { allowConcurrent: false });
    store.subscribe('a', () => store.set('b', 1));
    expect(expectRefusal('CONCURRENT_WRITE', () => store.set('a', 1)).path).toEqual(['b']);
    store.batch(() => store.dispatch('c', () => (store.set('d', 1), 1)));
    expect(store.get()).toEqual({ a: 1, c: 1, d: 1 });
  });
});

describe('a listener that throws', () => {
  const [first, second] = [new Error('first'), new Error('second')];

  it('stops no other and undoes nothing, and the write rethrows', () => {
    const store = createStore();
    const later = vi.fn();
    const stop = store.subscribe('n', throwing(first));
    store.subscribe('n', later);
    expect(() => store.batch(() => store.set('n', 1))).toThrow(first);
    expect(store.get('n')).toBe(1);
    stop();
    store.set('n', 2);
    expect(later).toHaveBeenCalledTimes(2);
  });

  it('is one of the errors of LISTENERS_FAILED when there are several', () => {
    const store = createStore();
    store.onCommit(throwing(first));
    for (const error of [second, undefined, undefined]) store.subscribe('n', throwing(error));
    const error = expectRefusal('LISTENERS_FAILED', () => store.set('n', 1));
    expect(error.errors).toEqual([first, second, undefined, undefined]);
    expect(error.message).toContain('4 listeners');
  });

  it('goes to onError, which may write', async () => {
    const store = createStore(
      { errors: [] },
      { onError: (error) => store.dispatch('errors', (all) => [...all, error]) },
    );
    store.subscribe('n', throwing(first));
    store.subscribe('n', throwing(second), { defer: true });
    store.set('n', 1);
    await null;
    expect(store.get('errors')).toEqual([first, second]);
  });

  it('stops no other even if onError throws too', () => {
    const store = createStore({}, { onError: throwing(second) });
    const later = vi.fn();
    store.subscribe('n', throwing(first));
    store.subscribe('n', later);
    expect(() => store.set('n', 1)).toThrow(second);
    expect(later).toHaveBeenCalledOnce();
  });
});

it('a listener removed mid-round is not called', () => {
  const store = createStore();
  const removed = vi.fn();
  store.subscribe('n', () => stop());
  const stop = store.subscribe('n', removed);
  store.set('n', 1, { force: true });
  expect(removed).not.toHaveBeenCalled();
});

it('a subscription made mid-round does not hear the change that came before it', () => {
  const store = createStore();
  const late = vi.fn();
  store.subscribe('n', () => store.subscribe('n', late), { once: true });
  store.set('n', 1, { force: true });
  store.set('n', 2);
  expect(late.mock.calls).toEqual([[2, 1, undefined]]);
});

it.each(['subscribe', 'onCommit'])(
  'onError cannot write once a cycle through %s is found',
  (how) => {
    const store = createStore({ n: 0 }, { onError: ({ code }) => store.set('error', code) });
    const again = () => store.set('n', store.get('n') + 1);
    const stop = how === 'subscribe' ? store.subscribe('n', again) : store.onCommit(again);
    expectRefusal('CYCLE', again);
    expect(store.has('error')).toBe(false);
    stop();
    store.set('n', 0);
    expect(store.get()).toEqual({ n: 0 });
  },
);

it('two listeners that throw are already several', () => {
  const store = createStore({ n: 0 });
  const errors = [new Error('first'), new Error('second')];
  for (const error of errors) {
    store.subscribe('n', () => {
      throw error;
    });
  }
  expect(expectRefusal('LISTENERS_FAILED', () => store.set('n', 1)).errors).toEqual(errors);
});
