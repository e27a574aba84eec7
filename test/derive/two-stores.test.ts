import { computed, createStore, cursor } from 'espalier';
import { query } from 'espalier/query';
import { expect, it, vi } from 'vitest';
import { atom, record, rollBack } from './support';

function setUp() {
  const [a, b] = [createStore({ x: 0, y: 0 }), createStore({ z: 0 })];
  const compute = vi.fn((get) => `${get('x')}${get('y')}${get(cursor(b, 'z'))}`);
  return { a, b, compute, all: computed(a, compute) };
}

it("a write to one store in the middle of another's batch is heard with the whole batch", () => {
  const { a, b, compute, all } = setUp();
  const seen = record(all);
  a.batch(() => {
    a.set('x', 1);
    b.set('z', 1);
    b.set('z', 2);
    a.set('y', 1);
  });
  b.set('z', 3);
  a.set('x', 2);
  expect(seen).toEqual(['000', '112', '113', '213']);
  expect(compute).toHaveBeenCalledTimes(4);
});

it('it is heard after a batch that writes nothing, and not after an inner one that fails', () => {
  const { a, b, all } = setUp();
  const seen = record(all);
  a.batch(() => b.set('z', 1));
  expect(seen).toEqual(['000', '001']);
  a.batch(() => {
    a.set('x', 1);
    rollBack(a, () => b.set('z', 2));
    a.set('y', 1);
  });
  expect(seen).toEqual(['000', '001', '112']);
});

it("it is heard when made by the other store's observer or listener", () => {
  const { a, b, all } = setUp();
  const seen = record(all);
  a.onCommit(() => b.set('z', a.get('x')));
  a.subscribe('y', () => b.set('z', 9), { priority: 1 });
  a.set('x', 1);
  a.set('y', 1);
  expect(seen).toEqual(['000', '101', '119']);
});

it("when made by the other store's observer, it is heard after the rest of those", () => {
  const { a, b, all } = setUp();
  const seen = record(all);
  a.onCommit(() => b.set('z', 1));
  a.onCommit(() => seen.push('observer'));
  a.set('x', 1);
  expect(seen).toEqual(['000', 'observer', '101']);
});

it('a listener that unsubscribes while it waits for a batch is not called', () => {
  const { a, b, all } = setUp();
  const listener = vi.fn();
  const stop = all.subscribe(listener);
  a.batch(() => {
    b.set('z', 1);
    stop();
  });
  expect([listener.mock.calls, a.subscribers('x')]).toEqual([[['000']], 0]);
});

it('a store that is first read in the middle of its batch is waited for', () => {
  const { a } = setUp();
  const open = atom(false);
  const seen = record(computed(a, (get) => get(open) && get('x') + get('y')));
  a.batch(() => {
    a.set('x', 1);
    open.set(true);
    a.set('y', 1);
  });
  expect(seen).toEqual([false, 2]);
});

it("a query waits for its store's batch too", () => {
  const { a, b } = setUp();
  const seen = record(query(a, '').sum((n, get) => n + get(cursor(b, 'z'))));
  a.batch(() => {
    a.set('x', 1);
    b.set('z', 10);
    a.set('y', 1);
  });
  expect(seen).toEqual([0, 22]);
});
