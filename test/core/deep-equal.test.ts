import { isDeepStrictEqual } from 'node:util';
import { deepEqual } from 'espalier/core';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { fuzzing } from '../fuzzing';

class Point {}
const map = (...pairs) => new Map(pairs);

it.each([
  [true, { a: 1, b: [{ c: NaN }] }, { b: [{ c: NaN }], a: 1 }],
  [true, new Date(5), new Date(5)],
  [true, new Set([1, { id: 1 }, 2]), new Set([2, 1, { id: 1 }])],
  [true, map(['a', [1]], [{}, 2]), map([{}, 2], ['a', [1]])],
  [false, 0, -0],
  [false, { a: undefined }, {}],
  [false, { a: undefined }, { b: undefined }],
  [false, [1, 2], [2, 1]],
  [false, [], new Array(2)],
  [false, [], {}],
  [false, new Date(5), new Date(6)],
  [false, new Set([1]), new Set([1, 2])],
  [false, new Set([{ id: 1 }]), new Set([{ id: 2 }])],
  [false, map(['a', 1], ['b', 2]), map(['b', 1], ['a', 2])],
  [false, new Point(), new Point()],
  [false, new Point(), {}],
])('deepEqual gives %s for %o and %o', (expected, a, b) => {
  expect([deepEqual(a, b), deepEqual(b, a)]).toEqual([expected, expected]);
});

it('deepEqual takes cycles, and any depth', () => {
  const cycle = (n, self = { n }) => Object.assign(self, { self });
  const deep = (n) => Array.from({ length: 20_000 }).reduce((inner) => [inner], n);
  for (const create of [cycle, deep]) {
    expect([deepEqual(create(1), create(1)), deepEqual(create(1), create(2))]).toEqual([
      true,
      false,
    ]);
  }
});

it("deepEqual agrees with Node's comparison on plain data", () => {
  const leaf = fc.constantFrom(0, -0, NaN, null, undefined);
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 2 },
      leaf,
      fc.array(tie('value'), { maxLength: 2 }),
      fc.array(leaf, { maxLength: 2 }).map((items) => new Set(items)),
      fc.dictionary(fc.constantFrom('a', 'b'), tie('value'), { noNullPrototype: true }),
    ),
  }));
  const property = fc.property(value, value, (a, b) => {
    expect(deepEqual(a, structuredClone(a))).toBe(true);
    expect(deepEqual(a, b)).toBe(isDeepStrictEqual(a, b));
  });
  fc.assert(property, fuzzing(2000));
});
