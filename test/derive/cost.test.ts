import { computed, createStore, cursor } from 'espalier';
import { expect, it, vi } from 'vitest';
import { atom, otherCopy, record, rollBack } from './support';

/** A store that counts the reads made of it. */
function counted(initial) {
  const store = createStore(initial);
  return { ...store, get: vi.fn(store.get) };
}

function chain(store, length, step) {
  const links = [computed(store, (get) => get('start'))];
  for (let at = 1; at < length; at++) {
    links.push(computed(store, (get) => get(links[at - 1]) + step(get, at)));
  }
  return links;
}

it.each([
  ['first to last', (links) => links],
  ['last to first', (links) => [...links].reverse()],
])(
  'a chain 500 deep, with a listener on each link from %s, costs a few reads a link',
  (_, order) => {
    const store = counted({ start: 0, step: 1 });
    const step = vi.fn((get) => get('step'));
    const links = chain(store, 500, step);
    order(links).forEach(record);
    const seen = record(links[499]);
    store.set('start', 1);
    links.forEach((link) => link.get());
    expect(seen).toEqual([499, 500]);
    expect(step).toHaveBeenCalledTimes(499 * 2);
    expect(store.get.mock.calls.length).toBeLessThan(500 * 20);
  },
);

it('a chain whose links each read a path costs a few reads a link when all of them change', () => {
  const store = counted({ start: 0, rows: Array(500).fill(1) });
  const seen = record(chain(store, 500, (get, at) => get(['rows', at]))[499]);
  store.set('rows', Array(500).fill(2));
  expect(seen).toEqual([499, 998]);
  expect(store.get.mock.calls.length).toBeLessThan(500 * 5);
});

it.each([
  ['one copy', async () => computed],
  ['two copies', async () => (await otherCopy()).computed],
])('a ladder of 100 diamonds from %s of the library runs each once', async (_, load) => {
  const other = await load();
  const store = counted({ start: 0, rows: Array(100).fill(0) });
  let runs = 0;
  let top = cursor(store, 'start');
  for (let at = 0; at < 100; at++) {
    const below = top;
    const [left, right] = [0, 1].map(() => other(store, (get) => get(below) + get(['rows', at])));
    top = computed(store, (get) => (runs++, (get(left) + get(right)) / 2 + 1));
  }
  const seen = record(top);
  store.set('start', 1);
  expect([seen, runs]).toEqual([[100, 101], 200]);
  expect(store.get.mock.calls.length).toBeLessThan(300 * 10);
});

it('a failure below a ladder of diamonds is met once a read', () => {
  const store = createStore();
  const fail = vi.fn(() => JSON.parse('{'));
  let top = computed(store, fail);
  for (let at = 0; at < 100; at++) {
    const below = top;
    top = computed(store, (get) => {
      try {
        return get(below);
      } catch {
        return get(below);
      }
    });
  }
  expect(top.get).toThrow(SyntaxError);
  expect(top.get).toThrow(SyntaxError);
  expect(fail).toHaveBeenCalledTimes(2);
});

it('a computed reads no more of the state than it was asked for', () => {
  const store = counted({ rows: [{ n: 1 }, { n: 2 }] });
  record(computed(store, (get) => get('rows.0.n')));
  store.set('rows.0.n', 5);
  expect(new Set(store.get.mock.calls.map(String))).toEqual(new Set(['rows,0,n']));
  expect(['', 'rows', 'rows.0', 'rows.0.n'].map(store.subscribers)).toEqual([0, 0, 0, 1]);
});

it('a chain too deep for the call stack fails each time, and works once read from its start', () => {
  const store = createStore({ start: 0 });
  const links = chain(store, 20_000, () => 1);
  const top = links.at(-1);
  for (const start of [1, 2]) {
    store.set('start', start);
    expect(top.get).toThrow(RangeError);
    expect(() => record(top)).toThrow(RangeError);
    expect(store.subscribers('start')).toBe(0);
    links.forEach((link) => link.get());
    expect(top.get()).toBe(start + 19_999);
  }
});

it.each([
  ['first to last', (links) => links],
  ['last to first', (links) => [...links].reverse()],
])('a chain whose links each add an input, heard at each link from %s, is linear', (_, order) => {
  function readsFor(length) {
    const store = counted({ start: 0, rows: Array(length).fill(1) });
    const links = chain(store, length, (get, at) => get(['rows', at]));
    const seen = order(order(links).map(record));
    store.set('start', 1);
    store.set(['rows', 100], 2);
    rollBack(store, () => {
      store.set(['rows', 50], 9);
      expect(links.at(-1).get()).toBe(length + 9);
    });
    expect(seen.at(-1)).toEqual([length - 1, length, length + 1]);
    expect(seen[99]).toEqual([99, 100]);
    expect(links.at(-1).get()).toBe(length + 1);
    expect(store.subscribers('rows.1')).toBeLessThan(40);
    return store.get.mock.calls.length;
  }
  expect(readsFor(400)).toBeLessThan(readsFor(200) * 2);
});

it('a deep chain hears each of its inputs: paths in two stores, foreign readables and failures', () => {
  const [store, other, foreign] = [createStore({ start: 0 }), createStore(), atom(0)];
  const inputOf = (at) => (at % 2 ? cursor(store, `k${at}`) : cursor(other, ['rows', at]));
  const step = (get, at) => (at === 20 ? get(foreign).valueOf() : get(inputOf(at), 0));
  const seen = record(chain(store, 80, step).at(-1));
  for (let at = 1; at < 80; at++) (at === 20 ? foreign : inputOf(at)).set(1);
  expect(() => foreign.set(null)).toThrow(TypeError);
  foreign.set(2);
  expect(seen).toEqual([...Array(81).keys()]);
});
