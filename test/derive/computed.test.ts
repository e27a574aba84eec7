import { computed, createStore, cursor } from 'espalier';
import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { fuzzing } from '../fuzzing';
import { expectRefusal } from '../refusal';
import { atom, otherCopy, record, rollBack } from './support';

describe('reading a computed', () => {
  it('runs nothing until it is read, and not again until an input changes', () => {
    const store = createStore({ a: 1, other: 0 });
    const compute = vi.fn((get) => [get('a')]);
    const list = computed(store, compute);
    expect(compute).not.toHaveBeenCalled();
    const first = list.get();
    store.set('other', 1);
    expect(list.get()).toBe(first);
    store.set('a', 2);
    expect(compute).toHaveBeenCalledTimes(1);
    expect(list.get()).toEqual([2]);
    expect(store.subscribers('a')).toBe(0);
  });

  it('reads as store.get does: any spelling, a fallback, the root', () => {
    const store = createStore({ a: { b: [7] }, none: null });
    const all = computed(store, (get) => [
      get('a->b[0]'),
      get(['a', 'b', 0]),
      get('missing', 1),
      get('none', 1),
      get(),
    ]);
    expect(all.get()).toEqual([7, 7, 1, null, store.get()]);
  });

  it('is right in a batch, after a rollback and after a silent write', () => {
    const store = createStore({ a: 1 });
    const double = computed(store, (get) => get('a') * 2);
    const seen = record(double);
    rollBack(store, () => {
      store.set('a', 2);
      expect(double.get()).toBe(4);
    });
    expect(double.get()).toBe(2);
    store.set('a', 3, { silent: true });
    expect(double.get()).toBe(6);
    expect(seen).toEqual([2]);
  });

  it('is right in a listener whose turn comes first', () => {
    const store = createStore({ a: 1 });
    const double = computed(store, (get) => get('a') * 2);
    const seen = record(double);
    let early;
    store.subscribe('a', () => (early = double.get()), { priority: 1 });
    store.set('a', 2);
    expect([early, seen]).toEqual([4, [2, 4]]);
  });

  it('does not run a computed that a guard no longer reaches', () => {
    const store = createStore({ user: { name: 'Ada' } });
    const compute = vi.fn((get) => get('user').name);
    const name = computed(store, compute);
    const seen = record(computed(store, (get) => (get('user') ? get(name) : 'nobody')));
    store.set('user', null);
    expect(seen).toEqual(['Ada', 'nobody']);
    expect(compute).toHaveBeenCalledTimes(1);
  });

  it('keeps the last value where equals says so, and spares what depends on it', () => {
    const store = createStore({ rows: { a: 1 } });
    const ids = computed(store, (get) => Object.keys(get('rows')), {
      equals: (a, b) => a.join() === b.join(),
    });
    const count = vi.fn((get) => get(ids).length);
    const [lists, counts] = [record(ids), record(computed(store, count))];
    store.set('rows.a', 2);
    expect(ids.get()).toBe(lists[0]);
    store.set('rows.b', 1);
    expect(lists).toEqual([['a'], ['a', 'b']]);
    expect(counts).toEqual([1, 2]);
    expect(count).toHaveBeenCalledTimes(2);
  });

  it('refuses bad arguments', () => {
    const store = createStore();
    const reading = (target) => () => computed(store, (get) => get(target)).get();
    expectRefusal('INVALID_ARGUMENT', () => computed(() => 1));
    expectRefusal('INVALID_ARGUMENT', () => computed(store, 'a'));
    expectRefusal('INVALID_ARGUMENT', () => computed(store, () => 1, { equals: true }));
    expectRefusal('INVALID_ARGUMENT', () => computed(store, () => 1).subscribe());
    expectRefusal('INVALID_ARGUMENT', reading({ subscribe() {} }));
    expectRefusal('INVALID_ARGUMENT', reading(createStore()));
    expectRefusal('INVALID_PATH', reading('a..b'));
    expectRefusal('INVALID_PATH', reading(null));
  });

  it('refuses a get that comes too late to be tracked', () => {
    const get = computed(createStore(), (get) => get).get();
    expectRefusal('INVALID_ARGUMENT', () => get('a'));
  });
});

describe('listening to a computed', () => {
  it('follows only what the last run read, and nothing after unsubscribing', () => {
    const store = createStore({ which: 'a', a: 1, b: 2 });
    const seen = [];
    const stop = computed(store, (get) => get(get('which'))).subscribe((value) => seen.push(value));
    const counts = () => ['which', 'a', 'b'].map(store.subscribers);
    expect(counts()).toEqual([1, 1, 0]);
    store.set('which', 'b');
    expect(counts()).toEqual([1, 0, 1]);
    store.set('b', 3);
    stop();
    stop();
    store.set('b', 4);
    expect(counts()).toEqual([0, 0, 0]);
    expect(seen).toEqual([1, 2, 3]);
  });

  it('runs a diamond once per commit, and never half updated', () => {
    const store = createStore({ a: 1, b: 1 });
    const left = computed(store, (get) => get('a') + get('b'));
    const right = computed(store, (get) => get('a') * get('b'));
    const join = vi.fn((get) => [get(left), get(right)]);
    record(left);
    const seen = record(computed(store, join));
    store.setAll({ a: 3, b: 4 });
    expect(seen).toEqual([
      [2, 1],
      [7, 12],
    ]);
    expect(join).toHaveBeenCalledTimes(2);
  });

  it('still follows the right paths after a read in a batch that failed', () => {
    const store = createStore({ which: 'a', a: 1, b: 2 });
    const chosen = computed(store, (get) => get(get('which')));
    const seen = record(chosen);
    rollBack(store, () => {
      store.set('which', 'b');
      chosen.get();
    });
    store.set('a', 5);
    expect(seen).toEqual([1, 5]);
  });

  it('takes back a value that it gave in a batch that failed', () => {
    const store = createStore({ a: 1 });
    const double = computed(store, (get) => get('a') * 2);
    const before = record(double);
    let inside;
    rollBack(store, () => {
      store.set('a', 2);
      inside = record(double);
    });
    expect([before, inside]).toEqual([[2], [4, 2]]);
  });

  it("keeps its turn among the store's listeners", () => {
    const store = createStore({ a: 0 });
    const calls = [];
    computed(store, (get) => get('a')).subscribe((a) => calls.push(`computed ${a}`));
    store.subscribe('a', (a) => calls.push(`plain ${a}`));
    store.set('a', 1);
    store.set('a', 2);
    expect(calls).toEqual(['computed 0', 'computed 1', 'plain 1', 'computed 2', 'plain 2']);
  });

  it('hands no stale value to a listener after one that wrote', () => {
    const store = createStore({ a: 0 });
    const value = computed(store, (get) => get('a'));
    value.subscribe((a) => a > 10 && store.set('a', 10));
    const seen = record(value);
    store.set('a', 99);
    expect(seen).toEqual([0, 10]);
  });

  it('can unsubscribe from inside its listener', () => {
    const store = createStore({ a: 0 });
    const listener = vi.fn((a) => a && stop());
    const stop = computed(store, (get) => get('a')).subscribe(listener);
    store.set('a', 1);
    store.set('a', 2);
    expect(listener.mock.calls).toEqual([[0], [1]]);
    expect(store.subscribers('a')).toBe(0);
  });

  it('serves a new listener after unsubscribeAll', () => {
    const store = createStore({ a: 0 });
    const value = computed(store, (get) => get('a'));
    const old = record(value);
    store.unsubscribeAll();
    const fresh = record(value);
    store.set('a', 1);
    expect([old, fresh]).toEqual([[0], [0, 1]]);
  });
});

describe('a computed that fails', () => {
  const failing = (store) =>
    computed(store, (get) => {
      if (get('a') < 0) throw new RangeError('negative');
      return get('a');
    });

  it('throws from the write and from reads, then recovers', () => {
    const store = createStore({ a: 1 });
    const value = failing(store);
    const seen = record(value);
    expect(() => store.set('a', -1)).toThrow('negative');
    expect(value.get).toThrow('negative');
    store.set('a', 2);
    expect(seen).toEqual([1, 2]);
  });

  it('reports to onError, as a listener that throws does, and stops no other', () => {
    const errors = [];
    const store = createStore({ a: 1 }, { onError: (error) => errors.push(error.message) });
    record(failing(store));
    const plain = computed(store, (get) => get('a'));
    plain.subscribe((a) => {
      if (a < 0) throw new Error('listener');
    });
    const seen = record(plain);
    store.set('a', -1);
    expect([errors, seen]).toEqual([
      ['negative', 'listener'],
      [1, -1],
    ]);
  });

  it('leaves no subscription when subscribe throws', () => {
    const store = createStore({ a: -1 });
    expect(() => record(failing(store))).toThrow('negative');
    expect(store.subscribers('a')).toBe(0);
  });

  it('is tried again on the next read, whatever made it fail', () => {
    const store = createStore({ a: 1 });
    let ready = false;
    const inner = computed(store, (get) => get('a') + (ready ? 0 : null.missing));
    const outer = computed(store, (get) => get(inner));
    expect(outer.get).toThrow(TypeError);
    ready = true;
    expect(outer.get()).toBe(1);
  });

  it('can be caught by a computed that stays cached', () => {
    const store = createStore({ a: -1 });
    const inner = failing(store);
    const safe = computed(store, (get) => {
      try {
        return { value: get(inner) };
      } catch (error) {
        return { error: error.message };
      }
    });
    const seen = record(safe);
    expect(safe.get()).toBe(seen[0]);
    store.set('a', 1);
    expect(seen).toEqual([{ error: 'negative' }, { value: 1 }]);
  });

  it('is a CYCLE while it depends on itself, and works once it does not', () => {
    const store = createStore({ loop: false, n: 1 });
    const a = computed(store, (get) => (get('loop') ? get(b) : get('n')));
    const b = computed(store, (get) => get(a) + 1);
    const seen = record(b);
    expectRefusal('CYCLE', () => store.set('loop', true));
    expectRefusal('CYCLE', a.get);
    store.setAll({ loop: false, n: 5 });
    expect(seen).toEqual([2, 6]);
    const self = computed(store, () => self.get());
    expectRefusal('CYCLE', self.get);
  });

  it('sees no cycle when two computeds swap direction', () => {
    const store = createStore({ flip: false });
    const a = computed(store, (get) => (get('flip') ? get(b) + 1 : 0));
    const b = computed(store, (get) => (get('flip') ? 10 : get(a) + 1));
    const seen = [record(a), record(b)];
    store.set('flip', true);
    expect(seen).toEqual([
      [0, 11],
      [1, 10],
    ]);
  });
});

describe('a computed over other sources', () => {
  it('follows cursors and computeds of other stores, and of another copy', async () => {
    const other = await otherCopy();
    expect(other.computed).not.toBe(computed);
    const [here, there] = [createStore({ a: 1 }), other.createStore({ b: 10 })];
    const b = cursor(there, 'b');
    const both = other.computed(there, (get) => get('b') + get(cursor(here, 'a')));
    const seen = record(computed(here, (get) => [get('a'), get(b), get(both)]));
    here.set('a', 2);
    there.set('b', 20);
    expect(seen).toEqual([
      [1, 10, 11],
      [2, 10, 12],
      [2, 20, 22],
    ]);
  });

  it("hears nothing of another store's batch that failed", () => {
    const [one, two] = [createStore({ a: 1 }), createStore({ b: 10 })];
    const seen = record(computed(one, (get) => get('a') + get(cursor(two, 'b'))));
    rollBack(two, () => {
      two.set('b', 20);
      one.set('a', 2);
    });
    expect(seen).toEqual([11, 12]);
  });

  it('holds one subscription to a foreign readable, and only while it is read', () => {
    const store = createStore({ on: true, a: 0 });
    const foreign = atom(1);
    const subscribe = vi.spyOn(foreign, 'subscribe');
    const seen = record(computed(store, (get) => get('on') && get(foreign) + get('a')));
    foreign.set(2);
    store.set('a', 1);
    store.set('on', false);
    expect(seen).toEqual([1, 2, 3, false]);
    expect(subscribe).toHaveBeenCalledTimes(1);
    expect(foreign.listeners.size).toBe(0);
  });

  it('ends a foreign subscription that is an object', () => {
    const unsubscribe = vi.fn();
    const foreign = { get: () => 1, subscribe: () => ({ unsubscribe }) };
    computed(createStore(), (get) => get(foreign)).subscribe(() => {})();
    expect(unsubscribe).toHaveBeenCalledTimes(1);
  });

  it('starts with the value that a lazy readable takes when it is subscribed to', () => {
    const foreign = atom('asleep');
    const lazy = {
      get: foreign.get,
      subscribe: (listener) => (foreign.set('awake'), foreign.subscribe(listener)),
    };
    expect(record(computed(createStore(), (get) => get(lazy)))).toEqual(['awake']);
  });

  it('passes on what a foreign get throws', () => {
    const foreign = { ...atom(1), get: () => JSON.parse('{') };
    expect(computed(createStore(), (get) => get(foreign)).get).toThrow(SyntaxError);
  });

  it('does not enter a listener that writes to a foreign input twice at once', () => {
    const foreign = atom(0);
    const calls = [];
    computed(createStore(), (get) => get(foreign)).subscribe((n) => {
      calls.push(`in ${n}`);
      if (n < 1) foreign.set(n + 1);
      calls.push(`out ${n}`);
    });
    expect(calls).toEqual(['in 0', 'out 0', 'in 1', 'out 1']);
  });

  it('stops a listener that never stops writing to a foreign input', () => {
    const foreign = atom(0);
    const listener = vi.fn((n) => n > 0 && foreign.set(n + 1));
    computed(createStore(), (get) => get(foreign)).subscribe(listener);
    expectRefusal('CYCLE', () => foreign.set(1));
    foreign.set(-1);
    expect(listener).toHaveBeenLastCalledWith(-1);
  });
});

it('agrees with plain evaluation over random graphs, batches and rollbacks', () => {
  const PATHS = 24;
  const writes = fc.array(fc.tuple(fc.nat(PATHS - 1), fc.nat(3)), { maxLength: 4 });
  const steps = fc.array(fc.record({ writes, fails: fc.boolean(), peek: fc.nat() }));
  const graph = fc.array(fc.array(fc.nat(), { minLength: 1, maxLength: 30, size: 'max' }), {
    minLength: 1,
  });
  const property = fc.property(graph, steps, (graph, steps) => {
    const store = createStore(Array(PATHS).fill(0));
    // The first source picks which half of the others is read.
    const formula = (at, path, node) => {
      const read = (n) => (at && n % 3 === 0 ? node((n >> 2) % at) : path([n % PATHS]));
      const side = read(graph[at][0]) % 2;
      return graph[at].reduce((sum, n, i) => (i % 2 === side ? sum + read(n) : sum), 0) % 5;
    };
    const nodes = graph.map((_, at) =>
      computed(store, (get) => formula(at, get, (n) => get(nodes[n]))),
    );
    const plain = () => {
      const values = [];
      graph.forEach((_, at) => values.push(formula(at, store.get, (n) => values[n])));
      return values;
    };
    const seen = nodes.map(record);
    const expected = plain().map((value) => [value]);
    for (const { writes, fails, peek } of steps) {
      let inside;
      const write = () => {
        for (const [key, value] of writes) store.set([key], value);
        inside = [nodes[peek % nodes.length].get(), plain()[peek % nodes.length]];
      };
      if (fails) rollBack(store, write);
      else store.batch(write);
      expect(inside[0]).toBe(inside[1]);
      plain().forEach((value, at) => value !== expected[at].at(-1) && expected[at].push(value));
      expect(seen).toEqual(expected);
    }
  });
  fc.assert(property, fuzzing(300));
});
