import { createStore, StoreError } from 'espalier';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { parsePath } from '../../src/path/parse';
import { fuzzing } from '../fuzzing';

const pieces = [...'.[]"\'\\->*01a \n', '->', '["', '"]', '[0]', '__proto__', 'constructor', '🌳'];
const text = fc.array(fc.constantFrom(...pieces), { maxLength: 8 }).map((list) => list.join(''));

/** The grammar of docs/paths.md, as regular expressions. */
function reference(path) {
  const step =
    /(?:^|(?<!^)(?:\.|->))((?:(?!->)[^.[\]])+)|\[(\d+)\]|\[(["'])((?:\\.|(?!\3)[^\\])*)\3\]/sy;
  const keys = [];
  while (step.lastIndex < path.length) {
    const match = step.exec(path);
    if (!match || match[1] === '*') return 'INVALID_PATH';
    keys.push(match[1] ?? match[2] ?? match[4].replace(/\\(.)/gs, '$1'));
  }
  return keys;
}

function outcome(fn) {
  try {
    return fn();
  } catch (error) {
    if (error instanceof StoreError) return error.code;
    throw error;
  }
}

it('any text gives the keys that the grammar says, or INVALID_PATH', () => {
  fc.assert(
    fc.property(text, (path) => {
      expect(outcome(() => parsePath(path).map(String))).toEqual(reference(path));
    }),
    fuzzing(10_000),
  );
});

it('any keys can be spelled in brackets, and equal the array path', () => {
  const key = fc.oneof(text, fc.string({ unit: 'binary' }), fc.nat(), fc.double().map(String));
  fc.assert(
    fc.property(fc.array(key), (keys) => {
      const spelled = keys.map((one) => `["${String(one).replace(/["\\]/g, '\\$&')}"]`).join('');
      expect(parsePath(spelled)).toEqual(parsePath(keys));
      expect(parsePath(keys).map(String)).toEqual(keys.map(String));
    }),
    fuzzing(1000),
  );
});

it('a write to anything as a path is read back or refused, and pollutes nothing', () => {
  const before = Object.getOwnPropertyDescriptors(Object.prototype);
  const anything = fc.anything({
    withBigInt: true,
    withNullPrototype: true,
    withSparseArray: true,
  });
  fc.assert(
    fc.property(fc.oneof(text, fc.array(text), anything), (path) => {
      const store = createStore({ a: [{}], 1: 'leaf' });
      const result = outcome(() => (store.set(path, 'new'), store.get(path)));
      if (result !== 'new') expect(store.get()).toBe(store.initial);
    }),
    fuzzing(3000),
  );
  expect(Object.getOwnPropertyDescriptors(Object.prototype)).toEqual(before);
});
