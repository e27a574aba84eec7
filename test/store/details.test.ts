// Promises about commits, listeners and snapshots that hold only if one small condition is right.

import { createStore } from 'espalier';
import { describe, expect, it, vi } from 'vitest';
import { expectRefusal } from '../refusal';
import { failAfter, keyed, recordExactly, rows } from './support';

const numbers = (length) => [...Array(length).keys()];

describe('a commit', () => {
  it('is checked even if one of its writes changed nothing', () => {
    const store = createStore({ a: 0, b: 0 });
    store.beforeCommit(() => {
      throw new Error('refused');
    });
    expect(() => store.setAll({ a: 0, b: 1 })).toThrow('refused');
    expect(store.get()).toBe(store.initial);
  });

  it('shows a check each edit of an updater that touches every row', () => {
    const store = createStore(rows(100));
    const check = vi.fn();
    store.beforeCommit(check);
    store.dispatch('', (all) => all.forEach((row) => row.n++));
    const paths = check.mock.calls[0][0].changes.map(({ path }) => path);
    expect(paths).toEqual(numbers(100).map((at) => [at, 'n']));
  });

  it('takes its meta from no write that changed nothing, and from no batch with null', () => {
    const store = createStore({ a: 0, b: 0 });
    const metas = [];
    store.onCommit(({ meta }) => metas.push(meta));
    const write = () => {
      store.set('a', 1, { meta: 'changed' });
      store.set('b', 0, { meta: 'idle' });
    };
    store.batch(write, { meta: null });
    expect(metas).toEqual(['changed']);
  });

  it('is not made by an idle updater, or by setting the root to itself', () => {
    const store = createStore({ n: 0 });
    const observer = vi.fn();
    store.onCommit(observer);
    store.dispatch('', () => {});
    store.set('', store.get());
    expect(observer).not.toHaveBeenCalled();
  });

  it('calls it an addition when an updater returns the first value of a key', () => {
    const store = createStore({});
    const observer = vi.fn();
    store.onCommit(observer);
    store.dispatch('a.b', () => 1);
    expect(observer.mock.calls[0][0].changes).toEqual([
      { op: 'add', path: ['a'], before: undefined, after: { b: 1 } },
    ]);
  });

  it('says which changes are in an array, and has laterKeys only for a removed key', () => {
    const store = createStore({ list: [1, 2], a: 1, b: 2 });
    const changes = [];
    store.onCommit((commit) => changes.push(...commit.changes), { exact: true });
    store.dispatch('list', (list) => void list.pop());
    store.unset('list.0');
    store.set('a', 2);
    store.unset('a');
    expect(changes.map(({ inArray, laterKeys }) => [inArray, laterKeys?.()])).toEqual([
      [true, undefined],
      [true, undefined],
      [false, undefined],
      [false, ['b']],
    ]);
  });

  it('gives the laterKeys of the time of the removal, though the key has come back', () => {
    const store = createStore(keyed(100));
    const observer = vi.fn();
    store.onCommit(observer, { exact: true });
    store.unset('k97');
    store.set('k97', {});
    expect(observer.mock.calls[0][0].changes[0].laterKeys()).toEqual(['k98', 'k99']);
  });

  it('lists removals last first, and numbers a move as if they had been made', () => {
    const store = createStore(rows(100));
    const record = recordExactly(store);
    store.dispatch('', (list) => {
      list.shift();
      list.splice(10, 1);
      list.push(...list.splice(50, 1));
    });
    expect(record).toEqual(['remove 11', 'remove 0', 'move  50→97']);
  });
});

it.each([
  ['INVALID_INDEX', ['list', 5], (store) => store.set('list.5', 1)],
  ['NOT_A_CONTAINER', ['user', 'age'], (store) => store.insert('user.age', 1)],
  ['INVALID_ARGUMENT', ['list'], (store) => store.dispatch('list', (list) => list.push(1))],
  [
    'INVALID_ARGUMENT',
    ['list'],
    (store) => store.dispatch('list', (list) => void (list.push(1), store.set('list.0', 2))),
  ],
  [
    'CONCURRENT_WRITE',
    ['log'],
    (store) => {
      store.beforeCommit(() => store.set('log', 1));
      store.set('user.age', 1);
    },
  ],
])('%s carries the path %j, case %#', (code, path, act) => {
  const store = createStore({ list: [], user: {} });
  expect(expectRefusal(code, () => act(store)).path).toEqual(path);
});

describe('track', () => {
  const pushFront = (store) => store.dispatch('list', (list) => void list.unshift({}));

  it.each([
    ['list.2', 'an earlier item is replaced', (store) => store.set('list.0', {})],
    ['list.2', 'a later item is removed', (store) => store.unset('list.3')],
    ['list.2', 'it is set to what it is', (store) => store.set('list.2.n', 0)],
    ['byId.2', 'a lower key of an object is added', (store) => store.set('byId.1', {})],
    ['byId.2', 'that is undone', (store) => failAfter(store, () => store.set('byId.1', {}))],
  ])('of %s lists nothing when %s', (path, _, act) => {
    const store = createStore({ list: rows(5), byId: { 2: {} } }, { freeze: true });
    const touches = store.track(path);
    act(store);
    expect(touches()).toEqual([]);
  });

  it.each([
    ['an insertion', (store) => store.insert('list.0', {})],
    ['an updater', pushFront],
  ])('cannot tell once %s has shifted its item, nor once that is undone', (_, shift) => {
    const store = createStore({ list: rows(5) });
    // The second time round, the edits lie past the end of the ring that holds them.
    for (const earlier of [0, 1100]) {
      for (let n = 0; n < earlier; n++) store.set('n', n);
      const touches = store.track('list.2');
      const answers = [];
      failAfter(store, () => {
        shift(store);
        answers.push(touches());
      });
      expect([...answers, touches()]).toEqual([undefined, undefined]);
    }
  });

  it('lists a splice of very many items, and an undone one, as a move', () => {
    const store = createStore({ list: rows(200) });
    const touches = store.track('');
    const move = { op: 'move', path: ['list'] };
    // With no one to tell of each item, the array would be replaced whole.
    recordExactly(store);
    store.dispatch('list', (list) => void list.splice(0, 150, ...rows(140)));
    expect(touches()).toEqual([move]);
    failAfter(store, () => pushFront(store));
    expect(touches()).toEqual([{ op: 'add', path: ['list', 0] }, move]);
  });

  it('lists 1,024 edits, and cannot tell of more', () => {
    const store = createStore({ n: -1 });
    const [early, late] = [store.track(''), store.track('')];
    for (const n of numbers(1024)) store.set('n', n);
    expect(early()).toHaveLength(1024);
    store.set('n', -1);
    expect(late()).toBeUndefined();
  });
});

describe('a listener', () => {
  it('that subscribed in an inner batch forgets what it saw when the outer one fails', () => {
    const store = createStore({ n: 0 });
    const listener = vi.fn();
    failAfter(store, () => {
      store.set('n', 1);
      store.batch(() => store.subscribe('n', listener));
    });
    store.set('n', 1);
    expect(listener.mock.calls).toEqual([[1, 0, undefined]]);
  });

  it('catches up on a silent write when an updater above it changes something', () => {
    const store = createStore({ a: 0, b: 0 });
    const listener = vi.fn();
    store.subscribe('a', listener);
    store.set('a', 1, { silent: true });
    store.dispatch('', () => {});
    expect(listener).not.toHaveBeenCalled();
    store.dispatch('', (state) => void state.b++);
    expect(listener.mock.calls).toEqual([[1, 0, undefined]]);
  });

  it('is called for a forced write, though later writes of the batch cancel out', () => {
    const store = createStore({ n: 0 });
    const listener = vi.fn();
    store.subscribe('n', listener);
    store.batch(() => {
      store.set('n', 1, { force: true });
      store.set('n', 0);
    });
    expect(listener).toHaveBeenCalledTimes(1);
  });

  it('stays when the listeners of the keys beside its own leave', () => {
    const store = createStore({ a: 0, b: 0, c: 0 });
    const heard = [];
    const stops = ['a', 'b', 'c'].map((key) => store.subscribe(key, () => heard.push(key)));
    stops[1]();
    store.reset({ a: 1, b: 1, c: 1 });
    stops[0]();
    store.reset();
    expect(heard).toEqual(['a', 'c', 'c']);
  });

  it('can be found by its function on a crowded path, after others with it have left', () => {
    const store = createStore({ n: 0 });
    const shared = vi.fn();
    const stops = numbers(12).map(() => store.subscribe('n', shared));
    expect(store.subscribers('n')).toBe(12);
    stops[0]();
    store.unsubscribe('n', shared);
    store.set('n', 1);
    expect([store.subscribers('n'), shared.mock.calls]).toEqual([0, []]);
  });

  it('on a named key hears an array become an object that has it', () => {
    const store = createStore({ value: [1] });
    const listener = vi.fn();
    store.subscribe('value.name', listener);
    store.set('value', { name: 'Ada' });
    expect(listener.mock.calls).toEqual([['Ada', undefined, undefined]]);
  });

  it('that throws its own error during a cycle has it reported', () => {
    const errors = [];
    const store = createStore({ n: 0 }, { onError: (error) => errors.push(error) });
    const own = new Error('own');
    store.subscribe('n', (n) => {
      try {
        store.set('n', n + 1);
      } catch {
        throw own;
      }
    });
    store.set('n', 1);
    expect(errors).toEqual([own, expect.objectContaining({ code: 'CYCLE' })]);
  });

  it('is not made by watch with a signal that has aborted', () => {
    const store = createStore({ n: 0 });
    store.watch(['n'], () => {}, { signal: AbortSignal.abort() });
    expect(store.subscribers('n')).toBe(0);
  });

  describe.each([
    ['every index', numbers(104)],
    ['a few indexes', [0, 9, 10, 11, 49, 50, 51, 89, 90, 98, 99, 100, 101]],
  ])('on %s of a long array', (_, indexes) => {
    it.each([
      (list) => list.splice(10, 1),
      (list) => list.splice(10, 2, 'a', 'b'),
      (list) => (list.splice(50, 0, 'a'), list.splice(10, 1)),
      (list) => (list.splice(50, 2), list.splice(10, 0, 'a', 'b')),
      (list) => (list.splice(90, 1), list.splice(50, 0, 'a', 'b', 'c'), list.splice(10, 2)),
      (list) => list.push('a', 'b'),
    ])('hears of just the items that differ after %s', (edit) => {
      const store = createStore(numbers(100));
      const keys = [...indexes, 'length'];
      const heard = [];
      for (const key of keys) store.subscribe([key], () => heard.push(key));
      store.dispatch('', (list) => void edit(list));
      const expected = numbers(100);
      edit(expected);
      expect(heard).toEqual(keys.filter((key) => expected[key] !== store.initial[key]));
    });
  });
});

describe('a receiver', () => {
  it('forgets the one path that it unsubscribes from', () => {
    const store = createStore({ a: 0, b: 0 });
    store.connect(({ subscribe, unsubscribe }) => {
      subscribe('a');
      subscribe('b');
      unsubscribe('a');
    });
    expect(['a', 'b'].map(store.subscribers)).toEqual([0, 1]);
  });

  it('on a crowded path counts until it reads that no more, however often it did', () => {
    const store = createStore({ n: 0, reads: 2 });
    for (const at of numbers(10)) store.subscribe('n', () => at);
    store.connect(({ subscribe }) => numbers(subscribe('reads')).forEach(() => subscribe('n')));
    const counts = [2, 1, 0].map((reads) => (store.set('reads', reads), store.subscribers('n')));
    expect(counts).toEqual([11, 11, 10]);
  });

  it('that goes from reading a path to following it runs for writes that cancel out', () => {
    const store = createStore({ n: 0, how: 'subscribe' });
    const receiver = vi.fn((connection) => connection[connection.subscribe('how')]('n'));
    store.connect(receiver);
    store.set('how', 'follow');
    store.batch(() => [1, 0].forEach((n) => store.set('n', n)));
    expect(receiver).toHaveBeenCalledTimes(3);
  });

  it('that follows one path and reads another hears its batch being undone', () => {
    const store = createStore({ a: 0, b: 0 });
    const receiver = vi.fn(({ follow, subscribe }) => (follow('a'), subscribe('b')));
    failAfter(store, () => {
      store.set('a', 1);
      store.connect(receiver);
    });
    expect(receiver).toHaveBeenCalledTimes(2);
  });

  it('follows nothing once it has stopped', () => {
    const store = createStore({ n: 0 });
    let kept;
    store.connect((connection) => (kept = connection))();
    kept.follow('n');
    expect(store.subscribers('n')).toBe(0);
  });
});

describe('what the store was given is never mutated', () => {
  it('when it takes the place of an object that had been written to', () => {
    const store = createStore({ user: { n: 0 } });
    const given = { n: 5 };
    store.set('user.n', 1);
    store.set('user', given);
    store.set('user.n', 2);
    expect(given).toEqual({ n: 5 });
  });

  it('when a splice puts it where a large array was', () => {
    const store = createStore([numbers(100)]);
    const given = [0];
    store.set([0, 0], 1);
    store.dispatch('', (grid) => void grid.splice(0, 1, given));
    store.set([0, 0], 2);
    expect([given, store.get()]).toEqual([[0], [[2]]]);
  });
});

it('a state that is undefined has nothing to unset, and gets its parents from a write', () => {
  const store = createStore({});
  store.set('', undefined);
  store.unset('a');
  store.set('a.b', 1);
  expect(store.get()).toEqual({ a: { b: 1 } });
});

it('a hole in an array is an item, to replace or to splice out', () => {
  const store = createStore(Array(3));
  const record = recordExactly(store);
  store.set([0], 'a');
  store.unset([1]);
  expect([record, store.get('length')]).toEqual([['replace 0', 'remove 1'], 2]);
});

describe('a failed batch', () => {
  it('takes back an updater that spliced a long array in several places', () => {
    const store = createStore(numbers(100));
    store.set([0], 'first');
    const edit = (list) =>
      void (list.splice(80, 1), list.splice(40, 3, 'a'), list.unshift(1, 2, 3));
    failAfter(store, () => store.dispatch('', edit));
    expect(store.get()).toEqual(['first', ...numbers(100).slice(1)]);
  });

  it('restores the order of a large object that had lost, gained and changed keys', () => {
    const store = createStore(keyed(100));
    store.unset('k0');
    store.unset('k1');
    store.setAll({ k1: {}, added: {}, k50: {} });
    const before = store.keys('');
    failAfter(store, () => ['k10', 'k1'].forEach((key) => store.unset(key)));
    expect(store.keys('')).toEqual(before);
  });
});

describe('freeze', () => {
  it('takes what an updater pushes, before anyone reads it', () => {
    const store = createStore([], { freeze: true });
    const row = { tags: [] };
    store.dispatch('', (list) => void list.push(row));
    expect(Object.isFrozen(row.tags)).toBe(true);
  });

  it("takes data that only resembles a framework's", () => {
    const lookalikes = [{ current: 1, total: 2 }, { constructor: 'Lotus' }, { __v: 0 }];
    createStore(lookalikes, { freeze: true });
    expect(lookalikes.map((value) => Object.isFrozen(value))).toEqual([true, true, true]);
  });
});
