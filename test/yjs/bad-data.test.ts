import { StoreError } from 'espalier';
import { validate } from 'espalier/validate';
import { describe, expect, test } from 'vitest';
import * as Y from 'yjs';
import {
  createClient,
  createPair,
  createPlainClient,
  deliver,
  exchange,
  join,
  link,
} from './clients';

const INITIAL = { cards: {}, list: [] };
const mapOf = (fields) => new Y.Map(Object.entries(fields));

function raise(error) {
  throw error;
}

describe('malformed data', () => {
  function withEmbed() {
    const text = new Y.Text('a');
    text.insertEmbed(1, { image: 1 });
    return text;
  }
  const nest = (levels) => (levels ? [nest(levels - 1)] : 1);

  test.each([
    ['a packed value that is no JSON', () => ({ $: '{' })],
    ['a packed value of no known type', () => ({ $: '{"$":["Function","1"]}' })],
    ['JSON with a prototype', () => JSON.parse('{"__proto__":{"polluted":1}}')],
    ['JSON with an unsafe key', () => ({ a: { prototype: { polluted: 1 } } })],
    ['JSON that is too deep', () => nest(300)],
    ['bytes', () => new Uint8Array(1)],
    ['XML', () => new Y.XmlText()],
    ['a subdocument', () => new Y.Doc()],
    ['a text with an embed', withEmbed],
  ])('%s is reported and left in the document, and the rest arrives', (_, make) => {
    const [a, plain] = [createClient(INITIAL), createPlainClient()];
    const cards = plain.doc.getMap('cards');
    link(a, plain);
    plain.doc.transact(() => {
      cards.set('bad', make());
      cards.set('good', 1);
    });
    expect(a.store.get('cards')).toStrictEqual({ good: 1 });
    expect({}.polluted).toBeUndefined();

    const bad = cards.get('bad');
    a.store.set('cards', { good: 2 });
    cards.set('later', 3);
    expect(cards.get('bad')).toBe(bad);
    expect(a.store.get('cards')).toEqual({ good: 2, later: 3 });
    cards.set('bad', 'mended');
    expect(a.store.get('cards.bad')).toBe('mended');
    expect(a.errors).toMatchObject([{ code: 'CORRUPT_DATA', path: ['cards', 'bad'] }]);
  });

  test.each(['__proto__', 'constructor', 'prototype'])('the key %s reaches no prototype', (key) => {
    const [a, plain] = [createClient(INITIAL), createPlainClient()];
    link(a, plain);
    const cards = plain.doc.getMap('cards');
    cards.set(key, mapOf({ polluted: 1 }));
    cards.get(key).set('polluted', 2);
    cards.set('x', new Y.Map([[key, mapOf({ polluted: 1 })]]));
    plain.doc.getMap(key).set('polluted', 1);
    expect(a.store.get()).toStrictEqual({ cards: { x: {} }, list: [] });
    expect([{}.polluted, Object.polluted, a.store.get('cards.x').polluted].join('')).toBe('');
    expect(a.errors.map(({ path }) => path.at(-1))).toEqual([key, key, key, key]);
  });

  test('types nested without end are cut off at the limit, and reported', () => {
    const { store, doc, errors } = createClient(INITIAL);
    let map = doc.getMap('cards');
    doc.transact(() => {
      for (let level = 0; level < 20_000; level++) map = map.set('in', new Y.Map());
    });
    map.set('n', 1);
    doc.getArray('list').push([1]);
    expect(errors.map(({ path }) => path.length)).toEqual([257, 257]);
    expect(store.get('list')).toEqual([1]);
  });

  test('a root type that was written as another kind is reported, and stays in use', () => {
    const [a, plain] = [createClient(INITIAL), createPlainClient()];
    plain.doc.getArray('cards').push([1]);
    plain.doc.getMap('list').set('k', 1);
    deliver(plain, a);
    expect(a.store.get()).toEqual(INITIAL);
    expect(a.errors.map(({ path }) => path).sort()).toEqual([['cards'], ['list']]);
    a.store.setAll({ 'cards.x': 1, 'list.0': 2 });
    expect(join(a, INITIAL).store.get()).toEqual({ cards: { x: 1 }, list: [2] });
  });

  test('published defaults that cannot be read are reported and skipped', () => {
    const { store, doc, errors } = createClient(INITIAL);
    const entries = [1, [0, '['], [0, '[]'], [0, '{"__proto__":{"polluted":1}}'], [0, '{"n":1}']];
    doc.transact(() => entries.forEach((entry, at) => doc.getMap('$defaults').set(`${at}`, entry)));
    expect(store.get()).toStrictEqual({ ...INITIAL, n: 1 });
    expect(errors.map(({ code }) => code)).toEqual(Array(4).fill('CORRUPT_DATA'));
  });

  test('a row that was replaced by junk keeps its value, and an edit does not replace the junk', () => {
    const { store, doc, errors } = createClient(INITIAL);
    store.set('cards.x', { n: 1 });
    doc.getMap('cards').set('x', { $: '?' });
    store.set('cards.x.n', 2);
    expect(store.get('cards.x')).toEqual({ n: 2 });
    expect(doc.getMap('cards').get('x')).toEqual({ $: '?' });
    expect(errors).toHaveLength(2);
  });
});

describe('data against a rule', () => {
  const isCard = (card) => typeof card.n === 'number' || 'n is no number';

  /** `a` has no rules, and `b` has these. */
  function setUp(rules) {
    const [a, b] = createPair(INITIAL);
    validate(b.store, rules);
    link(a, b);
    return [a, b];
  }

  test('a new match is left out and reported, and arrives whole once it is mended', () => {
    const [a, b] = setUp({ 'cards.*': isCard });
    a.store.set('cards', { good: { n: 1 }, bad: { n: '?', title: 'T' } });
    expect(b.store.get('cards')).toEqual({ good: { n: 1 } });
    expect(b.commits).toHaveLength(1);
    b.store.set('cards', { good: { n: 2 } });
    expect(a.store.get('cards.bad.n')).toBe('?');
    a.store.set('cards.bad.n', 3);
    expect(b.store.get('cards')).toEqual({ good: { n: 2 }, bad: { n: 3, title: 'T' } });
    expect(b.errors).toMatchObject([{ code: 'INVALID_VALUE', path: ['cards', 'bad'] }]);
  });

  test('a match that goes bad keeps its last good value, and a local write can mend it', () => {
    const [a, b] = setUp({ 'cards.*': isCard });
    a.store.set('cards.x', { n: 1 });
    a.store.setAll({ 'cards.x.n': '?', 'cards.x.title': 'T' });
    expect(b.store.get('cards.x')).toEqual({ n: 1 });
    b.store.set('cards.x.n', 2);
    for (const { store } of [a, b]) expect(store.get('cards.x')).toEqual({ n: 2, title: 'T' });
  });

  test('a new row is left out whole if a key that it must have is bad', () => {
    const [a, b] = setUp({ 'list.*.n': (n) => typeof n === 'number' || 'no number' });
    a.store.set('list', [{ n: '?' }, { n: 1 }, {}]);
    expect(b.store.get('list')).toEqual([{ n: 1 }]);
  });

  test('with items left out, each local edit still finds its row', () => {
    const [a, b] = setUp({ 'list.*': isCard });
    a.store.set('list', [{ n: '?' }, { n: 1 }, 'junk', { n: 2 }, { n: 3 }]);
    b.store.set('list.0.done', true);
    b.store.dispatch('list', (list) => void list.splice(1, 1, { n: 4 }));
    b.store.dispatch('list', (list) => void list.unshift(list.pop()));
    const [three, one, four] = [{ n: 3 }, { n: 1, done: true }, { n: 4 }];
    expect(b.store.get('list')).toEqual([three, one, four]);
    expect(a.store.get('list').filter((row) => isCard(row) === true)).toEqual([three, one, four]);
    expect(a.store.get('list')).toEqual(expect.arrayContaining([{ n: '?' }, 'junk']));

    const indexOf = (test) => a.store.get('list').findIndex(test);
    a.store.set(['list', indexOf((row) => row.n === '?'), 'n'], 0);
    a.store.unset(['list', indexOf((row) => row === 'junk')]);
    expect(b.store.get()).toEqual(a.store.get());
  });

  test('a moved row takes along the items that were left out of it', () => {
    const [a, b] = setUp({ 'list.*.subs.*': isCard });
    a.store.set('list', [{ subs: [{ n: '?' }, { n: 1 }] }, { subs: [] }, { subs: [] }]);
    b.store.batch(() => {
      b.store.dispatch('list', (list) => void list.push(list.shift()));
      b.store.set('list.2.subs.0.n', 2);
    });
    expect(a.store.get('list.2.subs')).toEqual([{ n: '?' }, { n: 2 }]);
    expect(b.store.get('list.2.subs')).toEqual([{ n: 2 }]);
  });

  test('an array that a merge makes too long stays as it was, until it is short enough', () => {
    const [a, b] = createPair(INITIAL);
    validate(b.store, { list: (list) => list.length <= 2 || 'too long' });
    a.store.set('list', ['a1', 'a2']);
    b.store.set('list', ['b1']);
    exchange(a, b);
    expect(b.store.get('list')).toEqual(['b1']);
    b.store.unset('list.0');
    exchange(a, b);
    for (const { store } of [a, b]) expect(store.get('list')).toEqual(['a1', 'a2']);
  });

  test('a rule above the shared paths holds them back together, until it is met', () => {
    const [a, b] = createPair({ range: { from: 0, to: 1 } }, { paths: ['range.from', 'range.to'] });
    validate(b.store, { range: ({ from, to }) => from < to || 'backwards' });
    link(a, b);
    a.store.set('range.from', 5);
    expect(b.store.get('range')).toEqual({ from: 0, to: 1 });
    a.store.set('range.to', 6);
    expect(b.store.get('range')).toEqual({ from: 5, to: 6 });
  });

  test('the removal of a key that a rule requires is left out', () => {
    const [a, b] = setUp({ 'cards.*.n': (n) => n !== undefined || 'missing' });
    a.store.set('cards.x', { n: 1, title: 'T' });
    a.store.set('cards.x', { title: 'U' });
    expect(b.store.get('cards.x')).toEqual({ n: 1, title: 'U' });
  });

  test('a check of your own holds back the update that it refuses, and no later one', () => {
    const [a, b] = setUp({});
    const cause = new Error('negative');
    b.store.beforeCommit(() => {
      if (b.store.get('cards.x') < 0) throw cause;
    });
    a.store.set('cards.x', -1);
    a.store.set('cards.y', 1);
    expect(b.store.get('cards')).toEqual({ y: 1 });
    a.store.set('cards.x', 0);
    expect(b.store.get('cards')).toEqual({ x: 0, y: 1 });
    expect(b.errors).toMatchObject([{ code: 'INVALID_VALUE', cause }]);
  });

  test.each([
    ['writes', (store) => store.set('seen', true)],
    ['meets a cycle', () => raise(new StoreError('CYCLE', 'A computed reads itself.'))],
    ['throws a message that is no text', () => raise({ message: 404 })],
  ])('a check that %s is reported as a refusal, and not asked again', async (_, fail) => {
    const [a, b] = setUp({});
    let asked = 0;
    b.store.beforeCommit(() => {
      if (b.store.has('cards.x') && ++asked < 5) fail(b.store);
    });
    a.store.set('cards.x', 1);
    await Promise.resolve();
    a.store.set('cards.y', 1);
    expect([asked, b.store.get('cards')]).toEqual([1, { y: 1 }]);
    expect(b.errors).toMatchObject([{ code: 'INVALID_VALUE' }]);
  });
});

test.each([
  ['has a billion holes', () => Object.assign([], { 1e9: 1 })],
  ['repeats itself 40 times over', () => Array.from({ length: 40 }).reduce((v) => [v, v], 0)],
])('a value that %s is refused', (_, create) => {
  const { store } = createClient({});
  expect(() => store.set('value', create())).toThrow(
    expect.objectContaining({ code: 'NOT_SERIALIZABLE' }),
  );
});
