// A provider in the same process delivers updates in the middle of whatever the store is doing.
import { createStore } from 'espalier';
import { bindYjs } from 'espalier/yjs';
import { describe, expect, test, vi } from 'vitest';
import * as Y from 'yjs';
import { createClient, createPair, deliver, exchange, link } from './clients';

const INITIAL = { list: [], cards: {}, memo: '', tick: 0 };
const OPTIONS = { text: ['memo'] };
const idsIn = ({ store }) => store.get('list').map(({ id }) => id);

/** `b` has the rows 1, 2 and 3. `a` has replaced row 1 with 8 and 9, which `b` has yet to hear. */
function setUp(store) {
  const [a, b] = [createClient(INITIAL, OPTIONS), createClient(INITIAL, OPTIONS, { store })];
  a.store.setAll({ list: [{ id: 1 }, { id: 2 }, { id: 3 }], 'cards.x': { l: [1] }, memo: 'a b c' });
  exchange(a, b);
  a.store.dispatch('list', (list) => void list.splice(0, 1, { id: 8 }, { id: 9 }));
  b.commits.length = 0;
  return [a, b];
}

function expectAgreement(a, b) {
  exchange(a, b);
  expect(b.store.get()).toEqual(a.store.get());
  expect([...a.errors, ...b.errors]).toEqual([]);
}

describe('an update that arrives in a batch', () => {
  test('is a commit of its own after it, and the edits around it find their rows', () => {
    const [a, b] = setUp();
    const edit = () => {
      b.store.set('list.1.before', true);
      deliver(a, b);
      expect(idsIn(b)).toEqual([1, 2, 3]);
      b.store.set('list.0.lost', true);
      b.store.unset('list.2');
      b.store.insert('list.2', { id: 4 });
    };
    b.store.batch(edit, { meta: 'mine' });
    expect(b.commits.map(({ meta }) => meta.type ?? meta)).toEqual(['mine', 'yjs/remote']);
    expect(b.store.get('list')).toEqual([{ id: 8 }, { id: 9 }, { id: 2, before: true }, { id: 4 }]);
    expectAgreement(a, b);
  });

  test('is not undone with it, nor with a batch inside it', () => {
    const [a, b] = setUp();
    const fail = () => {
      deliver(a, b);
      throw new Error('no');
    };
    const failTwice = () => {
      expect(() => b.store.batch(fail)).toThrow('no');
      fail();
    };
    expect(() => b.store.batch(failTwice)).toThrow('no');
    expect(idsIn(b)).toEqual([8, 9, 2, 3]);
  });

  test('does not get a moved row back that it has removed', () => {
    const [a, b] = setUp();
    b.store.batch(() => {
      deliver(a, b);
      b.store.dispatch('list', (list) => void list.push(list.shift()));
      b.store.set('list.1.n', 1);
    });
    expect(b.store.get('list')).toEqual([{ id: 8 }, { id: 9 }, { id: 2 }, { id: 3, n: 1 }]);
    expectAgreement(a, b);
  });

  test('wins over edits inside what it has removed or replaced', () => {
    const [a, b] = setUp();
    a.store.unset('cards.x');
    a.store.set('cards.x', { l: [7, 8] });
    a.store.unset('list');
    b.store.batch(() => {
      deliver(a, b);
      b.store.unset('cards.x.l.0');
      b.store.set('list.1.n', 1);
    });
    expect(b.store.getAll(['cards', 'list'])).toEqual([{ x: { l: [7, 8] } }, undefined]);
    expectAgreement(a, b);
  });

  test.each([
    ['A a b c', 'a b c!', 'A a b c!'],
    ['a b c!', 'b c', 'b c!'],
    ['a B c', '', 'B'],
  ])('merges the text %j with %j', (theirs, mine, merged) => {
    const [a, b] = setUp();
    a.store.set('memo', theirs);
    b.store.batch(() => {
      deliver(a, b);
      b.store.set('memo', mine);
    });
    expect(b.store.get('memo')).toBe(merged);
    expectAgreement(a, b);
  });

  test('may be the first to write a default array that the batch edits', () => {
    const [a, b] = createPair({ list: [{ id: 1 }, { id: 2, tags: ['x', 'y'] }] });
    a.store.dispatch('list', (list) => {
      list.shift();
      list[0].tags.unshift('w');
    });
    b.store.batch(() => {
      deliver(a, b);
      b.store.setAll({ 'list.0.n': 1, 'list.1.n': 2, 'list.2': { id: 3 } });
      b.store.unset('list.1.tags.0');
    });
    expect(b.store.get('list')).toEqual([{ id: 2, n: 2, tags: ['w', 'y'] }, { id: 3 }]);
    expectAgreement(a, b);
  });

  test('is dropped if the binding stops first', () => {
    const [a, b] = setUp();
    b.store.batch(() => {
      deliver(a, b);
      b.stop();
    });
    expect(idsIn(b)).toEqual([1, 2, 3]);
  });
});

test('a binding that is stopped in the batch that made it never starts', () => {
  const [a] = setUp();
  const store = createStore(INITIAL);
  store.batch(() => bindYjs(store, a.doc)());
  expect(store.get()).toBe(INITIAL);
});

test('an update that arrives in an updater waits for it', () => {
  const [a, b] = setUp();
  b.store.dispatch('list', (list) => {
    deliver(a, b);
    list[1].n = 1;
  });
  expect(b.store.get('list.2')).toEqual({ id: 2, n: 1 });
  expectAgreement(a, b);
});

test.each([
  ['a listener', (store, act) => store.subscribe('tick', act)],
  ['an observer', (store, act) => store.onCommit(act)],
])('%s may edit, take an update, and edit again', (_, attach) => {
  const [a, b] = setUp();
  const rowTwo = () => ['list', idsIn(b).indexOf(2)];
  const stop = attach(b.store, () => {
    stop();
    b.store.set([...rowTwo(), 'first'], true);
    deliver(a, b);
    b.store.set([...rowTwo(), 'second'], true);
  });
  b.store.set('tick', 1);
  expect(idsIn(b)).toEqual([8, 9, 2, 3]);
  expect(b.store.get('list.2')).toEqual({ id: 2, first: true, second: true });
  expectAgreement(a, b);
});

test('a store that forbids writes from listeners takes an update after them', async () => {
  const [a, b] = setUp({ allowConcurrent: false, freeze: true });
  b.store.subscribe('tick', () => deliver(a, b));
  b.store.set('tick', 1);
  await Promise.resolve();
  expect(idsIn(b)).toEqual([8, 9, 2, 3]);
  a.store.unset('list.0');
  deliver(a, b);
  expect(idsIn(b)).toEqual([9, 2, 3]);
  expectAgreement(a, b);
});

test("a listener's answer to an update is sent", () => {
  const [a, b] = setUp();
  link(a, b);
  b.store.subscribe('list.length', (length) => b.store.set(['list', length - 1, 'seen'], true));
  a.store.insert('list.4', { id: 5 });
  expect(a.store.get('list.4')).toEqual({ id: 5, seen: true });
});

test('a write from a Yjs observer, or inside a transaction, finds its row', () => {
  const [a, b] = setUp();
  const list = b.doc.getArray('list');
  const observer = () => {
    list.unobserve(observer);
    b.store.unset('list.1');
  };
  list.observe(observer);
  deliver(a, b);
  expect(idsIn(b)).toEqual([8, 9, 3]);
  b.doc.transact(() => {
    list.unshift([new Y.Map([['id', 0]])]);
    b.store.unset('list.1');
  });
  expect(idsIn(b)).toEqual([0, 8, 3]);
  expectAgreement(a, b);
});

test('a listener or an onError that throws does not reach the provider', () => {
  const logged = vi.spyOn(console, 'error').mockImplementation(() => {});
  const a = createClient(INITIAL);
  const b = createClient(INITIAL, {
    onError(error) {
      throw error;
    },
  });
  const thrown = new Error('no');
  b.store.subscribe('tick', () => {
    throw thrown;
  });
  a.store.set('tick', 1);
  deliver(a, b);
  expect(b.store.get('tick')).toBe(1);
  expect(logged.mock.calls).toMatchObject([[{ code: 'LISTENERS_FAILED', errors: [thrown] }]]);
  logged.mockRestore();
});
