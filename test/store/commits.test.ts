import { createStore } from 'espalier';
import { describe, expect, it, vi } from 'vitest';
import { expectRefusal } from '../refusal';
import { failAfter } from './support';

function observe(store) {
  const commits = [];
  store.onCommit((commit) => commits.push(commit));
  return commits;
}

describe('batch', () => {
  it('is one commit, lets reads see its writes, and returns the result', () => {
    const store = createStore({ n: 0 });
    const listener = vi.fn();
    store.subscribe('n', listener);
    const result = store.batch(() => {
      store.set('n', 1);
      store.batch(() => store.set('n', store.get('n') + 1));
      return listener.mock.calls.length;
    });
    expect([result, listener.mock.calls]).toEqual([0, [[2, 0, undefined]]]);
  });

  it('that throws puts back the very same objects, and tells no one', () => {
    const store = createStore({ a: { n: 0 }, list: [1, 2] });
    const listener = vi.fn();
    store.subscribe('a', listener);
    store.onCommit(listener);
    let inside;
    failAfter(store, () => {
      store.set('a.n', 1, { force: true });
      store.unset('list.0');
      inside = store.get();
      store.set('x.y', 1);
    });
    expect(store.get()).toBe(store.initial);
    expect(inside).toEqual({ a: { n: 1 }, list: [2] });
    expect(listener).not.toHaveBeenCalled();
  });

  it('that throws undoes writes that were made in place', () => {
    const store = createStore({ list: [1, 2] });
    store.setAll({ 'list.2': 3, a: 1 });
    failAfter(store, () => {
      store.unset('list.0');
      store.setAll({ 'list.2': 9, 'list.0': 8, b: 1 });
      store.unset('a');
    });
    expect(store.get()).toStrictEqual({ list: [1, 2, 3], a: 1 });
  });

  it('that throws inside another undoes only its own writes', () => {
    const store = createStore();
    const commits = observe(store);
    store.batch(() => {
      store.set('a', 1);
      failAfter(store, () => store.setAll({ a: 2, b: 2 }));
    });
    expect(store.get()).toEqual({ a: 1 });
    expect(commits.map(({ changes }) => changes.length)).toEqual([1]);
  });

  it('that throws tells only a listener that it had handed an undone value', () => {
    const store = createStore({ n: 0 });
    const [plain, immediate] = [vi.fn(), vi.fn()];
    failAfter(store, () => {
      store.set('n', 1);
      store.subscribe('n', plain);
      store.subscribe('n', immediate, { immediate: true });
    });
    store.set('n', 1);
    expect(plain.mock.calls).toEqual([[1, 0, undefined]]);
    expect(immediate.mock.calls.map(([n]) => n)).toEqual([1, 0, 1]);
  });

  it('refuses an async function, and undoes what it had written', () => {
    const store = createStore();
    const run = async () => {
      store.set('n', 1);
      throw new Error('would be an unhandled rejection');
    };
    expect(expectRefusal('INVALID_ARGUMENT', () => store.batch(run)).message).toContain('Promise');
    expectRefusal('INVALID_ARGUMENT', () => store.batch());
    expect(store.get()).toBe(store.initial);
  });

  it('hands listeners the outermost meta, or else that of their own write', () => {
    const store = createStore();
    const commits = observe(store);
    const metas = [];
    for (const path of ['a', 'b', 'c'])
      store.subscribe(path, (_n, _previous, meta) => metas.push(meta));
    const write = (n) => {
      store.set('a', n, { meta: 'a' });
      store.batch(() => store.set('b', n, { meta: 'b' }), { meta: 'inner' });
      store.set('c', n);
    };
    store.batch(() => write(1), {});
    store.batch(() => write(2), { meta: 'outer' });
    expect(metas).toEqual(['a', 'inner', undefined, 'outer', 'outer', 'outer']);
    expect(commits.map(({ meta }) => meta)).toEqual(['inner', 'outer']);
  });
});

describe('onCommit', () => {
  it('describes each write as JSON Patch would, created parents included', () => {
    const store = createStore({ list: ['a'], none: null });
    const commits = observe(store);
    store.batch(() => {
      store.setAll({ 'x.y.z': 1, 'none.k': 2, 'list.1': 'b' });
      store.set('x.y.z', 2);
      store.unset(['list', '0']);
    });
    expect(commits[0].changes).toStrictEqual([
      { op: 'add', path: ['x'], before: undefined, after: { y: { z: 1 } } },
      { op: 'replace', path: ['none'], before: null, after: { k: 2 } },
      { op: 'add', path: ['list', 1], before: undefined, after: 'b' },
      { op: 'replace', path: ['x', 'y', 'z'], before: 1, after: 2 },
      { op: 'remove', path: ['list', 0], before: 'a', after: undefined },
    ]);
  });

  it('hears silent writes, and nothing of writes that change nothing', () => {
    const store = createStore();
    const commits = observe(store);
    store.set('n', 1, { silent: true, meta: 'quiet' });
    store.set('n', 1, { force: true });
    store.batch(() => {});
    expect(commits.map(({ meta }) => meta)).toEqual(['quiet']);
  });

  it('hears commits in order, each before its listeners, also when observers write', () => {
    const store = createStore();
    const log = [];
    store.subscribe('n', (n) => {
      log.push(`listener ${n}`);
      store.set('n', 3);
    });
    store.onCommit(({ changes }) => changes[0].after === 1 && store.set('n', 2));
    store.onCommit(({ changes }) => log.push(`observer ${changes[0].after}`));
    store.set('n', 1);
    expect(log).toEqual(['observer 1', 'observer 2', 'listener 2', 'observer 3', 'listener 3']);
  });

  it('stops at once, and does not hear a commit from before it started', () => {
    const store = createStore();
    const observer = vi.fn();
    const stopFirst = store.onCommit(() => {
      stopFirst();
      stop();
      store.onCommit(observer);
    });
    const stop = store.onCommit(observer);
    store.set('n', 1);
    expect(observer).not.toHaveBeenCalled();
    store.set('n', 2);
    expect(observer).toHaveBeenCalledOnce();
  });

  it.each([1, 3])('%i observers that write on every commit are a CYCLE', (count) => {
    const store = createStore();
    let n = 0;
    for (let made = 0; made < count; made++) store.onCommit(() => store.set('n', ++n));
    const commits = observe(store);
    expectRefusal('CYCLE', () => store.set('n', 0));
    expect(commits.at(-1).changes[0].after).toBe(store.get('n'));
  });
});

it('a failed batch throws its own error, although a listener throws at the undoing', () => {
  const logged = vi.spyOn(console, 'error').mockImplementation(() => {});
  const store = createStore({ n: 0 });
  failAfter(store, () => {
    store.set('n', 1);
    store.subscribe('n', (n) => n || JSON.parse('{'), { immediate: true });
  });
  expect(logged.mock.calls).toEqual([[expect.any(SyntaxError)]]);
  logged.mockRestore();
});

it('a silent write stays unheard beside a push in the same batch', () => {
  const store = createStore({ list: [1, 2] });
  const listener = vi.fn();
  store.subscribe('list.0', listener);
  store.batch(() => {
    store.dispatch('list', (list) => void list.push(3));
    store.set('list.0', 9, { silent: true });
  });
  expect(listener).not.toHaveBeenCalled();
});

it("a rollback restores the order of a row's keys after a snapshot of its array", () => {
  const store = createStore({ rows: Array.from({ length: 100 }, () => ({ a: 0, b: 0 })) });
  for (const n of [1, 2]) store.set('rows.5.b', n);
  failAfter(store, () => [store.unset('rows.5.a'), store.get('rows')]);
  expect(store.keys('rows.5')).toEqual(['a', 'b']);
});
