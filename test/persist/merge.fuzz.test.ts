import fc from 'fast-check';
import { expect, it } from 'vitest';
import { fromOperations } from '../../src/persist/log/format/operations';
import { replay } from '../../src/persist/log/replay';
import { edited } from '../../src/persist/log/tree';
import { fuzzing } from '../fuzzing';

const START = { value: ['a', 'b', 'c'].map((id) => ({ id })), removed: {} };

function toEdit(items, [kind, one, other], id) {
  const [at, to] = [one % items.length, other % items.length];
  if (!items.length || kind === 0)
    return { op: 'insert', path: ['e', one % (items.length + 1)], value: { id } };
  if (kind === 1) return { op: 'remove', path: ['e', at] };
  if (kind === 2) return { op: 'set', path: ['e', at], value: { id: items[at].id, by: id } };
  if (kind === 3) return { op: 'set', path: ['e', at, 'meant'], value: items[at].id };
  const from = [...new Set([at, to])];
  return {
    op: 'move',
    path: ['e'],
    from,
    to: kind === 4 ? [...from].sort((a, b) => a - b) : [0, 1].slice(0, from.length),
  };
}

const resultOf = (start, records) =>
  edited(
    'e',
    start,
    [...replay('e', records)].flatMap(([, edits]) => edits),
  ).value;

it('long records that had not seen each other keep every item, and edit those they meant', () => {
  const start = { value: Array.from({ length: 500 }, (_, id) => ({ id })), removed: {} };
  const steps = fc.array(fc.tuple(fc.nat(5), fc.nat(999), fc.nat(999)), {
    minLength: 200,
    maxLength: 200,
  });
  const property = fc.property(fc.noShrink(fc.tuple(steps, steps, steps)), (programs) => {
    const removed = new Set();
    const records = programs.map((program, time) => {
      let entry = start;
      const edits = program.map((step, at) => {
        const edit = toEdit(entry.value, step, `${time}.${at}`);
        if (edit.op === 'remove') removed.add(entry.value[edit.path[1]].id);
        entry = edited('e', entry, fromOperations([edit]));
        return edit;
      });
      return { writer: `w${time}`, number: 1, time, seen: {}, edits: fromOperations(edits), entry };
    });
    const result = resultOf(start, records);
    const ids = new Set(records.flatMap(({ entry }) => entry.value.map(({ id }) => id)));
    expect(result.map(({ id }) => id).sort()).toEqual(
      [...ids].filter((id) => !removed.has(id)).sort(),
    );
    expect(result.filter(({ id, meant = id }) => meant !== id)).toEqual([]);
    expect(resultOf(start, [...records].reverse())).toEqual(result);
  });
  fc.assert(property, fuzzing(10));
});

it('records that had not seen each other give one result in any order, and edit the items they meant', () => {
  const steps = fc.array(fc.tuple(fc.nat(5), fc.nat(9), fc.nat(9)), { maxLength: 4 });
  const property = fc.property(fc.array(steps, { minLength: 2, maxLength: 3 }), (programs) => {
    const records = programs.map((program, time) => {
      const edits = [];
      program.forEach((step, at) =>
        edits.push(toEdit(edited('e', START, fromOperations(edits)).value, step, `${time}.${at}`)),
      );
      return { writer: `w${time}`, number: 1, time, seen: {}, edits: fromOperations(edits) };
    });
    const result = resultOf(START, records);
    expect(resultOf(START, [...records].reverse())).toEqual(result);
    expect(result.filter(({ id, meant = id }) => meant !== id)).toEqual([]);
    expect(new Set(result.map(({ id }) => id)).size).toBe(result.length);
  });
  fc.assert(property, fuzzing(300));
});
