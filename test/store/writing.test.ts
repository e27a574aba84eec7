import { createStore } from 'espalier';
import { describe, expect, it, vi } from 'vitest';
import { expectRefusal } from '../refusal';

describe('set', () => {
  it('makes missing parents objects, never arrays', () => {
    const store = createStore({});
    store.set('byId.2024.name', 'x');
    expect(store.get()).toStrictEqual({ byId: { 2024: { name: 'x' } } });
  });

  it('makes a null or undefined parent an object, the root too', () => {
    const store = createStore({ a: null, b: undefined });
    store.setAll({ 'a.0': 1, 'b.x.y': undefined });
    expect(store.get()).toStrictEqual({ a: { 0: 1 }, b: { x: { y: undefined } } });
    store.reset(null);
    store.set('a', null);
    expect(store.get()).toEqual({ a: null });
  });

  it('stores the value as given, a function too', () => {
    const store = createStore();
    for (const value of [vi.fn(), new Date(), new Map(), { a: [] }, Promise.resolve()]) {
      store.set('value', value);
      expect(store.get('value')).toBe(value);
    }
  });

  it('does nothing when the key already holds the value, by Object.is', () => {
    const store = createStore({ nan: NaN, zero: 0, none: undefined });
    const observer = vi.fn();
    store.onCommit(observer);
    store.setAll({ nan: NaN, zero: 0, none: undefined });
    expect(store.get()).toBe(store.initial);
    store.set('zero', -0);
    store.set('fresh', undefined);
    expect(observer).toHaveBeenCalledTimes(2);
    expect(store.has('fresh')).toBe(true);
  });

  it('appends at an array length, and refuses any key that is no index up to it', () => {
    const store = createStore({ list: ['a'] });
    store.set('list.1', 'b');
    store.set('list.2.x', 'c');
    for (const key of [4, -1, 0.5, 'length', 'x', '01']) {
      const error = expectRefusal('INVALID_INDEX', () => store.set(['list', key, 'x'], 1));
      expect(error.message).toContain('an index from 0 to 3');
    }
    expect(store.get('list')).toEqual(['a', 'b', { x: 'c' }]);
  });

  it('fills a hole in an array it was given without moving the rest', () => {
    const store = createStore({ list: Object.assign(Array(3), { 2: 'c' }) });
    store.set('list.0', 'a');
    expect(store.get('list')).toEqual(['a', undefined, 'c']);
  });

  it.each([['text'], [0], [false], [new Date()], [new Map()], [new (class A {})()], [() => {}]])(
    'refuses to write through the leaf %o',
    (leaf) => {
      const store = createStore({ a: { leaf } });
      const error = expectRefusal('NOT_A_CONTAINER', () => store.set('a.leaf.x', 1));
      expect(error.path).toEqual(['a', 'leaf', 'x']);
      expect(error.message).toContain('"a.leaf.x"');
      expectRefusal('NOT_A_CONTAINER', () => store.unset('a.leaf.x'));
      expect(store.get()).toBe(store.initial);
    },
  );

  it('keeps a null prototype', () => {
    const store = createStore({ table: Object.assign(Object.create(null), { a: 1 }) });
    store.set('table.b', 2);
    expect(Object.getPrototypeOf(store.get('table'))).toBeNull();
    expect({ ...store.get('table') }).toEqual({ a: 1, b: 2 });
  });

  it('does not keep the array that was given as the path', () => {
    const store = createStore({ list: [0, 0] });
    const path = ['list', 0];
    const listener = vi.fn();
    store.subscribe(path, listener);
    store.batch(() => {
      store.set(path, 1);
      path[1] = 1;
    });
    expect(listener.mock.calls).toEqual([[1, 0, undefined]]);
  });
});

describe('unsafe keys', () => {
  it('are refused in every write and spelling', () => {
    const store = createStore({ a: {} });
    expectRefusal('INVALID_PATH', () => store.set([['__proto__'], 'x'], 1));
    for (const path of [
      'a["__proto__"].x',
      'constructor->prototype->x',
      'prototype',
      'constructor',
    ]) {
      expectRefusal('UNSAFE_KEY', () => store.set(path, 1));
      expectRefusal('UNSAFE_KEY', () => store.setAll({ [path]: 1 }));
      expectRefusal('UNSAFE_KEY', () => store.unset(path));
      expectRefusal('UNSAFE_KEY', () => store.dispatch(path, () => {}));
    }
    expectRefusal('UNSAFE_KEY', () => store.setAll(JSON.parse('{"__proto__":{"x":1}}')));
    expect(store.get()).toBe(store.initial);
    expect({}.x).toBeUndefined();
  });

  it('stay inert in data, through copies and drafts', () => {
    const text = '{"__proto__":{"admin":true},"constructor":{"prototype":{"admin":true}}';
    const store = createStore({ a: JSON.parse(text + '}') });
    store.set('a.x', 1);
    store.dispatch('a', (draft) => void (draft.y = draft['__proto__'].admin));
    store.dispatch('a', (draft) => ({ ...draft, z: 3 }));
    expect(JSON.stringify(store.get('a'))).toBe(text + ',"x":1,"y":true,"z":3}');
    expect([store.get('a').admin, {}.admin]).toEqual([undefined, undefined]);
  });

  it('can be subscribed to', () => {
    const store = createStore();
    const listener = vi.fn();
    store.subscribe('__proto__.x', listener);
    store.reset(JSON.parse('{"__proto__":{"x":1}}'));
    expect(listener.mock.calls).toEqual([[1, undefined, undefined]]);
  });

  it('do not include toString or valueOf', () => {
    const store = createStore();
    store.setAll({ 'toString.a': 1, valueOf: 2, hasOwnProperty: 3 });
    expect(JSON.stringify(store.get())).toBe('{"toString":{"a":1},"valueOf":2,"hasOwnProperty":3}');
  });
});

describe('unset', () => {
  it('deletes a key and splices out an item', () => {
    const { unset, get } = createStore({ a: 1, b: undefined, list: [1, 2, 3] });
    ['a', 'b', 'list.1'].forEach((path) => unset(path));
    expect(get()).toStrictEqual({ list: [1, 3] });
  });

  it('does nothing where there is nothing', () => {
    const store = createStore({ none: null, list: [1] });
    ['x', 'x.y', 'none.x', 'list.1', 'list.9', 'list.9.x'].forEach((path) => store.unset(path));
    expect(store.get()).toBe(store.initial);
  });

  it('refuses the root and an array length', () => {
    const store = createStore({ list: [1] });
    expect(expectRefusal('INVALID_PATH', () => store.unset('')).message).toContain('reset');
    expectRefusal('INVALID_INDEX', () => store.unset('list.length'));
  });
});

it('setAll is one commit, and changes nothing if one of its writes fails', () => {
  const store = createStore({ a: { b: 0 }, c: 0 });
  const listener = vi.fn();
  store.subscribe('', listener);
  expectRefusal('NOT_A_CONTAINER', () => store.setAll({ 'a.b': 1, 'c.x': 2 }));
  expect(store.get()).toBe(store.initial);
  store.setAll({ 'a.b': 1, c: 2 }, { meta: 'both' });
  expect(listener.mock.calls).toEqual([[{ a: { b: 1 }, c: 2 }, store.initial, 'both']]);
  for (const bad of [null, 'a', ['a'], new Map()]) {
    expectRefusal('INVALID_ARGUMENT', () => store.setAll(bad));
  }
});

it('reset replaces the state, by default with the initial one, and subscriptions stay', () => {
  const store = createStore({ a: 1 });
  const listener = vi.fn();
  store.subscribe('a', listener);
  store.reset({ a: 2 }, { meta: 'loaded' });
  store.reset();
  expect(store.get()).toBe(store.initial);
  expect(listener.mock.calls).toEqual([
    [2, 1, 'loaded'],
    [1, 2, undefined],
  ]);
});

it('transform runs once it has its function and arguments, in either order', () => {
  const { transform, get } = createStore({ count: 1 });
  const add = (count, a, b) => count * a + b;
  const waiting = transform('count').with(add);
  expect(get('count')).toBe(1);
  waiting.using(2, 3);
  transform('count').using(10, 1).with(add);
  expect(get('count')).toBe(51);
  expectRefusal('INVALID_ARGUMENT', () => transform('count').using(1).with(null));
});
