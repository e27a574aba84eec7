import { deepStrictEqual, ok, throws } from 'node:assert';
import { computed, createStore } from 'espalier';
import { query } from 'espalier/query';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { rollBack } from '../derive/support';
import { fuzzing, scaled } from '../fuzzing';
import { diceFrom, initialState, randomEdit } from './random-edits';
import { POISON, randomChain, randomEnding, rowsIn } from './random-queries';

/** What `work` gives, or `POISON` if it throws that. */
function attempt(work) {
  try {
    return work();
  } catch (error) {
    if (error !== POISON) throw error;
    return POISON;
  }
}

const sameValue = (a, b) =>
  Array.isArray(a) && Array.isArray(b)
    ? a.length === b.length && a.every((item, at) => Object.is(item, b[at]))
    : Object.is(a, b);

/**
 * A listener, and a check that it has had one call if the plain value differs, and else none.
 * After a silent write it may lag, but what it does hear has to be right.
 */
function listenTo({ readable, plain }) {
  const calls = [];
  const stop = readable.subscribe((value) => calls.push(value));
  let seen = plain();
  deepStrictEqual(calls.splice(0), [seen]);
  function check(mayLag) {
    const value = attempt(plain);
    const heard = calls.splice(0);
    const isDue = value !== POISON && (mayLag ? heard.length > 0 : !sameValue(seen, value));
    deepStrictEqual(heard, isDue ? [value] : []);
    seen = value;
    return heard.length;
  }
  return { stop, check };
}

/** The same for `onChange`: one call for each row that differs from the one last heard of. */
function listenToRows({ live, plain }) {
  const calls = [];
  const stop = live.onChange((key, row, previous) => calls.push([key, row, previous]));
  let seen = new Map(plain());
  const byKey = (changes) => new Map(changes.map(([key, ...sides]) => [key, sides]));
  function check(mayLag) {
    const rows = attempt(() => new Map(plain()));
    const heard = calls.splice(0);
    if (rows === POISON || (mayLag && heard.length === 0)) {
      deepStrictEqual(heard, []);
      return 0;
    }
    const expected = [...new Set([...seen.keys(), ...rows.keys()])]
      .filter((key) => seen.get(key) !== rows.get(key))
      .map((key) => [key, rows.get(key), seen.get(key)]);
    deepStrictEqual([heard.length, byKey(heard)], [expected.length, byKey(expected)]);
    seen = rows;
    return heard.length;
  }
  return { stop, check };
}

function play(seed, size, steps) {
  const dice = diceFrom(seed);
  const onError = (error) => ok(error === POISON, error);
  const store = createStore(initialState(dice, size), { onError });
  const world = { store, limit: computed(store, (get) => get('ui.limit') % 3), size };
  const hasSilentWrites = dice.chance(0.3);

  const chains = [{ live: query(store, 'data.rows'), plain: () => rowsIn(store, 'data.rows') }];
  while (chains.length < 8) chains.push(randomChain(dice, world, dice.pick(chains)));
  const endings = chains.flatMap((chain) => [0, 1].map(() => randomEnding(dice, world, chain)));
  const listeners = [];
  let calls = 0;

  function peek() {
    const { readable, plain } = dice.pick(endings);
    const value = attempt(plain);
    if (value === POISON) return throws(readable.get, (error) => error === POISON);
    deepStrictEqual(readable.get(), value);
    ok(Object.is(readable.get(), readable.get()));
  }

  function editOften() {
    for (let count = dice.below(5); count >= 0; count--) {
      randomEdit(dice, store, size);
      if (dice.chance(0.3)) peek();
      if (dice.chance(0.1)) rollBack(store, editOften);
    }
  }

  for (let step = 0; step < steps; step++) {
    if (dice.chance(0.4)) {
      const [listen, from] = dice.chance(0.3) ? [listenToRows, chains] : [listenTo, endings];
      const target = dice.pick(from);
      if (attempt(target.plain) !== POISON) listeners.push(listen(target));
    }
    if (listeners.length > 0 && dice.chance(0.15)) {
      listeners.splice(dice.below(listeners.length), 1)[0].stop();
    }
    const roll = dice.below(10);
    if (roll === 0) store.batch(editOften);
    else if (roll === 1) rollBack(store, editOften);
    else randomEdit(dice, store, size, { silent: hasSilentWrites && roll === 2 });
    for (const { check } of listeners) calls += check(hasSilentWrites);
    while (dice.chance(0.6)) peek();
  }
  for (const { stop } of listeners) stop();
  deepStrictEqual(['data.rows', 'ui.limit', 'users', ''].map(store.subscribers), [0, 0, 0, 0]);
  return calls;
}

it.each([
  ['a few rows', 8, 60, 120],
  ['more rows than a log or a chunk holds', 1500, 25, 4],
])('queries over %s give what the array methods do, and call only then', (_, size, steps, runs) => {
  let calls = 0;
  fc.assert(
    fc.property(fc.noShrink(fc.noBias(fc.integer({ min: 1, max: 2 ** 31 - 2 }))), (seed) => {
      calls += play(seed, size, steps);
    }),
    fuzzing(runs),
  );
  expect(calls).toBeGreaterThan(scaled(runs) * 10);
});
