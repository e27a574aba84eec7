import { createStore } from 'espalier';
import { bindYjs } from 'espalier/yjs';
import { describe, expect, test } from 'vitest';
import * as Y from 'yjs';
import { createClient, createPair, deliver, EITHER_WINS, exchange, join } from './clients';

const DEFAULTS = {
  theme: 'light',
  memo: 'Hello',
  board: { lanes: { todo: { title: 'To do', cards: {}, order: [] } } },
  steps: [{ name: 'dig', tags: [] }, { name: 'sow' }, 'rest'],
};
const OPTIONS = { text: ['memo', 'steps.*.name'] };

test('binding writes nothing to the document, and nothing to the store', () => {
  const { doc, store, commits } = createClient(DEFAULTS, OPTIONS);
  expect(doc.store.clients.size).toBe(0);
  expect(commits).toEqual([]);
  expect(store.get()).toBe(DEFAULTS);
});

describe.each(EITHER_WINS)('clients $ids that start apart', ({ ids }) => {
  /** Runs each edit on a client of its own, and gives the state that they and a newcomer agree on. */
  function merged(editA, editB, defaultsOfB = DEFAULTS) {
    const a = createClient(DEFAULTS, OPTIONS, { id: ids[0] });
    const b = createClient(defaultsOfB, OPTIONS, { id: ids[1] });
    editA(a.store);
    editB(b.store);
    exchange(a, b);
    expect(b.store.get()).toEqual(a.store.get());
    expect(join(a, DEFAULTS, OPTIONS).store.get()).toEqual(a.store.get());
    expect([...a.errors, ...b.errors]).toEqual([]);
    return a.store.get();
  }

  test('keep all their additions to default containers, at any depth', () => {
    const add = (name) => (store) =>
      store.dispatch('', ({ board, steps }) => {
        board.lanes.todo.cards[name] = { name };
        board.lanes.todo.order.push(name);
        steps[0].tags.push(name);
        steps.push(name);
      });
    const { board, steps } = merged(add('a'), add('b'));
    expect(board.lanes.todo.cards).toEqual({ a: { name: 'a' }, b: { name: 'b' } });
    expect(board.lanes.todo.order.toSorted()).toEqual(['a', 'b']);
    expect(steps[0].tags.toSorted()).toEqual(['a', 'b']);
    expect(steps.slice(1, 3)).toEqual([{ name: 'sow' }, 'rest']);
    expect(steps.slice(3).sort()).toEqual(['a', 'b']);
  });

  test('keep them when each replaces the whole state with an edited copy', () => {
    const add = (name) => (store) => {
      const state = structuredClone(store.get());
      state.board.lanes.todo.cards[name] = 1;
      store.reset(state);
    };
    expect(merged(add('a'), add('b')).board.lanes.todo.cards).toEqual({ a: 1, b: 1 });
  });

  test('merge their edits to default items and texts', () => {
    const state = merged(
      (store) => store.setAll({ memo: 'Hello you', 'steps.1.name': 'sow peas' }),
      (store) => {
        store.unset('steps.0');
        store.setAll({ memo: 'Oh, Hello', 'steps.0.done': true });
      },
    );
    expect(state.memo).toBe('Oh, Hello you');
    expect(state.steps).toEqual([{ name: 'sow peas', done: true }, 'rest']);
  });

  test('keep the additions to a top-level container that both create', () => {
    const state = merged(
      (store) => store.set('extra.a', 1),
      (store) => store.set('extra.b', 2),
    );
    expect(state.extra).toEqual({ a: 1, b: 2 });
  });

  test('do not bring back a default that one has removed', () => {
    const state = merged(
      (store) =>
        ['theme', 'memo', 'steps', 'board.lanes.todo'].forEach((path) => store.unset(path)),
      (store) => store.set('board.lanes.todo.cards.b', 1),
    );
    expect(state).toEqual({ board: { lanes: {} } });
  });

  test('never overwrite what was written with defaults, even with other ones', () => {
    const newer = { ...DEFAULTS, board: { lanes: { todo: { title: 'Next', cards: {}, max: 3 } } } };
    const state = merged(
      (store) =>
        store.setAll({
          'board.lanes.todo.title': 'Mine',
          'board.lanes.todo.cards.a': 1,
          theme: 'x',
        }),
      (store) => store.set('board.lanes.todo.cards.b', 2),
      newer,
    );
    expect(state.theme).toBe('x');
    expect(state.board.lanes.todo).toEqual({
      title: 'Mine',
      cards: { a: 1, b: 2 },
      order: [],
      max: 3,
    });
  });

  test.each([1, 2, 3, 4])('never hide additions behind a default that is no container: %i', (n) => {
    const { board } = merged(
      (store) => store.set('board.lanes.todo.cards.a', 1),
      (store) => store.set('board.zoom', 2),
      { ...DEFAULTS, board: { lanes: n } },
    );
    expect(board.lanes.todo.cards).toEqual({ a: 1 });
  });

  test('keep the items that each adds to a default array that differs', () => {
    const { steps } = merged(
      (store) => store.insert('steps.3', 'a'),
      (store) => store.insert('steps.1', 'b'),
      { ...DEFAULTS, steps: ['other'] },
    );
    expect(steps).toHaveLength(6);
    expect(steps).toEqual(expect.arrayContaining([...DEFAULTS.steps, 'a', 'other', 'b']));
  });
});

describe('a client with other defaults', () => {
  test('sees the whole of a default that has been written on', () => {
    const a = createClient(DEFAULTS, OPTIONS);
    a.store.setAll({ 'board.lanes.todo.cards.a': 1, memo: 'Hello!', 'steps.1.done': true });
    const { theme, ...written } = a.store.get();
    expect(theme).toBe('light');
    expect(join(a, {}).store.get()).toEqual(written);
  });

  test('keeps a field that only it has, and changes no other by writing', () => {
    const a = createClient({ prefs: { size: 1, font: 'serif' } });
    a.store.set('prefs.size', 2);
    const b = join(a, { prefs: { size: 9, font: 'mono', wrap: true } });
    expect(b.store.get('prefs')).toEqual({ size: 2, font: 'serif', wrap: true });
    b.store.set('prefs.size', 3);
    deliver(b, a);
    expect(a.store.get('prefs')).toEqual({ size: 3, font: 'serif', wrap: true });
  });

  test('does not grow the document by a default that differs at each start', () => {
    let last = createClient({ prefs: { seed: 0, n: 0 } });
    for (const seed of [1, 2, 3]) {
      last.store.set('prefs.n', seed);
      last = join(last, { prefs: { seed, n: 0 } });
    }
    expect(last.doc.getMap('$defaults').size).toBe(1);
  });
});

describe('writes made before binding', () => {
  const initial = { cards: {}, list: ['default'], title: '', gone: 1 };

  function bindLate(doc, options) {
    const store = createStore(initial);
    store.setAll({ 'cards.mine': { n: 1 }, 'cards.both': 'mine', title: 'Mine', 'list.1': 'mine' });
    store.unset('gone');
    bindYjs(store, doc, options);
    return store;
  }

  test.each([{}, { paths: Object.keys(initial) }])('are shared, with the options %j', (options) => {
    const doc = new Y.Doc();
    const store = bindLate(doc, options);
    const cards = { mine: { n: 1 }, both: 'mine' };
    expect(store.get()).toEqual({ cards, list: ['default', 'mine'], title: 'Mine' });
    expect(join({ doc }, initial).store.get()).toEqual(store.get());
  });

  test('give way to what the document has, or has deleted', () => {
    const [a, b] = createPair(initial);
    a.store.setAll({ 'cards.both': 'theirs', 'cards.mine': 0, 'list.1': 'theirs' });
    a.store.unset('cards.mine');
    b.stop();
    deliver(a, b);
    const state = { cards: { both: 'theirs' }, list: ['default', 'theirs'], title: 'Mine' };
    expect(bindLate(b.doc).get()).toEqual(state);
  });

  test('binding again to the same document changes nothing', () => {
    const a = createClient(initial);
    a.store.setAll({ 'cards.x': { tags: [1] }, 'list.1': { n: 1 } });
    a.stop();
    const [state, update] = [a.store.get(), Y.encodeStateAsUpdate(a.doc)];
    bindYjs(a.store, a.doc);
    expect(a.store.get()).toBe(state);
    expect(Y.encodeStateAsUpdate(a.doc)).toEqual(update);
    a.store.setAll({ 'list.1.n': 2, 'cards.x.tags.1': 2 });
    expect(join(a, initial).store.get()).toEqual(a.store.get());
  });

  test('in the same batch are shared once, and not at all if it fails', () => {
    const [store, doc] = [createStore({ list: [] }), new Y.Doc()];
    const fail = () => {
      store.insert('list.0', 'undone');
      bindYjs(store, doc);
      throw new Error('no');
    };
    store.batch(() => {
      expect(() => store.batch(fail)).toThrow('no');
      store.insert('list.0', 'kept');
    });
    expect(doc.getArray('list').toJSON()).toEqual(['kept']);
  });
});
