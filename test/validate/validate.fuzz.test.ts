import { createStore } from 'espalier';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { writeValidPart } from '../../src/changes/valid-part';
import { fuzzing } from '../fuzzing';
import { allMatches, badMatches, guarded } from './support';

const PATTERNS = ['*', 'a', 'a.*', '*.*', 'a.*.b', '*.0', 'a.1.*', '*.*.*', '*.length', 'b.*.0'];
const BAD = 5;

/** Refuses a bad number, a length that equals it, and a container that holds it. */
const isGood = (value) => value !== BAD && !Object.values(value ?? {}).includes(BAD);
const isPresent = (value) => value !== undefined && isGood(value);

function valuesOf(leaf, depth) {
  if (!depth) return leaf;
  const child = valuesOf(leaf, depth - 1);
  return fc.oneof(
    leaf,
    { weight: 3, arbitrary: fc.array(child, { maxLength: 4 }) },
    fc.record({ a: child, b: child }, { requiredKeys: [], noNullPrototype: true }),
  );
}
const start = valuesOf(fc.integer({ min: 1, max: 4 }), 3);
const value = valuesOf(fc.integer({ min: 1, max: BAD }), 2);

const isObject = (at) => typeof at === 'object';
const rotated = (list) => [...list.slice(1), ...list.slice(0, 1)];

/** Each takes the path of a container, one of its keys or the next, and a value. */
const WRITES = {
  set: (s, path, key, next) => s.set([...path, key], next),
  spoil: (s, path, key) => s.set([...path, key], BAD),
  unset: (s, path, key) => s.unset([...path, key]),
  insert: (s, path, key, next) => (key >= 0 ? s.insert : s.set)([...path, key], next),
  copy: (s, path, key) => s.set(path, key >= 0 ? rotated(s.get(path)) : { ...s.get(path) }),
  clone: (s, path) => s.set(path, structuredClone(s.get(path))),
  reorder: (s, path, key, next) =>
    s.dispatch(path, (draft) => {
      if (key >= 0) draft.reverse().splice(key, key % 2, next);
      else [draft.a, draft.b] = [draft.b ?? 1, draft.a ?? 2];
    }),
  rotate: (s, path, key) => s.dispatch(path, (draft) => (key >= 0 ? rotated(draft) : undefined)),
};

const step = fc.tuple(
  fc.constantFrom(...Object.keys(WRITES)),
  fc.array(fc.nat(11), { maxLength: 3 }),
  fc.nat(59),
  value,
);

function run(store, steps) {
  for (const [name, turns, pick, next] of steps) {
    const path = [];
    for (const turn of turns) {
      const keys = store.keys(path).filter((key) => store.kindOf([...path, key]) !== 'leaf');
      if (keys.length) path.push(keys[turn % keys.length]);
    }
    const isArray = store.kindOf(path) === 'array';
    const key = isArray ? pick % (store.keys(path).length + 1) : 'ab'[pick % 2];
    WRITES[name](store, path, key, next);
  }
}

const scenario = fc
  .record({
    initial: fc.record({ a: start, b: start }, { noNullPrototype: true }),
    patterns: fc.subarray(PATTERNS, { minLength: 1, maxLength: 3 }),
    steps: fc.array(step, { minLength: 1, maxLength: 10 }),
  })
  .map(({ initial, patterns, steps }) => {
    const isRequired = (pattern) => allMatches(initial, pattern).every(([, at]) => isPresent(at));
    const rules = Object.fromEntries(patterns.map((p) => [p, isRequired(p) ? isPresent : isGood]));
    const free = createStore(initial);
    run(free, steps);
    return { initial, rules, steps, written: free.get() };
  });

test('a batch is refused for just the matches that a check of everything finds', () => {
  fc.assert(
    fc.property(scenario, ({ initial, rules, steps, written }) => {
      const store = guarded(initial, rules);
      let refused = [];
      try {
        store.batch(() => run(store, steps));
      } catch (error) {
        if (error.code !== 'INVALID_VALUE') throw error;
        refused = error.matches.map((path) => path.join('.')).sort();
      }
      expect(refused).toEqual(badMatches(written, rules));
      expect(store.get()).toEqual(refused.length ? initial : written);
    }),
    fuzzing(1500),
  );
});

/** Checks that `actual` is `written`, apart from what is said to have been left out. */
function expectRest(actual, written, leftOut, depth = 0) {
  if (!leftOut.length) return expect(actual).toEqual(written);
  if (leftOut[0].path.length === depth) return expect(leftOut).toHaveLength(1);
  expect(isObject(actual) && isObject(written)).toBe(true);
  const below = (key) => leftOut.filter(({ path }) => `${path[depth]}` === key);
  const isAbsent = (key) =>
    below(key).some((out) => out.path.length === depth + 1 && !out.restored);
  const named = leftOut.map(({ path }) => `${path[depth]}`);
  const keys = [...new Set([...Object.keys(written), ...named])].filter((key) => !isAbsent(key));
  expect(Object.keys(actual)).toHaveLength(keys.length);
  keys.forEach((key, at) =>
    expectRest(actual[Array.isArray(written) ? at : key], written[key], below(key), depth + 1),
  );
}

test('the valid part of any batch passes every rule, and lacks only what it lists', () => {
  fc.assert(
    fc.property(scenario, ({ initial, rules, steps, written }) => {
      const store = guarded(initial, rules);
      const { errors, leftOut } = writeValidPart(store, () => run(store, steps));
      expect(badMatches(store.get(), rules)).toEqual([]);
      expect(errors.length > 0).toBe(badMatches(written, rules).length > 0);
      expectRest(store.get(), written, leftOut);
    }),
    fuzzing(1000),
  );
});
