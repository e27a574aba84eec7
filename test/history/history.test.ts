import { createStore } from 'espalier';
import { createHistory } from 'espalier/history';
import { from } from 'rxjs';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { rows, spyOnReads } from '../patch/edits';
import { expectRefusal } from '../refusal';

const UNRECORDED = { meta: { history: false } };

function setUp(initial, options, storeOptions) {
  const store = createStore(initial, storeOptions);
  return { store, ...createHistory(store, options) };
}

function countSteps(undo) {
  let count = 0;
  while (undo()) count++;
  return count;
}

/** The changes that `act` commits. */
function changesOf(store, act) {
  const made = [];
  const stop = store.onCommit(({ changes }) => made.push(...changes));
  act();
  stop();
  return made;
}

describe('steps', () => {
  it('undoes and redoes a commit at a time, and gives false at either end', () => {
    const { store, undo, redo } = setUp({ n: 0 });
    expect([undo(), redo()]).toEqual([false, false]);
    store.set('n', 1);
    store.set('n', 2, { silent: true });
    const walk = [undo, undo, undo, redo, redo, redo].map((move) => `${move()} ${store.get('n')}`);
    expect(walk).toEqual(['true 1', 'true 0', 'false 0', 'true 1', 'true 2', 'false 2']);
  });

  it('takes a batch back in one commit, created parents included', () => {
    const { store, undo, redo } = setUp({ list: [1, 2, 3] });
    store.batch(() => {
      store.set('a.b.c', undefined);
      store.unset('list.1');
      store.set('list.2', 4);
    });
    const metas = [];
    store.onCommit(({ meta }) => metas.push(meta));
    undo();
    expect(store.get()).toStrictEqual({ list: [1, 2, 3] });
    redo();
    expect(store.get()).toStrictEqual({ list: [1, 3, 4], a: { b: { c: undefined } } });
    expect(metas).toEqual([{ type: 'history/undo' }, { type: 'history/redo' }]);
  });

  it('drops the redo steps at a new write', () => {
    const { store, undo, redo } = setUp({ n: 0 });
    store.set('n', 1);
    undo();
    store.set('n', 2);
    expect(redo()).toBe(false);
    expect(countSteps(undo)).toBe(1);
  });

  it('makes no step of a commit that leaves equal state, and keeps the redo steps', () => {
    const { store, undo, redo } = setUp({ n: 0, point: { x: 1 } });
    store.set('n', 1);
    undo();
    store.set('point', { x: 1 });
    store.batch(() => [5, 0].forEach((n) => store.set('n', n)));
    expect([undo(), redo()]).toEqual([false, true]);
  });

  it.each([
    [undefined, 100],
    [3, 3],
    [0, 0],
    [Infinity, 120],
  ])('with a limit of %s keeps the newest %s steps', (limit, kept) => {
    const { store, undo } = setUp({ n: 0 }, { limit });
    for (let n = 1; n <= 120; n++) store.set('n', n);
    expect(countSteps(undo)).toBe(kept);
    expect(store.get('n')).toBe(120 - kept);
  });

  it('goes on recording after clear, but not after stop', () => {
    const { store, undo, clear, stop } = setUp({ n: 0 });
    store.set('n', 1);
    clear();
    store.set('n', 2);
    expect(countSteps(undo)).toBe(1);
    store.set('n', 3);
    stop();
    store.set('n', 4);
    expect(undo()).toBe(false);
  });

  it.each([
    { limit: -1 },
    { limit: 1.5 },
    { limit: '3' },
    { groupWithin: NaN },
    { paths: 'a' },
    null,
  ])('refuses the options %o', (options) => {
    expectRefusal('INVALID_ARGUMENT', () => setUp({}, options));
  });

  it('refuses what is not a store, a path or safe', () => {
    expectRefusal('INVALID_ARGUMENT', () => createHistory({}));
    expectRefusal('INVALID_PATH', () => setUp({}, { paths: ['a..b'] }));
    expectRefusal('UNSAFE_KEY', () => setUp({}, { paths: ['__proto__'] }));
  });
});

describe('what comes back', () => {
  it('has the order of keys that a dispatch changed', () => {
    const { store, undo, redo } = setUp({ map: { a: 1, b: 2, c: 3, d: 4 } });
    store.dispatch('map', (map) => ({ x: 0, b: map.b, y: 0, d: map.d }));
    store.dispatch('map', (map) => Object.fromEntries(Object.entries(map).reverse()));
    const orders = [undo, undo, redo, redo].map(
      (move) => move() && Object.keys(store.get('map')).join(''),
    );
    expect(orders).toEqual(['xbyd', 'abcd', 'xbyd', 'dybx']);
  });

  it('is the very Date, Map or row that was there', () => {
    const initial = { when: new Date(0), tags: new Map([[1, 2]]), rows: rows(5) };
    const { store, undo } = setUp(initial, {}, { freeze: true });
    store.dispatch('', (draft) => {
      draft.when.setTime(5);
      draft.tags.clear();
      draft.rows.reverse();
    });
    undo();
    expect(store.get('when')).toBe(initial.when);
    expect(store.get('tags')).toBe(initial.tags);
    initial.rows.forEach((row, at) => expect(store.get(['rows', at])).toBe(row));
  });

  it('keeps a null prototype, and keeps unsafe keys as data', () => {
    const bare = Object.assign(Object.create(null), { a: 1, b: 2 });
    const { store, undo } = setUp({ bare, data: JSON.parse('{"__proto__":{"x":1},"n":1}') });
    store.dispatch('bare', (draft) => void delete draft.a);
    store.set('data', JSON.parse('{"__proto__":{"x":2},"constructor":1}'));
    countSteps(undo);
    expect(Object.getPrototypeOf(store.get('bare'))).toBe(null);
    expect(JSON.stringify(store.get('data'))).toBe('{"__proto__":{"x":1},"n":1}');
    expect({}.x).toBeUndefined();
  });

  it('may be cyclic or very deep', () => {
    const loop = (n) => {
      const node = { n };
      return Object.assign(node, { left: node, right: node });
    };
    const chain = (n) => Array.from({ length: 50_000 }).reduce((next) => ({ next }), { n });
    const { store, undo } = setUp({ loop: loop(1), chain: chain(1) });
    store.setAll({ loop: loop(2), chain: chain(2) });
    undo();
    let end = store.get('chain');
    while (end.next) end = end.next;
    expect([store.get('loop.n'), store.get('loop.left.right.n'), end.n]).toEqual([1, 1, 1]);
  });
});

describe('cost', () => {
  it('keeps only the field that a dispatch changed, and reads no container', () => {
    const [store, handedOut] = spyOnReads(createStore({ rows: rows(1000) }));
    const { undo } = createHistory(store);
    store.dispatch('rows', (list) => void (list[500].done = true));
    store.set('rows.7.text', 'seven');
    expect(changesOf(store, () => countSteps(undo))).toEqual([
      { op: 'replace', path: ['rows', 7, 'text'], before: 'seven', after: 'row 7' },
      { op: 'replace', path: ['rows', 500, 'done'], before: true, after: false },
    ]);
    expect(handedOut).toEqual([]);
  });

  it('copies an array once to put many rows back', () => {
    const { store, undo, redo } = setUp({ rows: rows(1000) });
    store.dispatch('rows', (list) => list.filter((row) => row.id % 3 !== 1));
    expect(changesOf(store, undo)).toHaveLength(1);
    expect(store.get('rows')).toEqual(rows(1000));
    redo();
    expect(store.get('rows')).toEqual(rows(1000).filter((row) => row.id % 3 !== 1));
    expect(countSteps(undo)).toBe(1);
  });
});

describe('groupWithin', () => {
  afterEach(() => vi.useRealTimers());

  function typing(initial = { text: '', other: '' }) {
    vi.useFakeTimers();
    const made = setUp(initial, { groupWithin: 500 });
    const type = (text, pause = 400, path = 'text') => {
      vi.advanceTimersByTime(pause);
      made.store.set(path, text);
    };
    return { ...made, type };
  }

  it('joins writes to one path until a pause, and keeps one change for them', () => {
    const { store, undo, type } = typing();
    ['a', 'ab', 'abc'].forEach((text) => type(text));
    type('abcd', 501);
    undo();
    expect(changesOf(store, undo)).toMatchObject([{ before: 'abc', after: '' }]);
  });

  it('joins the writes of a drag, which each change two fields', () => {
    const { store, undo, type } = typing({ at: { x: 0, y: 0 } });
    for (let n = 1; n < 50; n++) type({ x: n, y: n }, 16, 'at');
    expect(changesOf(store, undo)).toHaveLength(2);
    expect(store.get('at')).toEqual({ x: 0, y: 0 });
  });

  it('does not join across another path, a batch of several, or an undo', () => {
    const { store, undo, redo, type } = typing();
    type('a');
    type('b', 1, 'other');
    type('ab');
    store.setAll({ text: 'abc', other: 'c' });
    type('abcd');
    undo();
    redo();
    type('abcde');
    expect(countSteps(undo)).toBe(6);
  });

  it('leaves no step when the writes cancel out', () => {
    const { store, undo, type } = typing();
    type('x', 0, 'other');
    ['a', '', 'b'].forEach((text) => type(text));
    undo();
    expect(store.get()).toEqual({ text: '', other: 'x' });
    expect(countSteps(undo)).toBe(1);
  });
});

describe('paths', () => {
  const initial = { doc: { text: 'a', cursor: 0 }, ui: 0 };

  it('records nothing else, and another write keeps the redo steps', () => {
    const { store, undo, redo } = setUp(initial, { paths: ['doc.text'] });
    store.setAll({ 'doc.text': 'b', ui: 1 });
    undo();
    store.set('doc.cursor', 2);
    expect([undo(), redo()]).toEqual([false, true]);
    expect(store.get()).toEqual({ doc: { text: 'b', cursor: 2 }, ui: 1 });
  });

  it('takes back only its own part of a write to a parent', () => {
    const { store, undo } = setUp(initial, { paths: ['doc.text'] });
    store.reset({ doc: { text: 'b', cursor: 1 }, ui: 1 });
    store.set('doc', { text: 'b', cursor: 2 });
    expect(countSteps(undo)).toBe(1);
    expect(store.get()).toEqual({ doc: { text: 'a', cursor: 2 }, ui: 1 });
  });

  it('brings a value back whose parent was removed, and removes one that came with its parent', () => {
    const { store, undo } = setUp(initial, { paths: ['doc.text'] });
    store.unset('doc');
    undo();
    expect(store.get('doc')).toEqual({ text: 'a' });

    const empty = setUp({}, { paths: ['doc.text'] });
    empty.store.set('doc', initial.doc);
    empty.undo();
    expect(empty.store.get()).toEqual({ doc: { cursor: 0 } });
  });

  it('does not make an object where an array was', () => {
    const { store, undo } = setUp({ rows: rows(1) }, { paths: ['rows.0.text'] });
    store.unset('rows');
    expectRefusal('HISTORY_CONFLICT', undo);
  });

  it('records overlapping paths once', () => {
    const { store, undo } = setUp({ a: { list: [1] } }, { paths: ['a.list', 'a', 'a'] });
    store.reset({ a: { list: [0, 1] } });
    undo();
    expect(store.get()).toEqual({ a: { list: [1] } });
  });

  it('does not undo in a row that has taken the recorded index', () => {
    const list = [{ done: false }, { done: false }, { done: true }];
    const { store, undo } = setUp({ list }, { paths: ['list.1.done'] });
    store.set('list.1.done', true);
    store.unset('list.0');
    undo();
    expect(store.get('list')).toEqual([{ done: false }, { done: true }]);
  });
});

describe('unrecorded writes', () => {
  it('are no step, and outlive an undo beside them', () => {
    const { store, undo } = setUp({ rows: rows(2) });
    store.dispatch('rows', (list) => void (list[0].done = true));
    store.set('rows', structuredClone([...store.get('rows'), { id: 2 }]), UNRECORDED);
    store.set('rows.0.text', 'theirs', UNRECORDED);
    expect(countSteps(undo)).toBe(1);
    expect(store.get('rows')).toEqual([
      { id: 0, text: 'theirs', done: false },
      rows(2)[1],
      { id: 2 },
    ]);
  });

  it('may append to a copy of rows that hold Dates', () => {
    const { store, undo } = setUp([{ due: new Date(1), done: false }]);
    store.set('0.done', true);
    store.reset(structuredClone([...store.get(), 'new']), UNRECORDED);
    undo();
    expect(store.get()).toEqual([{ due: new Date(1), done: false }, 'new']);
  });

  it('may swap a value for an equal copy', () => {
    const { store, undo } = setUp({});
    store.set('row', { at: new Date(1), tags: new Set([{ a: 1 }]), map: new Map([[1, NaN]]) });
    store.reset(structuredClone(store.get()), UNRECORDED);
    undo();
    expect(store.get()).toEqual({});
  });

  it.each([
    ['changed the value', (s) => s.set('a.n', 1), (s) => s.set('a.n', 2, UNRECORDED)],
    ['removed the value', (s) => s.set('a.n', 1), (s) => s.unset('a', UNRECORDED)],
    ['used the key again', (s) => s.unset('a.n'), (s) => s.set('a.n', 0, UNRECORDED)],
    ['nulled the parent', (s) => s.unset('a.n'), (s) => s.set('a', null, UNRECORDED)],
    ['made a leaf of the parent', (s) => s.unset('a.n'), (s) => s.set('a', new Map(), UNRECORDED)],
    ['changed what would go', (s) => s.set('b', 1), (s) => s.set('b', 2, UNRECORDED)],
  ])('make an undo change nothing and say so, having %s', (_, write, interfere) => {
    const { store, undo, status } = setUp({ a: { n: 0 }, first: 0, last: 0 });
    store.batch(() => [store.set('first', 1), write(store), store.set('last', 1)]);
    interfere(store);
    const before = store.get();
    const error = expectRefusal('HISTORY_CONFLICT', undo);
    expect(error.message).toContain(`"${error.path.join('.')}"`);
    expect(store.get()).toBe(before);
    expect(status.get()).toEqual({ canUndo: true, canRedo: false });
  });

  it('make a redo say so too, until the value is back', () => {
    const { store, undo, redo } = setUp({ n: 0 });
    store.set('n', 1);
    undo();
    store.set('n', 5, UNRECORDED);
    expectRefusal('HISTORY_CONFLICT', redo);
    store.set('n', 0, UNRECORDED);
    expect(redo()).toBe(true);
  });

  it.each([
    ['removed', (list) => list.slice(1)],
    ['removed from a copy', (list) => structuredClone(list.slice(1))],
    ['inserted', (list) => [{ id: 9, done: true }, ...list]],
    ['reversed', (list) => [...list].reverse()],
  ])('never lead an undo to the wrong row, when rows were %s', (_, change) => {
    const { store, undo } = setUp({ list: [0, 1, 2, 3].map((id) => ({ id, done: id !== 1 })) });
    const expected = change(store.get('list'));
    store.set('list.1.done', true);
    store.set('list', change(store.get('list')), UNRECORDED);
    undo();
    expect(store.get('list')).toEqual(expected);
  });

  it('shift nothing in an object keyed by number', () => {
    const { store, undo } = setUp({ byId: { 1: 'a', 2: 'b' } });
    store.set('byId.2', 'c');
    store.unset('byId.1', UNRECORDED);
    undo();
    expect(store.get('byId')).toEqual({ 2: 'b' });
  });
});

describe('an undo', () => {
  function counted(storeOptions) {
    const made = setUp({ n: 0, ui: 0 }, { paths: ['n', 'm'] }, storeOptions);
    [1, 2, 3].forEach((n) => made.store.set('n', n));
    return made;
  }

  const failing = (store, act) =>
    expect(() =>
      store.batch(() => {
        act();
        throw new Error('no');
      }),
    ).toThrow('no');

  it('in a batch shares its commit, whatever the meta and the unrecorded writes', () => {
    const { store, undo, redo } = counted();
    const listener = vi.fn();
    store.subscribe('n', listener);
    store.batch(() => [undo(), store.set('ui', 1), undo(), undo(), redo()], { meta: 'back' });
    expect(listener.mock.calls).toEqual([[1, 3, 'back']]);
    expect(countSteps(redo)).toBe(2);
    expect(store.subscribers('')).toBe(0);
  });

  it('in a batch that fails has not happened', () => {
    const { store, undo, status } = counted();
    failing(store, () => [undo(), undo()]);
    expect(status.get()).toEqual({ canUndo: true, canRedo: false });
    expect(store.subscribers('')).toBe(0);
    undo();
    expect(store.get('n')).toBe(2);
  });

  it('in an inner batch that fails has not happened', () => {
    const { store, undo } = counted();
    store.batch(() => [failing(store, undo), store.set('ui', 1)]);
    expect(countSteps(undo)).toBe(3);
  });

  it('in a batch with recorded writes is part of that new step', () => {
    const { store, undo, redo } = counted();
    store.batch(() => [undo(), store.set('m', 1)]);
    expect(redo()).toBe(false);
    undo();
    expect(store.get()).toEqual({ n: 3, ui: 0 });
    expect(countSteps(undo)).toBe(3);
  });

  it.each(['a listener', 'an observer'])('in %s takes back the write that it heard of', (kind) => {
    const { store, undo, redo } = counted();
    const react = () => store.get('n') === 4 && [undo(), undo()];
    const stop = kind === 'a listener' ? store.subscribe('n', react) : store.onCommit(react);
    store.set('n', 4);
    stop();
    expect(store.get('n')).toBe(2);
    expect(countSteps(redo)).toBe(2);
  });

  it('counts although a listener throws', () => {
    const { store, undo, redo } = counted();
    store.subscribe('n', () => JSON.parse('{'), { once: true });
    expect(undo).toThrow(SyntaxError);
    expect(countSteps(redo)).toBe(1);
  });

  it('does not count when the store refuses it', () => {
    const { store, undo } = counted({ allowConcurrent: false });
    store.subscribe('ui', undo);
    expectRefusal('CONCURRENT_WRITE', () => store.set('ui', 1));
    expect(countSteps(undo)).toBe(3);
  });
});

describe('status', () => {
  it('is reported now and when it differs, and is otherwise the same object', () => {
    const { store, undo, clear, status } = setUp({ n: 0 });
    const seen = [];
    const subscription = from(status).subscribe((now) => seen.push([now.canUndo, now.canRedo]));
    store.set('n', 1);
    const first = status.get();
    store.set('n', 2);
    expect(status.get()).toBe(first);
    countSteps(undo);
    clear();
    subscription.unsubscribe();
    store.set('n', 3);
    expect(seen.map(String)).toEqual([
      'false,false',
      'true,false',
      'true,true',
      'false,true',
      'false,false',
    ]);
  });

  it('is current when the listeners of the store are called', () => {
    const { store, undo, status } = setUp({ n: 0 });
    const seen = [];
    store.subscribe('n', () => seen.push(status.get().canUndo));
    store.set('n', 1);
    undo();
    expect(seen).toEqual([true, false]);
  });

  it('reaches every listener although one throws', () => {
    const { store, status } = setUp({ n: 0 });
    const listener = vi.fn();
    status.subscribe(({ canUndo }) => canUndo && JSON.parse('{'));
    status.subscribe(listener);
    expect(() => store.set('n', 1)).toThrow(SyntaxError);
    expect(listener).toHaveBeenLastCalledWith({ canUndo: true, canRedo: false });
  });
});
