import { runInNewContext } from 'node:vm';
import { shallowEqual } from 'espalier';
import { expect, it } from 'vitest';

const shared = {};
class Point {
  x = 1;
}

it.each([
  ['NaN and NaN', NaN, NaN],
  ['arrays of the same items', [1, NaN, shared], [1, NaN, shared]],
  ['objects with their keys in another order', { a: 1, b: shared }, { b: shared, a: 1 }],
  ['an object and one with no prototype', { a: 1 }, Object.assign(Object.create(null), { a: 1 })],
  ['Maps of the same entries', new Map([[shared, NaN]]), new Map([[shared, NaN]])],
  ['Sets of the same members', new Set([1, shared]), new Set([shared, 1])],
  ['a Set and one from another realm', new Set([1]), runInNewContext('new Set([1])')],
])('%s are equal', (_, a, b) => {
  expect([shallowEqual(a, b), shallowEqual(b, a)]).toEqual([true, true]);
});

it.each([
  ['0 and -0', 0, -0],
  ['null and an object', null, {}],
  ['arrays in another order', [1, 2], [2, 1]],
  ['arrays of different lengths', [1], [1, undefined]],
  ['a hole and an item', new Array(1), [1]],
  ['an array and an object', [1], { 0: 1 }],
  ['objects that hold equal copies', { a: {} }, { a: {} }],
  ['objects with different keys that hold undefined', { a: undefined }, { b: undefined }],
  ['an object and one with a further key', { a: 1 }, { a: 1, b: 2 }],
  ['Maps with different values', new Map([[1, 1]]), new Map([[1, 2]])],
  ['Maps with different keys', new Map([[1, undefined]]), new Map([[2, undefined]])],
  ['a Map and a larger one', new Map(), new Map([[1, 1]])],
  ['Sets with different members', new Set([1]), new Set([2])],
  ['a Set and a larger one', new Set([1]), new Set([1, 2])],
  ['two Dates', new Date(0), new Date(1)],
  ['two class instances', new Point(), new Point()],
])('%s differ', (_, a, b) => {
  expect([shallowEqual(a, b), shallowEqual(b, a)]).toEqual([false, false]);
});
