import { createStore } from 'espalier';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { rearrange } from '../../src/store/add-ons/rearrange';
import { fuzzing } from '../fuzzing';
import { failAfter, rows } from '../store/support';

/** For each item: stays, goes, moves, or stays with a new one beside it. And where the placed ones go. */
const plan = fc.record({
  fates: fc.array(fc.constantFrom('stay', 'stay', 'stay', 'go', 'move', 'add'), {
    maxLength: 300,
    size: 'max',
  }),
  places: fc.array(fc.nat(), { minLength: 300, maxLength: 300 }),
});

it('any rearrangement gives the array that was asked for, to all who look, and can be undone', () => {
  const property = fc.property(plan, ({ fates, places }) => {
    const list = rows(fates.length);
    const taken = [...fates.keys()].filter((at) => ['go', 'move'].includes(fates[at]));
    const slots = list.filter((_, at) => !taken.includes(at)).map((value) => ({ value }));
    fates.forEach((fate, at) => {
      const slot = { move: { from: at, value: list[at] }, add: { from: -1, value: { at } } }[fate];
      if (slot) slots.splice(places[at] % (slots.length + 1), 0, slot);
    });
    const placed = slots.map((slot, to) => ({ ...slot, to })).filter((slot) => 'from' in slot);
    const expected = slots.map(({ value }) => value);

    const store = createStore({ list: [...list, 'last'] });
    // From here on the store owns the array, and edits it in place.
    store.unset(['list', list.length]);
    const [heard, replayed] = [[...list], [...list]];
    for (let at = 0; at < 600; at++) store.subscribe(['list', at], (item) => (heard[at] = item));
    const replay = ({ op, path, after, from, to, items }) => {
      if (op !== 'move') return replayed.splice(path[1], ...(op === 'add' ? [0, after] : [1]));
      for (const at of [...from].sort((a, b) => b - a)) replayed.splice(at, 1);
      to.forEach((at, which) => replayed.splice(at, 0, items[which]));
    };
    store.onCommit(({ changes }) => changes.forEach(replay), { exact: true });

    failAfter(store, () => rearrange(store, ['list'], taken, placed));
    expect(store.getAll(list.map((_, at) => ['list', at]))).toEqual(list);
    rearrange(store, ['list'], taken, placed);
    expect([store.get('list'), heard.filter(Boolean), replayed]).toEqual(Array(3).fill(expected));
  });
  fc.assert(property, fuzzing(200));
});
