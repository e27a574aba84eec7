import { runInNewContext } from 'node:vm';
import createDefault, { createStore } from 'espalier';
import { expect, it } from 'vitest';
import { expectRefusal } from '../refusal';

it('the default export is createStore, and the state starts as an empty object', () => {
  expect(createDefault).toBe(createStore);
  expect(createStore().get()).toEqual({});
});

it('all spellings of a path read one value', () => {
  const { get } = createStore({ todos: [{ text: 'ship' }] });
  const paths = ['todos.0.text', 'todos[0]->text', ['todos', 0, 'text'], ['todos', '0', 'text']];
  expect(paths.map((path) => get(path))).toEqual(Array(4).fill('ship'));
});

it('the root is the initial state until something changes', () => {
  const initial = { a: 1 };
  const store = createStore(initial);
  for (const root of [store.get(), store.get(''), store.get([]), store.initial]) {
    expect(root).toBe(initial);
  }
});

it('a path that leads nowhere reads as undefined', () => {
  const { get } = createStore({ name: 'Ada', none: null, fn() {}, list: [1] });
  const paths = ['x.y', 'name.length', 'name.0', 'none.x', 'fn.name', 'list.1', 'list.map'];
  for (const path of [...paths, 'toString', '__proto__', 'constructor']) {
    expect(get(path), path).toBeUndefined();
  }
  expect(get('list.length')).toBe(1);
});

it('own properties of a class instance can be read, and inherited ones cannot', () => {
  class Point {
    x = 1;
    get y() {
      return 2;
    }
  }
  const { get } = createStore({ point: new Point() });
  expect([get('point.x'), get('point.y')]).toEqual([1, undefined]);
});

it('fallback stands in for undefined only', () => {
  const { get } = createStore({ none: null, zero: 0, unset: undefined });
  expect(['none', 'zero', 'unset', 'missing'].map((path) => get(path, 9))).toEqual([null, 0, 9, 9]);
});

it('has tells a key that holds undefined from a missing one', () => {
  const { has } = createStore({ a: { b: undefined }, list: [1], text: 'abc' });
  expect(['', 'a', 'a.b', 'list.0', 'list.length'].map(has)).toEqual(Array(5).fill(true));
  expect(['b', 'a.b.c', 'list.1', 'toString', 'text.0'].map(has)).toEqual(Array(5).fill(false));
});

it('getAll gives a tuple for a list and an object for a mapping', () => {
  const { getAll } = createStore({ a: 1, b: { c: 2 } });
  expect(getAll(['a', ['b', 'c'], 'x'])).toEqual([1, 2, undefined]);
  expect(getAll({ first: 'a', second: 'b.c' })).toEqual({ first: 1, second: 2 });
  expectRefusal('INVALID_ARGUMENT', () => getAll('a'));
});

it('a mapping name of __proto__ is an own key of the result', () => {
  const result = createStore({ a: { x: 1 } }).getAll(JSON.parse('{"__proto__":"a"}'));
  expect([result.x, Object.keys(result)]).toEqual([undefined, ['__proto__']]);
});

it('objects from another realm are containers', () => {
  const initial = runInNewContext('({ user: { name: "Ada" }, list: [1] })');
  const store = createStore(initial);
  store.set('user.name', 'Grace');
  store.set('list.1', 2);
  expect(JSON.stringify(store.get())).toBe('{"user":{"name":"Grace"},"list":[1,2]}');
  expect(JSON.stringify(initial)).toBe('{"user":{"name":"Ada"},"list":[1]}');
});
