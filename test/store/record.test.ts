import { createStore } from 'espalier';
import { describe, expect, it } from 'vitest';
import { failAfter, keyed, recordExactly, rows } from './support';

describe.each([10, 200])('the exact record of an updater on %i rows', (length) => {
  const last = length - 1;

  function recordOf(updater) {
    const store = createStore({ rows: rows(length), count: 0 });
    // After two writes the store edits a large array in place.
    for (const n of [1, 0]) store.set('rows.0.n', n);
    const record = recordExactly(store);
    store.dispatch('', updater);
    const plain = { rows: rows(length), count: 0 };
    updater(plain);
    expect(store.get()).toEqual(plain);
    return record.join(', ');
  }

  it.each([
    ['replace rows.3.n, replace count', (s) => void (s.rows[3].n++, s.count++)],
    [`add rows.${length}`, (s) => void s.rows.push({})],
    [`remove rows.${last}`, (s) => void s.rows.pop()],
    ['remove rows.0, replace rows.0.n', (s) => void (s.rows.shift(), s.rows[0].n++)],
    ['add rows.0, add rows.1', (s) => void s.rows.unshift(1, 2)],
    ['remove rows.3, remove rows.2, add rows.2', (s) => void s.rows.splice(2, 2, {})],
    ['replace rows.2', (s) => void (s.rows[2] = {})],
    [`remove rows.${last}`, (s) => void s.rows.length--],
    ['move rows 1→6', (s) => void s.rows.splice(6, 0, ...s.rows.splice(1, 1))],
    ['move rows 8,2→2,8', (s) => void ([s.rows[2], s.rows[8]] = [s.rows[8], s.rows[2]])],
    [
      `move rows 4→${last}, replace rows.${last}.n`,
      (s) => void (s.rows[4].n++, s.rows.sort((a, b) => a.n - b.n)),
    ],
    ['remove rows.0', (s) => void Array.prototype.shift.call(s.rows)],
    [
      'remove rows.5, replace rows.5.n',
      (s) => void ((s.rows = s.rows.filter(({ id }) => id !== 5)), s.rows[5].n++),
    ],
    ['add rows.0', (s) => void (s.rows = [{}, ...s.rows])],
    ['replace rows.1', (s) => void (s.rows = s.rows.map((row) => (row.id === 1 ? {} : row)))],
    ['replace rows', (s) => void (s.rows = [])],
    ['replace rows.1, add picked', (s) => void (s.rows[1].n++, (s.picked = s.rows[1]))],
    ['remove count, add count', (s) => void ((s.x = 1), delete s.x, delete s.count, (s.count = 1))],
    ['', (s) => void (s.rows.push(s.rows.pop()), s.rows.reverse().reverse())],
  ])('is "%s", case %#', (expected, updater) => {
    expect(recordOf(updater)).toBe(expected);
  });
});

it('a sort of numbers is a move too', () => {
  const store = createStore([3, 1, 2]);
  const record = recordExactly(store);
  store.dispatch('', (list) => list.sort());
  expect(record).toEqual(['move  0→2']);
});

it('a change says whether it is in an array, whatever its key looks like', () => {
  const store = createStore({ list: ['a'], byId: { 0: 'a', length: 1 } });
  const changes = [];
  store.onCommit((commit) => changes.push(...commit.changes), { exact: true });
  store.unset('list.0');
  store.unset('byId.0');
  expect(changes.map(({ inArray }) => inArray)).toEqual([true, false]);
  expect(changes[1].laterKeys()).toEqual([]);
});

it.each([5, 200])('a removal from %i keys lists those that came after it', (size) => {
  const store = createStore(keyed(size));
  const removals = [];
  store.onCommit(({ changes }) => removals.push(changes[0]), { exact: true });
  for (let at = 0; at < size - 1; at++) store.unset(`k${at}`);
  expect(removals.at(-2).laterKeys()).toEqual([`k${size - 2}`, `k${size - 1}`]);
  expect(removals[0].laterKeys()).toHaveLength(size - 1);
});

it('a change below an unsafe key or a symbol, or a hole, replaces what holds it', () => {
  const symbol = Symbol();
  const store = createStore({ a: { constructor: { n: 0 } }, b: {}, c: [1, 2], d: [] });
  const record = recordExactly(store);
  store.dispatch('', ({ a, b, c, d }) => {
    a.constructor.n++;
    b[symbol] = 1;
    delete c[0];
    d.label = 'x';
  });
  expect(record).toEqual(['replace a', 'replace b', 'replace c', 'replace d']);
  const { a, b, c, d } = store.get();
  expect([a.constructor.n, b[symbol], 0 in c, d.label]).toEqual([1, 1, false, 'x']);
});

describe('an observer that did not ask for it', () => {
  it('hears a dispatch on a large array as one change, with whole values', () => {
    const store = createStore({ rows: rows(200) });
    for (const n of [1, 0]) store.set('rows.0.n', n);
    const heard = [];
    store.onCommit(({ changes }) => heard.push(...changes));
    store.dispatch('rows', (list) => void (list.shift(), list[0].n++));
    store.set('rows.1.n', 5);
    expect(heard[0]).toEqual({
      op: 'replace',
      path: ['rows'],
      before: rows(200),
      after: [{ id: 1, n: 1 }, ...rows(200).slice(2)],
    });
  });

  it('hears no move, even if it came later in the batch than the updater', () => {
    const store = createStore(['a', 'b']);
    const heard = [];
    store.batch(() => {
      store.dispatch('', (list) => list.reverse());
      store.onCommit(({ changes }) => heard.push(...changes.map(({ op, path }) => op + path)));
    });
    expect(heard).toEqual(['remove1', 'remove0', 'add0', 'add1']);
  });
});

it('a change names the path that its write was given', () => {
  const store = createStore({ user: {} });
  const paths = [];
  const note = ({ path, target }) => paths.push(`${path.join('.')} by ${target.join('.')}`);
  store.onCommit(({ changes }) => changes.forEach(note), { exact: true });
  store.set('notes.a', 1);
  store.dispatch('user', (user) => void (user.name = 'Ada'));
  expect(paths).toEqual(['notes by notes.a', 'user.name by user']);
});

it('a removal lists the right keys after a rollback has put others back', () => {
  const store = createStore(keyed(100));
  store.set('k0.n', 1);
  failAfter(store, () => [store.set('new', 1), store.unset('k1')]);
  let later;
  store.onCommit(({ changes }) => (later = changes[0].laterKeys()), { exact: true });
  store.unset('k98');
  expect(later).toEqual(['k99']);
});

it('a check and an observer are handed one commit, and a check can hear of its refusal', () => {
  const store = createStore({ n: 0 });
  const [commits, fates] = [[], []];
  store.beforeCommit((commit) => {
    commits.push(commit);
    store.batch(() => {}, { onEnd: (committed) => fates.push(committed) });
  });
  store.beforeCommit(() => store.get('n') > 1 && JSON.parse('{'));
  store.onCommit((commit) => commits.push(commit), { exact: true });
  store.set('n', 1);
  expect(() => store.set('n', 2)).toThrow(SyntaxError);
  expect(commits[1]).toBe(commits[0]);
  expect(fates).toEqual([true, false]);
});

it('a value that an updater replaced is told from one that was set', () => {
  const store = createStore({ user: {} });
  const flags = [];
  store.onCommit(({ changes }) => flags.push(changes[0].byUpdater), { exact: true });
  store.dispatch('user', (user) => ({ ...user, name: 'Ada' }));
  store.set('user', { name: 'Grace' });
  expect(flags).toEqual([true, undefined]);
});
