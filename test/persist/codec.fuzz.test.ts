import { isDeepStrictEqual } from 'node:util';
import { StoreError } from 'espalier';
import { deserialize, serialize } from 'espalier/persist';
import fc from 'fast-check';
import { afterEach, expect, it } from 'vitest';
import { fuzzing } from '../fuzzing';

const WORDS = ['$', '$$', '__proto__', 'constructor', 'prototype', 'toJSON', '</script>', '\u2028'];
const TAGS = ['Date', 'Map', 'Set', 'BigInt', 'Number', 'undefined', 'NaN', '-0', '12', '2020'];
const text = fc.oneof(fc.constantFrom(...WORDS, ...TAGS), fc.string({ unit: 'binary' }));
const jsonLeaf = fc.oneof(text, fc.integer(), fc.boolean(), fc.constant(null));
const leaf = fc.oneof(
  jsonLeaf,
  fc.double(),
  fc.bigInt(),
  fc.date({ noInvalidDate: true }),
  fc.constant(undefined),
);

/** Arrays and objects of `leaves`, and whatever else `more` builds from such trees. */
const trees = (leaves, more) =>
  fc.letrec((tie) => {
    const list = fc.array(tie('tree'), { maxLength: 4 });
    const object = fc.array(fc.tuple(text, tie('tree')), { maxLength: 4 }).map(Object.fromEntries);
    const tagLike = fc.tuple(fc.constantFrom(...TAGS), list).map((tag) => ({ $: tag.flat() }));
    return { tree: fc.oneof({ maxDepth: 4 }, leaves, list, object, tagLike, ...more(list)) };
  }).tree;
const collections = (list) => [
  list.map((items) => new Set(items)),
  list.map((items) => new Map(items.map((item, at) => [items[at + 1], item]))),
];
const data = trees(leaf, collections);

const builtIns = () =>
  [Object, Array, Map, Set, Date].flatMap(({ prototype }) =>
    Reflect.ownKeys(prototype).map((key) => [key, Object.getOwnPropertyDescriptor(prototype, key)]),
  );
const pristine = builtIns();
afterEach(() => expect(isDeepStrictEqual(builtIns(), pristine)).toBe(true));

/** Either `attempt` is refused with `code`, or the value that it gives survives a round trip. */
function rightOrRefused(code, attempt) {
  let value;
  try {
    value = attempt();
  } catch (error) {
    return error instanceof StoreError && error.code === code;
  }
  return serialize(deserialize(serialize(value))) === serialize(value);
}

it('any data comes back equal, from text that cannot end a script', () => {
  const property = fc.property(data, (value) => {
    const written = serialize(value);
    return !/[<\u2028\u2029]/.test(written) && isDeepStrictEqual(deserialize(written), value);
  });
  fc.assert(property, fuzzing(1000));
});

it('any value at all comes back equal, or is refused', () => {
  const odd = fc.constantFrom(() => {}, Symbol(), /x/, new Error(), Object(1), new Uint8Array(1));
  const property = fc.property(trees(fc.oneof(leaf, odd), collections), (value) => {
    try {
      return isDeepStrictEqual(deserialize(serialize(value)), value);
    } catch (error) {
      return error instanceof StoreError && error.code === 'NOT_SERIALIZABLE';
    }
  });
  fc.assert(property, fuzzing(500));
});

it('any JSON is read or refused, and is read as JSON unless it has a key of dollar signs', () => {
  const property = fc.property(
    trees(jsonLeaf, () => []),
    (value) => {
      const json = JSON.stringify(value);
      if (!/"\$+":/.test(json)) return isDeepStrictEqual(deserialize(json), value);
      return rightOrRefused('CORRUPT_DATA', () => deserialize(json));
    },
  );
  fc.assert(property, fuzzing(1000));
});

it('damaged text is read or refused', () => {
  const insert = fc.oneof(text, fc.constantFrom('', '[', ']', '{', '}', '"', ',', '\\', '1e999'));
  const property = fc.property(data, fc.nat(), fc.nat(8), insert, (value, at, cut, inserted) => {
    const whole = serialize(value);
    const from = at % whole.length;
    const damaged = whole.slice(0, from) + inserted + whole.slice(from + cut);
    return rightOrRefused('CORRUPT_DATA', () => deserialize(damaged));
  });
  fc.assert(property, fuzzing(1000));
});
