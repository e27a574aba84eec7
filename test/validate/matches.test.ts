import { createStore } from 'espalier';
import { validate } from 'espalier/validate';
import { describe, expect, test, vi } from 'vitest';
import { expectRefusal } from '../refusal';
import { guarded, hasNumber, isNumber } from './support';

const rowsOf = (...numbers) => numbers.map((n) => ({ n }));
const state = () => ({
  byId: { a: { n: 1 }, b: { n: 2 } },
  list: rowsOf(1, 2, 3),
  ui: { filter: 'all' },
});

/** The values that a rule on `pattern` is shown for the writes, which are one batch. */
function checked(pattern, write, initial = state()) {
  const seen = [];
  const store = guarded(initial, { [pattern]: (value) => !!seen.push(value) });
  seen.length = 0;
  store.batch(() => write(store));
  return seen;
}

const edit = (path, fn) => (store) => store.dispatch(path, (draft) => void fn(draft));
const replace = (path, fn) => (store) => store.set(path, fn(store.get(path)));

describe('a commit has the matches that it changed checked once, and no other', () => {
  test.each([
    ['an edit below a match', 'byId.*', (s) => s.set('byId.a.n', 5), rowsOf(5)],
    [
      'two edits of it',
      'byId.*',
      (s) => s.setAll({ 'byId.a.n': 5, 'byId.a.m': 6 }),
      [{ n: 5, m: 6 }],
    ],
    ['an addition', 'byId.*', (s) => s.set('byId.c', { n: 5 }), rowsOf(5)],
    ['a removal', 'byId.*', (s) => s.unset('byId.a'), []],
    ['the removal of all', 'byId.*.n', (s) => s.unset('byId'), []],
    ['an edit, then a removal', 'byId.*', (s) => (s.set('byId.a.n', 5), s.unset('byId.a')), []],
    ['a write elsewhere', 'byId.*', (s) => s.set('ui.filter', ''), []],
    ['a write beside a match', 'byId.*.n', (s) => s.set('byId.a.m', 5), []],
    [
      'a value that is set back',
      'ui.filter',
      (s) => (s.set('ui.filter', ''), s.set('ui.filter', 'all')),
      [],
    ],
    ['an updater at the root', 'byId.*', edit('', (s) => s.byId.b.n++), rowsOf(3)],
    [
      'an object replaced',
      'byId.*',
      replace('byId', (old) => ({ ...old, b: { n: 5 } })),
      rowsOf(5),
    ],
    ['a deep copy', 'byId.*.n', replace('', structuredClone), []],
    ['a push', 'list.*', edit('list', (list) => list.push({ n: 5 })), rowsOf(5)],
    ['an insertion', 'list.*', (s) => s.insert('list.0', { n: 5 }), rowsOf(5)],
    ['a shift', 'list.*', edit('list', (list) => list.shift()), []],
    ['a reversal', 'list.*', edit('list', (list) => list.reverse()), []],
    ['a reversal and an edit', 'list.*', edit('list', (list) => list.reverse()[0].n++), rowsOf(4)],
    ['a reordered copy', 'list.*', replace('list', ([a, b, c]) => [c, { n: 5 }, a, b]), rowsOf(5)],
    ['a move inside a match', 'list', edit('list', (list) => list.reverse()), [rowsOf(3, 2, 1)]],
    ['any write, at the root', '', (s) => s.reset({ n: 1 }), rowsOf(1)],
    ['a removed named key', 'ui.filter', (s) => s.unset('ui.filter'), [undefined]],
    ['its removed parent', 'ui.filter', (s) => s.unset('ui'), [undefined]],
    ['a leaf as its parent', 'ui.filter', (s) => s.set('ui', 'text'), [undefined]],
    ['a key that stays missing', 'ui.sort', (s) => s.set('ui', {}), []],
    ['a new row that lacks a key', 'byId.*.n', (s) => s.set('byId.c', {}), [undefined]],
    ['a key that holds undefined', 'byId.*', (s) => s.set('byId.c', undefined), [undefined]],
    ['a leaf under a *', 'ui.*', (s) => s.set('ui', new Date()), []],
    ['a shift to a named index', 'list.0', (s) => s.unset('list.0'), rowsOf(2)],
    ['a shift after it', 'list.0', (s) => s.unset('list.1'), []],
    ['a move around it', 'list.1', edit('list', (list) => list.reverse()), []],
    ['a new length', 'list.length', (s) => s.unset('list.0'), [2]],
    ['the same length', 'list.length', edit('list', (list) => list.reverse()[0].n++), []],
    ['an object for an array', 'list.*', (s) => s.set('list', { length: 3 }), [3]],
  ])('%s, with a rule on "%s"', (_, pattern, write, values) => {
    expect(checked(pattern, write)).toEqual(values);
  });

  test('-0 in place of 0 is a change', () => {
    expect(checked('*', (store) => store.reset([-0, 1]), [0, 1])).toEqual([-0]);
  });
});

describe('in a batch', () => {
  test('the state may be invalid on the way', () => {
    const store = guarded(state(), { 'byId.*': hasNumber });
    store.batch(() => {
      store.batch(() => store.set('byId.c', {}));
      store.set('byId.c.n', 3);
    });
    expect(store.get('byId.c')).toEqual({ n: 3 });
  });

  test.each([
    ['an insertion', (store) => store.insert('list.0', { n: 0 }), 2],
    ['a removal', (store) => store.unset('list.0'), 0],
    ['a move', edit('list', (list) => list.push(list.splice(1, 1)[0])), 2],
    ['a reordered copy', replace('list', ([a, b, c]) => [b, a, c]), 0],
    ['a copy of the root', replace('', (old) => ({ ...old })), 1],
  ])('a bad item is followed past %s', (_, shift, index) => {
    const store = guarded(state(), { 'list.*': hasNumber });
    const error = expectRefusal('INVALID_VALUE', () =>
      store.batch(() => {
        store.set('list.1.n', 'x');
        shift(store);
      }),
    );
    expect(error.matches).toEqual([['list', index]]);
    expect(store.get()).toEqual(state());
  });

  test('a length that was reached on the way is not taken as checked', () => {
    const store = guarded({ list: [1] }, { 'list.length': (length) => length < 2 });
    expectRefusal('INVALID_VALUE', () =>
      store.batch(() => {
        store.insert('list.0', 2);
        store.set('list', [3, 4]);
      }),
    );
  });
});

test('keys such as __proto__ and * in data are matches like any other', () => {
  const store = guarded({ byId: {} }, { 'byId.*': isNumber });
  const data = JSON.parse('{ "__proto__": "x", "*": "y", "a.b": "z" }');
  const { matches } = expectRefusal('INVALID_VALUE', () => store.set('byId', data));
  expect(matches.map(([, key]) => key)).toEqual(['__proto__', '*', 'a.b']);
});

describe('at scale', () => {
  const SIZE = 100_000;
  const many = () => ({ list: Array.from({ length: SIZE }, (_, n) => ({ n })) });

  test('an edit reads its row, and never the container', () => {
    const store = createStore(state());
    const get = vi.fn(store.get);
    validate({ ...store, get }, { 'list.*': hasNumber, 'list.length': isNumber });
    get.mockClear();
    const paths = [];
    get.mockImplementation((path) => (paths.push(path.join('.')), store.get(path)));
    store.set('list.1.n', 5);
    store.dispatch('list', (list) => void list.push({ n: 6 }));
    expect(paths).toEqual(['list.1', 'list.3', 'list.length']);
  });

  // Shifting each earlier change past each later one would take 1,250 million steps.
  test('50,000 edits are followed past 50,000 removals and a reversal', () => {
    const seen = checked(
      'list.*.n',
      (store) => {
        for (let at = 1; at < SIZE; at += 2) store.set(['list', at, 'n'], -at);
        store.dispatch('list', (list) => list.filter((_, at) => at % 2));
        store.dispatch('list', (list) => void list.reverse());
      },
      many(),
    );
    expect(seen).toHaveLength(SIZE / 2);
    expect(seen.every((n, at) => n === 2 * at + 1 - SIZE)).toBe(true);
  });

  test('100,000 bad values are one error', () => {
    const store = guarded({ list: [] }, { 'list.*': isNumber });
    const error = expectRefusal('INVALID_VALUE', () => store.reset(many()));
    expect([error.issues.length, error.matches.length]).toEqual([SIZE, SIZE]);
    expect(error.message.length).toBeLessThan(200);
  });
});
