import { createStore } from 'espalier';
import { describe, expect, it, vi } from 'vitest';
import { expectRefusal } from '../refusal';
import { failAfter, keyed, recordExactly, rows } from './support';

describe('insert', () => {
  it('moves the later items up, tells their listeners, and is undone with its batch', () => {
    const store = createStore({ list: ['a', 'c'] });
    const record = recordExactly(store);
    const heard = [];
    for (const key of [0, 1, 2, 'length']) store.subscribe(['list', key], (v) => heard.push(v));
    store.insert('list.1', 'b');
    failAfter(store, () => store.insert('list.0', 'x'));
    store.insert('list.3', 'd', { silent: true });
    expect([store.get('list').join(''), heard]).toEqual(['abcd', ['b', 'c', 3]]);
    expect(record).toEqual(['add list.1', 'add list.3']);
  });

  it.each([
    ['INVALID_INDEX', 'list.2'],
    ['INVALID_INDEX', 'list.x'],
    ['NOT_A_CONTAINER', 'byId.0'],
    ['NOT_A_CONTAINER', 'missing.0'],
    ['NOT_A_CONTAINER', ''],
    ['UNSAFE_KEY', '__proto__.0'],
  ])('is %s at "%s"', (code, path) => {
    const store = createStore({ list: ['a'], byId: {} });
    expectRefusal(code, () => store.insert(path, 1));
    expect(store.get()).toBe(store.initial);
  });
});

it('kindOf and keys say what is at a path', () => {
  const store = createStore({
    list: ['a', 'b'],
    byId: { b: 1, 2: 1 },
    none: undefined,
    map: new Map(),
  });
  const paths = ['list', 'byId', 'none', 'map', 'missing'];
  expect(paths.map(store.kindOf)).toEqual(['array', 'object', 'leaf', 'leaf', undefined]);
  expect(paths.map(store.keys)).toEqual([[0, 1], ['2', 'b'], [], [], []]);
});

describe('create: false', () => {
  const late = { create: false };

  it('does nothing where the parent is missing, and calls no updater', () => {
    const store = createStore({ cards: { gone: null }, list: [] });
    const listener = vi.fn();
    store.subscribe('', listener);
    store.set('cards.a.title', 'x', { ...late, force: true });
    store.setAll({ 'cards.gone.title': 'x', 'list.0.title': 'x', 'list.9.title': 'x' }, late);
    store.dispatch('cards.a.points', listener, late);
    store.insert('tags.0', 'x', late);
    expect(store.get()).toBe(store.initial);
    expect(listener).not.toHaveBeenCalled();
  });

  it('writes where it is there, and still refuses a leaf', () => {
    const store = createStore({ cards: { a: {} }, n: 1 });
    store.set('cards.a.title', 'x', late);
    store.dispatch('cards.a.points', (points = 0) => points + 1, late);
    expectRefusal('NOT_A_CONTAINER', () => store.set('n.x', 1, late));
    store.reset({ ...store.get('cards') }, late);
    expect(store.get()).toEqual({ a: { title: 'x', points: 1 } });
  });
});

describe('beforeCommit', () => {
  const refuse = () => {
    throw new RangeError('refused');
  };

  it.each([
    ['set', (store) => store.set('byId.k1.n', 1)],
    ['unset', (store) => store.unset('byId.k1')],
    ['insert', (store) => store.insert('rows.1', 1)],
    ['dispatch', (store) => store.dispatch('', (s) => void (s.rows.reverse(), delete s.byId.k5))],
    ['batch', (store) => store.batch(() => ['k9', 'k2'].map((key) => store.unset(['byId', key])))],
  ])('undoes a %s that it refuses, order of keys included, before anyone hears', (_, write) => {
    const store = createStore({ rows: rows(100), byId: keyed(100) });
    for (const n of [1, 0]) store.setAll({ 'rows.0.n': n, 'byId.k0.n': n });
    const listener = vi.fn();
    store.subscribe('rows.1', listener);
    store.onCommit(listener, { exact: true });
    store.beforeCommit(refuse);
    expect(() => write(store)).toThrow('refused');
    expect(JSON.stringify(store.get())).toBe(JSON.stringify(store.initial));
    expect(listener).not.toHaveBeenCalled();
  });

  it('sees a batch once and whole, sees nothing of no change, and can be stopped', () => {
    const store = createStore({ a: 0, b: 0 });
    const seen = [];
    const stop = store.beforeCommit(({ changes, meta }) =>
      seen.push([changes.length, meta, store.get('b')]),
    );
    store.batch(() => [store.set('a', 1), store.setAll({ b: 2 })], { meta: 'both' });
    store.set('a', 1);
    stop();
    store.set('a', 2);
    expect(seen).toEqual([[2, 'both', 2]]);
  });

  it("refuses a listener's write to that listener, and leaves the write that it heard", () => {
    const store = createStore({ a: 0, b: 0 });
    store.beforeCommit(() => store.get('b') && refuse());
    store.subscribe('a', () => expect(() => store.set('b', 1)).toThrow('refused'));
    store.set('a', 1);
    expect(store.get()).toEqual({ a: 1, b: 0 });
  });

  it('has to be a synchronous function', () => {
    const store = createStore({ n: 0 });
    expectRefusal('INVALID_ARGUMENT', () => store.beforeCommit());
    store.beforeCommit(async () => {});
    expectRefusal('INVALID_ARGUMENT', () => store.set('n', 1));
    expect(store.get('n')).toBe(0);
  });
});

it('origin marks changes whatever batch is around them, and no listener inherits it', () => {
  const store = createStore({});
  const origins = [];
  store.onCommit(({ changes }) => origins.push(...changes.map(({ origin }) => origin)), {
    exact: true,
  });
  store.subscribe('a', () => store.set('e', 1));
  const write = () => {
    store.set('a', 1);
    store.batch(() => store.dispatch('b', () => 1), { origin: 'inner' });
    store.set('c', 1, { origin: 'own' });
    failAfter(store, () => store.batch(() => store.set('x', 1), { origin: 'undone' }));
    store.set('d', 1);
  };
  store.batch(write, { origin: 'outer' });
  expect(origins).toEqual(['outer', 'inner', 'own', 'outer', undefined]);
});

describe('onEnd', () => {
  function setUp() {
    const store = createStore({ n: 0 });
    const log = [];
    const ending = (name) => ({ onEnd: (stood) => log.push(`${name} ${stood} ${store.get('n')}`) });
    return { store, log, ending };
  }

  it('comes after the observers and before the listeners of the outermost batch', () => {
    const { store, log, ending } = setUp();
    store.subscribe('n', () => log.push('listener'));
    store.onCommit(() => log.push('observer'));
    store.batch(() => {
      store.batch(() => {}, ending('empty'));
      store.set('n', 1);
    });
    store.batch(() => {}, ending('alone'));
    expect(log).toEqual(['observer', 'empty true 1', 'listener', 'alone true 1']);
  });

  it('comes as soon as the writes are undone, newest batch first', () => {
    const { store, log, ending } = setUp();
    store.batch(() => {
      failAfter(store, () => {
        store.batch(() => store.set('n', 1), ending('first'));
        store.batch(() => store.set('n', 2), ending('second'));
      });
      log.push('goes on');
    });
    store.beforeCommit(() => JSON.parse('{'));
    expect(() => store.batch(() => store.set('n', 3), ending('refused'))).toThrow(SyntaxError);
    expect(log).toEqual(['second false 0', 'first false 0', 'goes on', 'refused false 0']);
  });
});

describe('phase', () => {
  it('follows a write from its updater to its listeners, and is idle after a failure too', () => {
    const store = createStore({ n: 0 });
    const { phase } = store;
    const log = [];
    const note = (name) => () => void log.push(`${name} ${phase()}`);
    store.beforeCommit(note('check'));
    store.onCommit(note('observer'));
    store.subscribe('n', note('listener'));
    store.dispatch('n', (n) => (note('updater')(), n + 1));
    store.batch(note('batch'), { onEnd: note('end') });
    failAfter(store, () => store.set('n', 2));
    note('after')();
    expect(log).toEqual([
      'updater batching',
      'check batching',
      'observer observing',
      'listener notifying',
      'batch batching',
      'end observing',
      'after idle',
    ]);
  });

  it("is that of a listener's own batch or commit while that lasts", () => {
    const store = createStore({ a: 0, b: 0 });
    const phases = [];
    const note = () => void phases.push(store.phase());
    store.subscribe('a', () => {
      store.onCommit(() => (store.batch(note), note()));
      store.batch(note);
      store.set('b', 1);
      note();
    });
    store.set('a', 1);
    expect(phases).toEqual(['batching', 'batching', 'observing', 'notifying']);
  });

  it('is idle while a deferred listener waits, and not during its call', async () => {
    const store = createStore({ n: 0 });
    const phases = [];
    store.subscribe('n', () => phases.push(store.phase()), { defer: true });
    store.set('n', 1);
    phases.push(store.phase());
    await Promise.resolve();
    expect(phases).toEqual(['idle', 'notifying']);
  });
});

describe('track', () => {
  function tracked(path) {
    const store = createStore({ lists: [{ a: 1, b: 2 }, { a: 3 }], other: 0 });
    const read = store.track(path);
    return [store, () => read()?.map(({ op, path }) => `${op} ${path.join('.')}`)];
  }

  it('lists the edits below its path: in a batch, undone and silent', () => {
    const [store, touches] = tracked('lists.1');
    failAfter(store, () => {
      store.setAll({ 'lists.1.b': 1, other: 1, 'lists.0.a': 0 });
      expect(touches()).toEqual(['add lists.1.b']);
    });
    store.set('lists.1.a', 0, { silent: true });
    store.insert('lists.2', {});
    expect([touches(), touches()]).toEqual([['remove lists.1.b', 'replace lists.1.a'], []]);
  });

  it.each([
    ['replaced', (store) => store.set('lists.1', {})],
    ['replaced with its parent', (store) => store.reset({})],
    ['shifted', (store) => store.unset('lists.0')],
    ['moved', (store) => store.dispatch('lists', (lists) => lists.reverse())],
    ['given a key back', (store) => failAfter(store, () => store.unset('lists.1.a'))],
    ['edited too often', (store) => rows(1025).forEach(({ id }) => store.set('other', id + 1))],
  ])('cannot tell once its value has been %s, and then goes on', (_, write) => {
    const [store, touches] = tracked('lists.1');
    write(store);
    expect([touches(), touches()]).toEqual([undefined, []]);
  });

  it("cannot tell of an array's length once that has changed", () => {
    const [store, touches] = tracked('lists.length');
    store.insert('lists.2', {});
    expect(touches()).toBeUndefined();
  });
});

describe('follow', () => {
  it('runs a receiver once for each commit that may concern the path', () => {
    const store = createStore({ cards: { a: { n: 0 } }, other: 0 });
    const metas = [];
    store.connect(({ follow, meta }) => (follow('cards'), metas.push(meta)));
    store.setAll({ 'cards.a.n': 1, 'cards.b': {} }, { meta: 'below' });
    store.set('other', 1);
    store.reset({ ...store.get(), other: 2 });
    store.reset({}, { meta: 'above' });
    expect(metas).toEqual([undefined, 'below', 'above']);
  });

  it('runs a receiver again that first ran in a batch which failed', () => {
    const store = createStore({ n: 0 });
    const seen = [];
    failAfter(store, () => {
      store.set('n', 1);
      store.connect(({ follow }) => (follow('n'), seen.push(store.get('n'))));
    });
    expect(seen).toEqual([1, 0]);
  });

  it('does not wake a receiver for what it wrote before it followed', () => {
    const store = createStore({ runs: 0 });
    store.connect(({ follow }) => (store.dispatch('runs', (runs) => runs + 1), follow('runs')));
    store.set('runs', 10);
    expect(store.get('runs')).toBe(11);
  });
});
