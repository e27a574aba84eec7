import { createStore } from 'espalier';
import { createHistory } from 'espalier/history';
import { describe, expect, it } from 'vitest';
import { inChild } from '../limits/child';
import { rows, spyOnReads } from '../patch/edits';
import { expectRefusal } from '../refusal';

const UNRECORDED = { meta: { history: false } };

function setUp(initial, options) {
  const store = createStore(initial);
  return { store, ...createHistory(store, options) };
}

/** Rows with no `id`. A capital letter is a row that is done. */
const lettered = (text) => [...text].map((one) => ({ name: one.toLowerCase(), done: one < 'a' }));
const letters = (store) =>
  store
    .get('rows')
    .map(({ name, done }) => (done ? name.toUpperCase() : name))
    .join('');

describe('a step follows its row', () => {
  it('past a row that was prepended, to undo and to redo', () => {
    const { store, undo, redo } = setUp({ rows: lettered('ab') });
    store.set('rows.0.done', true);
    store.insert('rows.0', lettered('X')[0], UNRECORDED);
    undo();
    expect(letters(store)).toBe('Xab');
    store.dispatch('rows', (list) => void list.reverse(), UNRECORDED);
    redo();
    expect(letters(store)).toBe('bAX');
  });

  it('when the step itself shifted and renumbered the rows', () => {
    const { store, undo } = setUp({ rows: [...'abc'].map((name, pos) => ({ name, pos })) });
    store.dispatch('rows', (list) => {
      list.shift();
      list.forEach((row, pos) => (row.pos = pos));
    });
    store.set('rows.0.paid', true, UNRECORDED);
    undo();
    expect(store.get('rows')).toEqual([
      { name: 'a', pos: 0 },
      { name: 'b', pos: 1, paid: true },
      { name: 'c', pos: 2 },
    ]);
  });

  it('and is a conflict once that has gone, although the next row looks the same', () => {
    const { store, undo } = setUp({ rows: lettered('aB') });
    store.set('rows.0.done', true);
    store.dispatch('rows', (list) => void list.unshift(...lettered('x')));
    store.unset('rows.1', UNRECORDED);
    undo();
    expectRefusal('HISTORY_CONFLICT', undo);
    expect(letters(store)).toBe('B');
  });

  it('back to the neighbours that it was removed from', () => {
    const { store, undo } = setUp({ rows: lettered('abcd') });
    store.unset('rows.2');
    store.dispatch('rows', (list) => [...lettered('xy'), ...list.slice(1)], UNRECORDED);
    undo();
    expect(letters(store)).toBe('xybcd');
  });

  it('out of a sort, leaving a new row beside its neighbour', () => {
    const { store, undo } = setUp({ rows: lettered('cab') });
    store.dispatch('rows', (list) => void list.sort((x, y) => x.name.localeCompare(y.name)));
    store.insert('rows.1', lettered('x')[0], UNRECORDED);
    undo();
    expect(letters(store)).toBe('caxb');
  });

  it('through arrays inside arrays', () => {
    const { store, undo } = setUp({ grid: [[0], [0, 0]] });
    store.set('grid.1.1', 7);
    store.batch(() => [store.unset('grid.0'), store.insert('grid.0.0', 7)], UNRECORDED);
    undo();
    expect(store.get('grid')).toEqual([[7, 0, 0]]);
  });

  it('when many edits on each side meet in the same rows', () => {
    const tagged = (...tags) => rows(20).map(({ id }) => ({ id, tags }));
    const { store, undo } = setUp({ rows: tagged('a', 'b') });
    store.dispatch('rows', (list) => list.reverse().forEach(({ tags }) => (tags[1] = 'x')));
    const tag = (list) => list.sort((a, b) => a.id - b.id).forEach(({ tags }) => tags.unshift('x'));
    store.dispatch('rows', tag, UNRECORDED);
    undo();
    expect(store.get('rows')).toEqual(tagged('x', 'a', 'b'));
  });

  it('by its key, into an equal copy with 101 more rows', () => {
    const { store, undo } = setUp({ byId: { a: { n: 0 } } });
    store.set('byId.a.n', 1);
    store.set('byId', { ...structuredClone(store.get('byId')), ...rows(101) }, UNRECORDED);
    undo();
    expect(store.get('byId')).toEqual({ a: { n: 0 }, ...rows(101) });
  });

  it('by its key, after its parent has gone and come back', () => {
    const { store, undo } = setUp({ user: { name: 'a' } });
    store.set('user.name', 'b');
    store.set('user', null, UNRECORDED);
    store.set('user', { name: 'b' }, UNRECORDED);
    undo();
    expect(store.get('user')).toEqual({ name: 'a' });
  });

  it('by its id, into a copy that was edited', () => {
    const { store, undo } = setUp({ rows: rows(2) });
    store.set('rows.0.done', true);
    store.set('rows.0', { ...store.get('rows.0'), text: 'new' }, UNRECORDED);
    undo();
    expect(store.get('rows.0')).toEqual({ id: 0, text: 'new', done: false });
  });

  it('by its contents, into a reordered copy', () => {
    const { store, undo } = setUp({ rows: lettered('aB') });
    store.set('rows.0.done', true);
    store.set('rows', lettered('BA'), UNRECORDED);
    undo();
    expect(letters(store)).toBe('Ba');
  });
});

it.each([
  ['another row took its place', (s) => s.set('rows.0', lettered('X')[0], UNRECORDED)],
  ['all were replaced by others', (s) => s.set('rows', lettered('XY'), UNRECORDED)],
  ['one of two twins went', (s) => s.set('rows', lettered('A'), UNRECORDED)],
  [
    'its array went and came back',
    (s) => [s.unset('rows', UNRECORDED), s.set('rows', lettered('XY'), UNRECORDED)],
  ],
])('an edit or an addition is a conflict where %s', (_, interfere) => {
  const edited = setUp({ rows: lettered('aA') });
  edited.store.set('rows.0.done', true);
  const added = setUp({ rows: lettered('A') });
  added.store.insert('rows.0', lettered('A')[0]);
  for (const { store, undo } of [edited, added]) {
    interfere(store);
    const before = store.get();
    expectRefusal('HISTORY_CONFLICT', undo);
    expect(store.get()).toBe(before);
  }
});

it.each([
  ['a key', {}, 'at.a'],
  ['an item', [], 'at.0'],
])(
  'undoing the addition of %s takes later edits with it, and redo brings them back',
  (_, at, path) => {
    const { store, undo, redo } = setUp({ at });
    store.batch(() => [store.set(path, { n: 0, tags: [] }), store.set(`${path}.n`, 1)]);
    store.setAll({ [`${path}.n`]: 2, [`${path}.tags.0`]: 'x' }, UNRECORDED);
    undo();
    expect(store.get('at')).toEqual(at);
    redo();
    expect(store.get(path)).toEqual({ n: 2, tags: ['x'] });
  },
);

describe("onConflict: 'skip'", () => {
  it('drops a step that no longer fits, whole, and undoes the next on its own row', () => {
    const { store, undo, redo } = setUp({ rows: lettered('a'), n: 0 }, { onConflict: 'skip' });
    store.set('rows.0.done', true);
    store.batch(() => [store.set('n', 1), store.insert('rows.0', lettered('X')[0])]);
    store.set('n', 2, UNRECORDED);
    expect([undo(), letters(store), undo()]).toEqual([true, 'Xa', false]);
    expect([redo(), redo(), letters(store), store.get('n')]).toEqual([true, false, 'XA', 2]);
  });

  it('gives false, and shows it in the status, when no step fits', () => {
    const { store, undo, status } = setUp({ n: 0 }, { onConflict: 'skip' });
    [1, 2].forEach((n) => store.set('n', n));
    store.set('n', 3, UNRECORDED);
    expect([undo(), status.get()]).toEqual([false, { canUndo: false, canRedo: false }]);
  });

  it('gives back the steps that it dropped in a batch that fails', () => {
    const { store, undo, status } = setUp({ rows: lettered('a'), n: 0 }, { onConflict: 'skip' });
    store.set('rows.0.done', true);
    store.batch(() => [store.set('n', 1), store.insert('rows.0', lettered('X')[0])]);
    const fail = () => store.batch(() => [store.set('n', 2), undo(), JSON.parse('{')]);
    expect(fail).toThrow(SyntaxError);
    expect([letters(store), status.get()]).toEqual(['XA', { canUndo: true, canRedo: false }]);
    expect([undo(), letters(store), store.get('n')]).toEqual([true, 'A', 0]);
    expect([undo(), letters(store), undo()]).toEqual([true, 'a', false]);
  });

  it('gives back the steps that it dropped in a batch that becomes a step', () => {
    const { store, undo } = setUp({ n: 0 }, { onConflict: 'skip' });
    store.set('n', 1);
    store.batch(() => [store.set('n', 2), undo()]);
    expect([undo(), store.get('n'), undo(), store.get('n')]).toEqual([true, 1, true, 0]);
  });

  it('drops a step for good in an unrecorded batch', () => {
    const { store, undo } = setUp({ n: 0 }, { onConflict: 'skip' });
    store.set('n', 1);
    store.batch(() => [store.set('n', 2), undo()], UNRECORDED);
    store.set('n', 1, UNRECORDED);
    expect(undo()).toBe(false);
  });

  it('is the one choice besides throw', () => {
    expectRefusal('INVALID_ARGUMENT', () => setUp({}, { onConflict: 'ignore' }));
  });
});

it.each(['throw', 'skip'])(
  'an undo that a check refuses leaves the history as it was: %s',
  (onConflict) => {
    const { store, undo, status } = setUp({ n: 0 }, { onConflict });
    store.set('n', 1);
    const stop = store.beforeCommit(() => JSON.parse('{'));
    expect(undo).toThrow(SyntaxError);
    expect([store.get('n'), status.get()]).toEqual([1, { canUndo: true, canRedo: false }]);
    stop();
    expect([undo(), store.get('n'), undo()]).toEqual([true, 0, false]);
  },
);

describe('beside writes that the history has yet to hear of', () => {
  function ticked() {
    const made = setUp({ rows: lettered('ab'), go: false });
    made.store.set('rows.0.done', true);
    const prepend = () => made.store.insert('rows.0', lettered('X')[0], UNRECORDED);
    return { ...made, prepend };
  }

  it('an undo refuses a batch that had shifted its row', () => {
    const { store, undo, prepend } = ticked();
    const error = expectRefusal('HISTORY_CONFLICT', () => store.batch(() => [prepend(), undo()]));
    expect(error.message).toContain('Undo or redo before you write');
    expect(letters(store)).toBe('Ab');
    expect([undo(), letters(store)]).toEqual([true, 'ab']);
  });

  it('the steps follow what a batch did before and after its undo', () => {
    const { store, undo, redo, prepend } = ticked();
    store.insert('rows.0', lettered('y')[0]);
    store.batch(() => [store.insert('rows.2', lettered('Z')[0]), undo(), prepend()], UNRECORDED);
    expect([undo(), letters(store)]).toEqual([true, 'XaZb']);
    expect([redo(), redo(), letters(store)]).toEqual([true, true, 'yXAZb']);
  });

  it('an undo in a listener follows what the listener wrote', () => {
    const { store, undo, prepend } = ticked();
    store.subscribe('go', () => [prepend(), undo()]);
    store.set('go', true, UNRECORDED);
    expect(letters(store)).toBe('Xab');
  });

  it('an undo in an observer that had shifted its row is refused', () => {
    const { store, undo, prepend } = ticked();
    const stop = store.onCommit(() => [stop(), prepend(), undo()]);
    expectRefusal('HISTORY_CONFLICT', () => store.set('go', true, UNRECORDED));
    expect(letters(store)).toBe('XAb');
    expect([undo(), letters(store)]).toEqual([true, 'Xab']);
  });

  it('an undo takes no notice of an insertion that a check refused', () => {
    const { store, undo, prepend } = ticked();
    const stop = store.beforeCommit(() => JSON.parse('{'));
    expect(prepend).toThrow(SyntaxError);
    stop();
    store.batch(undo);
    expect(letters(store)).toBe('ab');
  });

  it('an undo can be tried again at once after an inner batch has failed', () => {
    const { store, undo } = ticked();
    store.batch(() => {
      expect(() => store.batch(() => [undo(), JSON.parse('{')])).toThrow(SyntaxError);
      expect(undo()).toBe(true);
    });
    expect(letters(store)).toBe('ab');
  });
});

describe('a commit is no step, and keeps the redo steps, if it', () => {
  it.each([
    ['sets two values and sets them back', (s) => [1, 0].forEach((n) => s.setAll({ a: n, b: n }))],
    ['stores a copy that holds a Date', (s) => s.set('row', structuredClone(s.get('row')))],
    [
      'adds a key, edits it and removes it',
      (s) => [s.set('c.d', 1), s.set('c.d', 2), s.unset('c')],
    ],
    [
      'inserts an item and removes it',
      (s) => [s.insert('l.0', {}), s.set('l.0.n', 1), s.unset('l.0')],
    ],
    ['removes an item and puts it back', (s) => [s.unset('l.1'), s.insert('l.1', 2)]],
    ['removes a key and puts it back', (s) => [s.unset('b'), s.set('b', 0)]],
    ['reverses twice', (s) => [1, 2].forEach(() => s.dispatch('l', (l) => void l.reverse()))],
  ])('%s', (_, write) => {
    const { store, undo, redo } = setUp({ a: 0, b: 0, l: [1, 2, 3], row: { at: new Date(1) } });
    store.set('a', 5);
    undo();
    store.batch(() => write(store));
    expect([undo(), redo()]).toEqual([false, true]);
  });
});

it.each([
  ['deletes an item', (list) => void delete list[1]],
  ['assigns past the end', (list) => void (list[5] = 6)],
])('undoes an updater that %s, and so leaves a hole', (_, updater) => {
  const { store, undo } = setUp({ list: [1, 2, 3] });
  store.dispatch('list', updater);
  expect([undo(), store.get('list')]).toStrictEqual([true, [1, 2, 3]]);
});

describe('groups', () => {
  it('make one step of consecutive commits with the same meta.group', () => {
    const { store, undo } = setUp({ a: 0, b: 0, rows: lettered('a') });
    const inGroup = (group) => ({ meta: { group } });
    store.set('a', 1, inGroup('drag'));
    store.set('b', 1, inGroup('other'));
    store.set('rows.0.done', true, inGroup('drag'));
    store.insert('rows.0', lettered('x')[0], UNRECORDED);
    store.set('rows.0.done', true, inGroup('drag'));
    store.set('a', 2, inGroup('drag'));
    undo();
    expect([store.get('a'), store.get('b'), letters(store)]).toEqual([1, 1, 'xa']);
    expect([undo(), undo(), undo()]).toEqual([true, true, false]);
  });

  it('keep one change for keystrokes between which a derived value is written', () => {
    const { store, undo } = setUp({ text: '', size: 0 }, { groupWithin: Infinity });
    store.subscribe('text', (text) => store.set('size', text.length, UNRECORDED));
    ['a', 'ab', 'abc'].forEach((text) => store.set('text', text));
    const sizes = [];
    store.onCommit(({ changes }) => sizes.push(changes.length));
    undo();
    expect([store.get(), sizes]).toEqual([{ text: '', size: 0 }, [1, 1]]);
  });

  it('join updaters at one path by groupWithin, whatever they edit below it', () => {
    const { store, undo } = setUp({ rows: [] }, { groupWithin: Infinity });
    for (const row of rows(150)) store.dispatch('rows', (list) => void list.push(row));
    store.dispatch('rows', (list) => void (list[0].done = list[149].done = true));
    expect([undo(), store.get('rows'), undo()]).toEqual([true, [], false]);
  });
});

it('a recorded path comes back from under a parent that was set to null', () => {
  const { store, undo } = setUp({ doc: { title: 'x' } }, { paths: ['doc.title'] });
  store.set('doc.title', 'y');
  store.set('doc', null);
  expect([undo(), undo(), undo()]).toEqual([true, true, false]);
  expect(store.get()).toEqual({ doc: { title: 'x' } });
});

it.each([5, []])('a recorded path does not come back from under a parent that is %j', (doc) => {
  const { store, undo } = setUp({ doc: { title: 'x' } }, { paths: ['doc.title'] });
  store.set('doc', doc);
  expectRefusal('HISTORY_CONFLICT', undo);
});

it('a recorded item comes back to the end of an array that a write above had cut short', () => {
  const { store, undo } = setUp({ doc: { a: 1, list: [1, 2] } }, { paths: ['doc.list.1'] });
  store.set('doc', { list: [1], a: 1 });
  undo();
  expect(store.get('doc.list')).toEqual([1, 2]);
});

it('a recorded path through an index does not lead an older step into another row', () => {
  const { store, undo } = setUp({ rows: lettered('a') }, { paths: ['rows.0.done'] });
  store.set('rows.0.done', true);
  store.set('rows', lettered('X'));
  expectRefusal('HISTORY_CONFLICT', undo);
});

it('keys that an updater deleted come back to their places, in any order of deletion', () => {
  const keys = Array.from({ length: 200 }, (_, at) => `k${at}`);
  for (const stride of [1, 199, 37]) {
    const { store, undo, redo } = setUp({ map: Object.fromEntries(keys.map((key) => [key, 0])) });
    store.dispatch('map', (map) => {
      for (let at = 0; at < 170; at++) delete map[keys[(at * stride) % 200]];
    });
    [undo, redo, undo].forEach((move) => move());
    expect(Object.keys(store.get('map'))).toEqual(keys);
  }
});

it('undoing an insertion, a removal, a move or an unset key reads no array and no parent', () => {
  const [store, handedOut] = spyOnReads(createStore({ list: [1, 2, 3], map: { a: 1, b: 2 } }));
  const { undo } = createHistory(store);
  store.insert('list.1', 4);
  store.unset('list.0');
  store.dispatch('list', (list) => void list.push(list.shift()));
  store.unset('map.a');
  while (undo());
  expect(handedOut).toEqual([]);
  expect(store.get()).toEqual(store.initial);
});

it('a step of 30,000 edits follows 30,000 unrecorded ones, and as many deleted keys come back', () => {
  const result = inChild(({ createStore, createHistory }) => {
    const rows = Array.from({ length: 3e4 }, (_, n) => ({ n, tags: [0] }));
    const map = Object.fromEntries(rows.map(({ n }) => [`k${n}`, n]));
    const store = createStore({ rows, map });
    const { undo } = createHistory(store);
    store.dispatch('', (state) => {
      for (const row of state.rows) row.tags[0] = 1;
      for (const key of Object.keys(map).reverse()) delete state.map[key];
    });
    const shuffle = (list) => list.reverse().forEach((row) => row.tags.unshift(1));
    store.dispatch('rows', shuffle, { meta: { history: false } });
    undo();
    const inOrder = store.keys('map').every((key, at) => key === `k${at}`);
    return [store.get('rows').every(({ tags }) => `${tags}` === '1,0'), inOrder];
  });
  expect(result).toEqual([true, true]);
});
