import { createRequire } from 'node:module';
import { createStore } from 'espalier';
import { bindYjs } from 'espalier/yjs';
import { describe, expect, test, vi } from 'vitest';
import * as Y from 'yjs';
import { expectRefusal } from '../refusal';
import { createClient, createPair, createPlainClient, deliver, exchange } from './clients';
import { EITHER_WINS, join, link, stepsOf } from './clients';

describe('commits and transactions', () => {
  test('a batch is one transaction, which is one commit elsewhere and does not echo', () => {
    const [a, b] = createPair({ cards: {}, order: [] });
    const origins = [];
    b.doc.on('update', (_, origin) => origins.push(origin));
    link(a, b);
    a.store.batch(() => {
      a.store.set('cards.x', { title: 'Dig' });
      a.store.insert('order.0', 'x');
    });
    expect(b.store.get()).toEqual({ cards: { x: { title: 'Dig' } }, order: ['x'] });
    expect(origins).toEqual(['network']);
    expect(a.commits).toHaveLength(1);
    expect(b.commits.map(({ meta }) => meta)).toEqual([{ type: 'yjs/remote', history: false }]);
  });

  test('a remote edit changes its own path, and other rows keep their identity', () => {
    const [a, b] = createPair({ cards: {} });
    link(a, b);
    a.store.set('cards', { x: { n: 1, tags: [] }, y: { n: 2 } });
    const before = b.store.get('cards');
    a.store.set('cards', { x: { n: 5, tags: [] }, y: { n: 2 } });
    expect(stepsOf(b.commits.at(-1))).toEqual(['replace cards.x.n']);
    expect(b.store.get('cards.y')).toBe(before.y);
    expect(b.store.get('cards.x.tags')).toBe(before.x.tags);
  });

  test('an edit in either direction takes no snapshot of the rows around it', () => {
    const [a, b] = createPair({ cards: {}, list: [] });
    link(a, b);
    a.store.setAll({ cards: { x: { n: 1 } }, list: [{ n: 1 }] });
    const reads = [a, b].map(({ store }) => vi.spyOn(store, 'get'));
    const listings = [a, b].map(({ store }) => vi.spyOn(store, 'keys'));
    a.store.setAll({ 'cards.x.n': 2, 'list.0.n': 2 });
    const paths = reads.flatMap((spy) => spy.mock.calls.map(([path]) => path.join('.')));
    expect(paths).toEqual(['list.length']);
    for (const spy of listings) expect(spy).not.toHaveBeenCalled();
  });

  test('a failed batch sends nothing, and a silent write is sent', () => {
    const [a, b] = createPair({ n: 0, m: 0 });
    link(a, b);
    const fail = () => {
      a.store.set('n', 1);
      throw new Error('no');
    };
    expect(() => a.store.batch(fail)).toThrow('no');
    a.store.set('m', 1, { silent: true });
    expect(b.store.get()).toEqual({ n: 0, m: 1 });
  });

  test.each([
    ['stopping', (client) => client.stop()],
    ['destroying the document', (client) => client.doc.destroy()],
  ])('%s ends both directions, and the checks', (_, end) => {
    const [a, b] = createPair({ n: 0, m: 0 });
    end(a);
    a.store.setAll({ n: 1, fn: () => {} });
    b.store.set('m', 1);
    exchange(a, b);
    expect([a.store.get('m'), b.store.get('n')]).toEqual([0, 0]);
  });

  test('two stores share one document, and one store bridges two', () => {
    const [a, c] = createPair({ list: [] });
    const store = createStore({ list: [] });
    bindYjs(store, a.doc);
    bindYjs(store, c.doc);
    a.store.insert('list.0', 'a');
    c.store.insert('list.1', 'c');
    for (const each of [a.store, store, c.store]) expect(each.get('list')).toEqual(['a', 'c']);
  });

  test('a document from another copy of Yjs works', () => {
    const warning = vi.spyOn(console, 'error').mockImplementation(() => {});
    const Other = createRequire(import.meta.url)('yjs');
    warning.mockRestore();
    expect(Other.Doc).not.toBe(Y.Doc);
    const doc = new Other.Doc();
    const store = createStore({ cards: {} });
    bindYjs(store, doc, { text: ['cards.*.notes'] });
    store.set('cards.x', { notes: 'n', tags: ['t'] });
    expect(doc.getMap('cards').get('x').get('notes')).toBeInstanceOf(Other.Text);
    expect(doc.toJSON()).toEqual({ cards: { x: { notes: 'n', tags: ['t'] } } });
  });
});

describe('paths', () => {
  const initial = { board: { cards: {}, zoom: 1 }, title: '', token: 'secret' };
  const options = { paths: ['board.cards', 'title', 'board.cards.x'] };

  test('nothing outside them is sent, taken or checked', () => {
    const a = createClient(initial, options);
    const all = createClient(initial);
    a.store.reset({ board: { cards: { x: 1 }, zoom: 2 }, title: 'T', token: 'secret2', fn() {} });
    expect(Buffer.from(Y.encodeStateAsUpdate(a.doc)).toString()).not.toMatch(/secret|zoom/);
    all.store.setAll({ 'board.zoom': 9, token: 'other', 'board.cards.y': 2 });
    exchange(a, all);
    expect(a.store.get('board')).toEqual({ cards: { x: 1, y: 2 }, zoom: 2 });
    expect(a.store.get('token')).toBe('secret2');
    expect(all.store.getAll(['title', 'board.cards'])).toEqual(['T', { x: 1, y: 2 }]);
  });

  test('removing and creating a parent removes and creates what is shared below it', () => {
    const [a, b] = createPair(initial, options);
    link(a, b);
    a.store.unset('board');
    expect(b.store.get('board')).toEqual({ zoom: 1 });
    a.store.set('board.cards.z', 3);
    expect(b.store.get('board')).toEqual({ zoom: 1, cards: { z: 3 } });
  });

  test('one that has no room in this store is reported, and the others arrive', () => {
    const a = createClient(initial, options);
    const b = createClient({ board: 'closed' }, options);
    a.store.setAll({ 'board.cards.x': 1, title: 'T' });
    deliver(a, b);
    expect(b.store.get()).toEqual({ board: 'closed', title: 'T' });
    expect(b.errors).toMatchObject([{ code: 'CORRUPT_DATA', path: ['board', 'cards'] }]);
  });
});

describe('values', () => {
  const VALUES = {
    date: new Date(5),
    map: new Map([[{ a: 1 }, new Set([new Date(6)])]]),
    big: 2n ** 80n,
    nothing: undefined,
    numbers: [NaN, -0, Infinity, -Infinity, 0.1, 2 ** 53],
    items: [undefined, null, true, [[]], new Date(7)],
    half: 'a\ud83d',
    likeTags: [{ $: '1' }, { $: ['Date', null] }],
    likePointer: { $root: 'array' },
    'a.b': { '': 1, '%2e': 2, 7: 3 },
    $: { $defaults: 1 },
    $defaults: [1],
    '': { x: 1 },
  };

  test('all that persist stores arrives as it left, at the top and further down', () => {
    const a = createClient({ rows: {} });
    a.store.reset({ ...VALUES, rows: { x: VALUES } });
    const b = join(a, { rows: {} });
    expect(b.store.get()).toStrictEqual({ ...VALUES, rows: { x: VALUES } });
    expect(b.errors).toEqual([]);
  });

  test('an object with no prototype arrives as a plain one, and a hole as undefined', () => {
    const a = createClient({});
    a.store.set('v', [Object.assign(Object.create(null), { a: 1 }), new Array(1)]);
    expect(join(a, {}).store.get('v')).toStrictEqual([{ a: 1 }, [undefined]]);
  });

  const cycle = {};
  cycle.self = cycle;
  const nest = (levels) => (levels ? { in: nest(levels - 1) } : 1);

  test.each([
    ['a function', { on: [() => {}] }, 'NOT_SERIALIZABLE', ['cards', 'x', 'on', 0]],
    ['a class instance', new URL('a:b'), 'NOT_SERIALIZABLE', ['cards', 'x']],
    ['a symbol in a Map', new Map([['k', Symbol()]]), 'NOT_SERIALIZABLE', ['cards', 'x', 'k']],
    ['a cycle', cycle, 'NOT_SERIALIZABLE', expect.arrayContaining(['self'])],
    ['too many levels', nest(255), 'NOT_SERIALIZABLE', expect.arrayContaining(['in'])],
    ['half a character as a key', { '\ud83d': 1 }, 'NOT_SERIALIZABLE', ['cards', 'x', '\ud83d']],
    ['an unsafe key', { constructor: 1 }, 'UNSAFE_KEY', ['cards', 'x', 'constructor']],
  ])('%s refuses its whole commit, and nothing is sent', (_, value, code, path) => {
    const { store, doc } = createClient({ cards: {}, n: 0 });
    const error = expectRefusal(code, () => store.setAll({ n: 1, 'cards.x': value }));
    expect(error.path).toEqual(path);
    expect(store.get()).toEqual({ cards: {}, n: 0 });
    expect(doc.store.clients.size).toBe(0);
  });

  test('the deepest value that is taken arrives, and can be removed', () => {
    const [a, b] = createPair({ cards: {} });
    link(a, b);
    a.store.set('cards.x', nest(254));
    expect(b.store.get('cards.x')).toEqual(nest(254));
    a.store.unset('cards.x');
    expect(b.store.get()).toEqual({ cards: {} });
  });

  test('a top-level value may change its kind, go, and come back', () => {
    const [a, b] = createPair({ v: { a: { b: 1 } } });
    link(a, b);
    for (const value of [[1], { c: 1 }, null, { a: {} }, 'text', [2, 3], {}, []]) {
      a.store.set('v', value);
      expect(b.store.get('v')).toEqual(value);
      expect(join(a, { v: { a: { b: 1 } } }).store.get('v')).toEqual(value);
    }
    b.store.unset('v');
    expect(a.store.get()).toEqual({});
    expect([...a.errors, ...b.errors]).toEqual([]);
  });

  test.each(EITHER_WINS)('an equal copy is no edit, and beats no one: $ids', ({ ids }) => {
    const [a, b] = createPair({ cards: {} }, {}, ids);
    a.store.set('cards.x', { due: new Date(1), tags: [{ t: 1 }], n: 0 });
    exchange(a, b);
    a.store.set('cards', structuredClone(a.store.get('cards')));
    b.store.setAll({ 'cards.x.due': new Date(2), 'cards.x.tags.0.t': 2 });
    exchange(a, b);
    expect(a.store.get('cards.x')).toEqual({ due: new Date(2), tags: [{ t: 2 }], n: 0 });
  });
});

describe('text', () => {
  const options = { text: ['cards.*.notes', 'lines.*'] };

  function pairWith(card) {
    const pair = createPair({ cards: {}, lines: [] }, options);
    pair[0].store.setAll({ 'cards.x': card, lines: ['one'] });
    exchange(...pair);
    return pair;
  }

  test('edits to a text merge, and of two ordinary strings one wins whole', () => {
    const [a, b] = pairWith({ notes: 'dig beds', status: 'todo' });
    a.store.setAll({ 'cards.x': { notes: 'dig two beds', status: 'done' }, 'lines.0': 'one!' });
    b.store.setAll({ 'cards.x': { notes: 'dig beds now', status: 'blocked' }, 'lines.0': '¡one' });
    exchange(a, b);
    for (const { store } of [a, b]) {
      expect(store.get('cards.x')).toEqual({ notes: 'dig two beds now', status: 'blocked' });
      expect(store.get('lines')).toEqual(['¡one!']);
    }
  });

  test.each([
    ['a😀b', 'a😁b'],
    ['a\u{1f600}', 'a\u{1fa00}'],
    ['😀', '😁😀'],
    ['😀😁', '😁'],
    ['ab', 'a\ud83db'],
  ])('an edit of %j to %j splits no character', (before, after) => {
    const [a, b] = pairWith({ notes: before });
    a.store.set('cards.x.notes', after);
    exchange(a, b);
    expect(b.store.get('cards.x.notes')).toBe(after);
  });

  test('a client without the option still edits a text as one', () => {
    const [a] = pairWith({ notes: 'b' });
    const other = join(a, { cards: {} });
    other.store.set('cards.x.notes', 'bc');
    a.store.set('cards.x.notes', 'ab');
    exchange(a, other);
    expect(a.store.get('cards.x.notes')).toBe('abc');
  });
});

describe('plain Yjs code', () => {
  test('reads and writes top-level containers by name', () => {
    const a = createClient({ cards: {}, user: null }, { text: ['memo'] });
    const plain = createPlainClient();
    link(a, plain);
    a.store.setAll({ 'cards.x': { n: 1 }, tags: ['t'], user: { name: 'Ada' }, memo: 'hi' });
    expect(plain.doc.getMap('user').toJSON()).toEqual({ name: 'Ada' });
    plain.doc.transact(() => {
      plain.doc.getMap('cards').get('x').set('n', 2);
      plain.doc.getArray('tags').push(['u']);
      plain.doc.getText('memo').insert(2, '!');
      plain.doc.getMap('more').set('k', 1);
      plain.doc.getArray('list').push([1]);
      plain.doc.getText('words').insert(0, 'w');
    });
    const state = { cards: { x: { n: 2 } }, user: { name: 'Ada' }, tags: ['t', 'u'], memo: 'hi!' };
    expect(a.store.get()).toEqual({ ...state, more: { k: 1 }, list: [1], words: 'w' });
    expect(join(plain, {}).store.get()).toEqual(a.store.get());
  });

  test('may store JSON as one value, which the store copies and can edit', () => {
    const { store, doc } = createClient({ cards: {}, list: [] });
    const card = { title: 'Dig', tags: ['a'] };
    doc.getMap('cards').set('x', card);
    doc.getArray('list').push([0, card]);
    expect(store.get('cards.x')).not.toBe(card);
    store.insert('cards.x.tags.1', 'b');
    store.set('list.1.title', 'Sow');
    expect(doc.toJSON()).toEqual({
      cards: { x: { title: 'Dig', tags: ['a', 'b'] } },
      list: [0, { title: 'Sow', tags: ['a'] }],
    });
  });

  test("an editor's XML in the same document is left alone", () => {
    const plain = createPlainClient();
    plain.doc.getXmlFragment('editor').push([new Y.XmlElement('p')]);
    const a = join(plain, { n: 0 });
    expect([a.store.get(), a.errors]).toEqual([{ n: 0 }, []]);
    expect(a.doc.getXmlFragment('editor').toString()).toBe('<p></p>');
  });

  test('may open a root type from its own observer, as that arrives', () => {
    const [a, plain] = [createClient({}), createPlainClient()];
    a.doc.on('beforeObserverCalls', () => a.doc.getMap('late'));
    plain.doc.getMap('late').set('k', 1);
    deliver(plain, a);
    expect(a.store.get()).toEqual({ late: { k: 1 } });
  });
});

describe('arguments', () => {
  test.each([
    ['no store', () => bindYjs({}, new Y.Doc()), 'a store'],
    ['a provider', (store) => bindYjs(store, { doc: new Y.Doc() }), 'Y.Doc'],
    ['no document', (store) => bindYjs(store), 'Y.Doc'],
    ['paths as options', (store) => bindYjs(store, new Y.Doc(), ['a']), '{ paths'],
    ['a misspelt option', (store) => bindYjs(store, new Y.Doc(), { path: ['a'] }), '"path"'],
    ['one path', (store) => bindYjs(store, new Y.Doc(), { paths: 'a' }), 'paths option'],
    ['one pattern', (store) => bindYjs(store, new Y.Doc(), { text: 'a' }), 'text option'],
    ['a root type in other use', (store) => bindYjs(store, new Y.Doc().getArray('$').doc), '"$"'],
    ['a bad onError', (store) => bindYjs(store, new Y.Doc(), { onError: 1 }), 'onError'],
  ])('%s is refused by name', (_, bind, words) => {
    expect(expectRefusal('INVALID_ARGUMENT', () => bind(createStore())).message).toContain(words);
  });

  test.each([
    ['a default that cannot be shared', { fn() {} }, undefined, ['fn']],
    ['a state that is no object', [1], undefined, []],
    ['a path to an item of an array', { list: [{}] }, ['list.0'], ['list']],
  ])('%s is refused, and nothing stays bound', (_, initial, paths, path) => {
    const store = createStore(initial);
    const bind = () => bindYjs(store, new Y.Doc(), { paths });
    expect(expectRefusal('NOT_SERIALIZABLE', bind).path).toEqual(path);
    store.reset(Symbol.iterator);
    expect(store.get()).toBe(Symbol.iterator);
  });
});
