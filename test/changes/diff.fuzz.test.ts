import { createStore, deepEqual } from 'espalier';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { diff } from '../../src/changes/diff';
import { writeEdits } from '../../src/changes/write';
import { PARSED_APART } from '../../src/persist/binding/comparison';
import { fromOperations, toOperations } from '../../src/persist/log/format/operations';
import { edited, entryOf } from '../../src/persist/log/tree';
import { fuzzing } from '../fuzzing';

it('the edits that are worked out from two values turn one into the other, key order included', () => {
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(1, 2, 'a', null, undefined, new Date(1)),
      fc.array(tie('value'), { maxLength: 6 }),
      fc.dictionary(fc.constantFrom('id', 'a', 'b', '0', 'constructor'), tie('value'), {
        noNullPrototype: true,
      }),
    ),
  }));
  const pair = fc.oneof(
    fc.tuple(value, value),
    fc
      .array(value)
      .chain((items) => fc.tuple(fc.shuffledSubarray(items), fc.shuffledSubarray(items))),
  );
  const textOf = (each) =>
    JSON.stringify(each, (key, item) => (key === 'constructor' ? undefined : item));
  const property = fc.property(pair, ([before, after]) => {
    const store = createStore({ e: before });
    store.batch(() => writeEdits(store, diff(['e'], before, after, { keepsOrder: true })));
    expect(textOf(store.get('e'))).toBe(textOf(after));
    // As a record holds them, they leave equal values.
    const stored = fromOperations(diff(['e'], before, after, PARSED_APART).flatMap(toOperations));
    expect(deepEqual(edited('e', entryOf(before), stored).value, after)).toBe(true);
  });
  fc.assert(property, fuzzing(500));
});
