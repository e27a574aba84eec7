import { createStore } from 'espalier';
import { describe, expect, test, vi } from 'vitest';
import { writeValidPart } from '../../src/changes/valid-part';
import { expectRefusal } from '../refusal';
import { guarded, hasNumber, isNumber } from './support';

const restored = (...path) => ({ path, restored: true, inArray: typeof path.at(-1) === 'number' });
const absent = (...path) => ({ ...restored(...path), restored: false });

function arrive(initial, rules, values) {
  const store = guarded(initial, rules);
  const observer = vi.fn();
  store.onCommit(observer, { exact: true });
  const part = writeValidPart(store, () => store.setAll(values));
  expect(observer).toHaveBeenCalledOnce();
  return { ...part, state: store.get() };
}

test('valid data is written once, with its meta and origin, and no snapshot is taken', () => {
  const store = guarded({ n: 0 }, { n: isNumber });
  const [observer, onEnd, get] = [vi.fn(), vi.fn(), vi.fn()];
  const write = vi.fn(() => store.set('n', 1));
  store.onCommit(observer, { exact: true });
  const part = writeValidPart({ ...store, get }, write, { meta: 'load', origin: 'me', onEnd });
  expect(part).toEqual({ errors: [], leftOut: [] });
  expect(observer.mock.calls).toMatchObject([[{ meta: 'load', changes: [{ origin: 'me' }] }]]);
  expect([write.mock.calls.length, get.mock.calls.length]).toEqual([1, 0]);
  expect(onEnd.mock.calls).toEqual([[true, part]]);
});

test('a bad match stays as it was, a new one stays away, and the rest arrives', () => {
  const { state, leftOut, errors } = arrive(
    { byId: { a: 1, b: 2 } },
    { 'byId.*': isNumber },
    { byId: { a: 'x', b: 3, c: 'y', d: 4 }, theme: 'dark' },
  );
  expect(state).toEqual({ byId: { a: 1, b: 3, d: 4 }, theme: 'dark' });
  expect(leftOut).toEqual([restored('byId', 'a'), absent('byId', 'c')]);
  expect(errors).toMatchObject([{ code: 'INVALID_VALUE', path: ['byId', 'a'] }]);
});

describe('among nested rules', () => {
  test('the deepest match goes first, since its parent may then pass', () => {
    const rules = { byId: (all) => Object.values(all).every((n) => n > 0), 'byId.*': isNumber };
    const { state } = arrive({ byId: {} }, rules, { byId: { a: 1, b: 'x' } });
    expect(state).toEqual({ byId: { a: 1 } });
  });

  test('a parent goes if it fails for what was left out of it', () => {
    const rules = { range: ({ min, max }) => min <= max, 'range.max': (max) => max < 100 };
    const values = { range: { min: 50, max: 500 }, n: 1 };
    const { state, leftOut, errors } = arrive({ range: { min: 0, max: 9 } }, rules, values);
    expect(state).toEqual({ range: { min: 0, max: 9 }, n: 1 });
    expect(leftOut).toEqual([restored('range')]);
    expect(errors.map(({ path }) => path)).toEqual([['range', 'max'], ['range']]);
  });

  test('a new row goes whole if it needs its bad keys, and is reported once', () => {
    const rules = { 'byId.*.n': isNumber, 'byId.*.m': isNumber };
    const values = { byId: { a: { n: 'x', m: 'y' }, b: {}, c: { n: 1, m: 2 } } };
    const { state, errors } = arrive({ byId: {} }, rules, values);
    expect(state).toEqual({ byId: { c: { n: 1, m: 2 } } });
    expect(errors).toHaveLength(1);
  });

  test('a new row arrives without a bad key that it can do without', () => {
    const rules = { 'byId.*.n': (n) => n === undefined || isNumber(n) };
    const { state } = arrive({ byId: {} }, rules, { 'byId.a': { n: 'x', m: 1 } });
    expect(state).toStrictEqual({ byId: { a: { m: 1 } } });
  });

  test.each([[{}], [null], ['text'], [[]]])('a required key outlives the parent %j', (ui) => {
    expect(arrive({ ui: { n: 1 } }, { 'ui.n': isNumber }, { ui }).state).toEqual({ ui: { n: 1 } });
  });

  test('a rule on the root leaves everything out', () => {
    const { state, leftOut } = arrive({ n: 1 }, { '': hasNumber }, { n: 'x', m: 2 });
    expect([state, leftOut]).toEqual([{ n: 1 }, [restored()]]);
  });
});

describe('in an array', () => {
  const [a, b, c, bad] = [1, 2, 3, 'x'].map((n) => ({ n }));
  const rules = { 'list.*': hasNumber };

  test('items are named by the indexes that they were written at, over several attempts', () => {
    const { state, leftOut } = arrive(
      { list: [] },
      { 'list.*': (row) => !!row, 'list.*.n': (n) => n > 0 },
      { list: [null, a, bad, null, b, { n: -1 }, c] },
    );
    expect(state.list).toEqual([a, b, c]);
    expect(leftOut).toEqual([0, 2, 3, 5].map((index) => absent('list', index)));
  });

  test.each([
    ['an edited item is restored', [a, bad, c], [a, b, c]],
    ['so it is after a shift', [{ n: 0 }, a, bad, c], [{ n: 0 }, a, b, c]],
    ['an inserted item does not become its neighbour', [bad, a, b, c], [a, b, c]],
    ['nor in a deep copy', structuredClone([a, bad, b, c]), [a, b, c]],
    ['nor an item that has moved away', [bad, b, c, a], [b, c, a]],
    ['an item that could be either of two is left out', [a, bad], [a]],
  ])('%s', (_, list, expected) => {
    expect(arrive({ list: [a, b, c] }, rules, { list }).state.list).toEqual(expected);
  });

  test('an item with an id is restored wherever it went, and never in place of another', () => {
    const [one, two] = [1, 2].map((id) => ({ id, n: id }));
    const after = (list) => arrive({ list: [one, two] }, rules, { list }).state.list;
    expect(after([c, { id: 2, n: 'x' }, b, one])).toEqual([c, two, b, one]);
    expect(after([one, { id: 3, n: 'x' }])).toEqual([one]);
  });

  test('a rule on the length leaves the array as it was', () => {
    const { leftOut } = arrive({ list: [a] }, { 'list.length': (n) => n < 2 }, { 'list.1': b });
    expect(leftOut).toEqual([restored('list')]);
  });

  test('a rule that refuses each next item in turn is not tried once for each', () => {
    const rule = vi.fn((first) => first === undefined);
    const list = Array.from({ length: 1000 }, (_, at) => at);
    expect(arrive({ list: [] }, { 'list.0': rule }, { list, n: 1 }).state).toEqual({
      list: [],
      n: 1,
    });
    expect(rule.mock.calls.length).toBeLessThan(15);
  });

  test('20,000 bad items among as many good ones are left out at once', () => {
    const list = Array.from({ length: 40_000 }, (_, at) => (at % 2 ? at : 'x'));
    const { state, errors } = arrive({ list: [] }, { 'list.*': isNumber }, { list });
    expect([state.list.length, errors.length]).toEqual([20_000, 1]);
  });
});

test('a bad match below a key that cannot be written is left out alone', () => {
  const byId = JSON.parse('{ "__proto__": [1, "x"], "constructor": 5, "a": [2] }');
  const rules = { 'byId.*': Array.isArray, 'byId.*.*': isNumber };
  const { state } = arrive({ byId: {} }, rules, { byId });
  expect(JSON.stringify(state.byId)).toBe('{"__proto__":[1],"a":[2]}');
});

test('onEnd is told what was left out once, before any listener hears', () => {
  const store = guarded({ n: 0 }, { n: isNumber });
  const heard = [];
  store.subscribe('m', (m) => heard.push(m));
  writeValidPart(store, () => store.setAll({ n: 'x', m: 1 }), {
    onEnd: (committed, { leftOut }) => heard.push(committed, leftOut),
  });
  expect(heard).toEqual([true, [restored('n')], 1]);
});

describe('what is not the data’s fault is thrown', () => {
  test('a listener’s refused write, after a commit that stands', () => {
    const store = guarded({ n: 0, count: 0 }, { n: isNumber });
    store.subscribe('count', () => store.set('n', 'x'));
    const onEnd = vi.fn();
    const write = () => store.dispatch('count', (count) => count + 1);
    expectRefusal('INVALID_VALUE', () => writeValidPart(store, write, { onEnd }));
    expect(store.get()).toEqual({ n: 0, count: 1 });
    expect(onEnd.mock.calls).toEqual([[true, { errors: [], leftOut: [] }]]);
  });

  test('another store’s refusal', () => {
    const other = guarded({ n: 0 }, { n: isNumber });
    const [write, onEnd] = [vi.fn(() => other.set('n', 'x')), vi.fn()];
    expectRefusal('INVALID_VALUE', () => writeValidPart(createStore(), write, { onEnd }));
    expect([write.mock.calls.length, onEnd.mock.calls.map(([ok]) => ok)]).toEqual([1, [false]]);
  });

  test('an error of a second attempt', () => {
    const store = guarded({ n: 0 }, { n: isNumber });
    const write = vi.fn(() => store.set('a..b', 1));
    write.mockImplementationOnce(() => store.set('n', 'x'));
    expectRefusal('INVALID_PATH', () => writeValidPart(store, write));
  });

  test('a refusal that nothing satisfies', () => {
    const store = createStore({ n: 0 });
    const error = Object.assign(new Error(), { code: 'INVALID_VALUE', matches: [['n']] });
    store.beforeCommit(() => {
      throw error;
    });
    expect(() => writeValidPart(store, () => store.set('n', 1))).toThrow(error);
    expect(store.get()).toEqual({ n: 0 });
  });

  test('a refusal of the batch around it, by that batch', () => {
    const store = guarded({ n: 0 }, { n: isNumber });
    const onEnd = vi.fn();
    expectRefusal('INVALID_VALUE', () =>
      store.batch(() => void writeValidPart(store, () => store.set('n', 'x'), { onEnd })),
    );
    expect(onEnd.mock.calls).toEqual([[false, { errors: [], leftOut: [] }]]);
  });
});
