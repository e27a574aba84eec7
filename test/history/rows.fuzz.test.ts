// The model knows rows by a `name`, which the history does not look at.
import { deepStrictEqual, ok } from 'node:assert';
import { createStore } from 'espalier';
import { createHistory } from 'espalier/history';
import { applyPatch, onPatch } from 'espalier/patch';
import fc from 'fast-check';
import reference from 'fast-json-patch';
import { expect, it } from 'vitest';
import { fuzzing, scaled } from '../fuzzing';

const FIELDS = ['a', 'b'];
const clone = (value) => JSON.parse(JSON.stringify(value));

/** Each takes the store, an index that exists, another, the plan, and a maker of rows. */
const EXACT = {
  set: (store, i, j, { field, value }) => store.set(['rows', i, field], value),
  insert: (store, i, j, plan, row) => store.insert(['rows', i + (j % 2)], row()),
  unset: (store, i) => store.unset(['rows', i]),
  overwrite: (store, i, j, plan, row) =>
    store.dispatch('rows', (rows) => void rows.splice(i, 1, row(), row())),
  drag: (store, i, j) =>
    store.dispatch('rows', (rows) => void rows.splice(j, 0, ...rows.splice(i, 1))),
  patchMove: (store, i, j) =>
    applyPatch(store, [{ op: 'move', from: `/rows/${i}`, path: `/rows/${j}` }]),
  sort: (store, i, j, { field }) =>
    store.dispatch('', ({ rows }) => void rows.sort((x, y) => x[field] - y[field])),
  filter: (store, i) => store.dispatch('rows', (rows) => rows.filter((_, at) => at % 3 !== i % 3)),
  reverseAndEdit: (store, i, j, { field, value }) =>
    store.dispatch('rows', (rows) => void (rows.reverse()[i][field] = value)),
  editAll: (store, i, j, { value }) =>
    store.dispatch('rows', (rows) => rows.forEach((row) => void (row.a = row.b = value))),
};

/** These leave only the rows' `id` to tell them by. */
const COPYING = {
  spread: (store, i, j, { field, value }) =>
    store.dispatch('rows', (rows) =>
      rows.map((row, at) => (at === i ? { ...row, [field]: value } : row)),
    ),
  reverseCopy: (store, i, j, { field, value }, row) => {
    const rows = clone(store.get('rows')).reverse();
    rows[i][field] = value;
    if (j % 2) rows.unshift(row());
    store.set('rows', rows);
  },
};

const programOf = (writers) => {
  const write = fc.record({
    kind: fc.constantFrom('set', 'set', ...Object.keys(writers)),
    i: fc.nat(20),
    j: fc.nat(20),
    field: fc.constantFrom(...FIELDS),
    value: fc.nat(2),
  });
  const commit = fc.record({
    recorded: fc.boolean(),
    writes: fc.array(write, { minLength: 1, maxLength: 2 }),
  });
  return fc.array(fc.oneof(commit, commit, fc.constantFrom('undo', 'undo', 'redo')), {
    minLength: 10,
    maxLength: 30,
  });
};

const byName = (rows) => new Map(rows.map((row) => [row.name, row]));
const namesIn = (rows, keep) => rows.map(({ name }) => name).filter(keep);

/** What an undo or a redo has to do, if it succeeds, to take back the way from `before` to `after`. */
function expectTakenBack({ before, after, moves }, found, result) {
  const [old, made, present] = [before, after, found].map(byName);
  const expected = new Map(clone([...present]));
  for (const name of made.keys()) if (!old.has(name)) ok(expected.delete(name));
  for (const [name, row] of old) {
    if (!made.has(name)) expected.set(name, row);
    else {
      for (const field of FIELDS.filter((one) => row[one] !== made.get(name)[one])) {
        deepStrictEqual(present.get(name)[field], made.get(name)[field]);
        expected.get(name)[field] = row[field];
      }
    }
  }
  deepStrictEqual(byName(result), expected);
  deepStrictEqual(result.length, expected.size);
  const stayed = (name) => present.has(name) && expected.has(name);
  if (!moves) deepStrictEqual(namesIn(result, stayed), namesIn(found, stayed));
  if (JSON.stringify(found) === JSON.stringify(after) && !moves) {
    deepStrictEqual(namesIn(result, stayed), namesIn(before, stayed));
  }
}

/** Whether a row that the step needs has gone, or a field that it set has another value. */
function hasCause({ before, after }, found) {
  const [old, present] = [before, found].map(byName);
  return after.some((row) => {
    if (!old.has(row.name)) return !present.has(row.name);
    const changed = FIELDS.filter((field) => old.get(row.name)[field] !== row[field]);
    return changed.some((field) => present.get(row.name)?.[field] !== row[field]);
  });
}

function run(program, writers, hasIds, onConflict, counts) {
  let next = 0;
  const row = () => ({ ...(hasIds && { id: next }), name: next++, a: next % 2, b: 0 });
  const store = createStore({ rows: Array.from({ length: 6 }, row), marks: {} }, { freeze: true });
  const history = createHistory(store, { onConflict });
  const mirror = createStore(store.get());
  let document = clone(store.get());
  onPatch(store, (patch, inverse) => {
    const result = reference.applyPatch(clone(document), clone(patch), true).newDocument;
    deepStrictEqual(
      reference.applyPatch(clone(result), clone(inverse), true).newDocument,
      document,
    );
    document = result;
    applyPatch(mirror, patch);
  });

  const stacks = { undo: [], redo: [] };
  for (const action of program) {
    const before = store.get('rows');
    if (typeof action === 'string') {
      const stack = stacks[action];
      const marks = store.get('marks');
      const expectCause = (step) => {
        ok(step.isTangled || hasCause(step, before), 'a conflict with no cause');
        counts.conflicts++;
      };
      let moved;
      try {
        moved = history[action]();
      } catch (error) {
        if (error.code !== 'HISTORY_CONFLICT' || onConflict === 'skip') throw error;
        ok(store.get('rows') === before);
        return expectCause(stack.pop());
      }
      const at = stack.findIndex(({ mark }) => marks[mark] !== store.get(['marks', mark]));
      const dropped = stack.splice(at + 1);
      ok(moved === at >= 0 && (onConflict === 'skip' || !dropped.length));
      dropped.forEach(expectCause);
      const step = stack.pop();
      if (!step) {
        ok(store.get('rows') === before);
        continue;
      }
      expectTakenBack(step, before, store.get('rows'));
      stacks[action === 'undo' ? 'redo' : 'undo'].push({
        ...step,
        before,
        after: store.get('rows'),
      });
      counts.moves++;
    } else {
      const write = (plan) => {
        const length = store.get('rows.length');
        if (length) writers[plan.kind](store, plan.i % length, plan.j % length, plan, row);
        else store.insert('rows.0', row());
      };
      const kinds = action.writes.map(({ kind }) => kind);
      // Each recorded batch leaves a mark, which shows what step an undo or a redo took.
      const mark = next++;
      store.batch(
        () => {
          action.writes.forEach(write);
          if (action.recorded) store.set(['marks', mark], true);
        },
        { meta: { history: action.recorded } },
      );
      if (action.recorded) {
        const moves = kinds.some((kind) => /drag|Move|sort|reverse/.test(kind));
        // Such a batch may have edited a field, moved its row, and put the field back.
        const isTangled = kinds.length > 1;
        stacks.undo.push({ before, after: store.get('rows'), moves, isTangled, mark });
        stacks.redo = [];
      }
    }
    deepStrictEqual([mirror.get(), document], [store.get(), store.get()]);
  }
}

it.each([
  ['by the record alone', 'throw', EXACT, false],
  ['by the record alone', 'skip', EXACT, false],
  ['through copies, by their ids', 'skip', { ...EXACT, ...COPYING }, true],
])(
  'undo and redo change only what was recorded, on its rows: %s, %s',
  (_, onConflict, writers, hasIds) => {
    const counts = { moves: 0, conflicts: 0 };
    fc.assert(
      fc.property(programOf(writers), (program) =>
        run(program, writers, hasIds, onConflict, counts),
      ),
      fuzzing(150),
    );
    expect(counts.moves).toBeGreaterThan(scaled(150));
    expect(counts.conflicts).toBeGreaterThan(scaled(10));
  },
);

it('with no unrecorded write, any walk through the steps meets the very orders that were there', () => {
  const writers = { ...EXACT, ...COPYING };
  fc.assert(
    fc.property(programOf(writers), (program) => {
      let next = 0;
      const row = () => ({ id: next++, a: next % 2, b: 0 });
      const store = createStore({ rows: Array.from({ length: 12 }, row) });
      const { undo, redo } = createHistory(store);
      const commits = program.filter((action) => action.writes);
      commits.forEach(({ writes }, at) => {
        const write = (plan) => {
          const length = store.get('rows.length');
          if (length) writers[plan.kind](store, plan.i % length, plan.j % length, plan, row);
        };
        store.batch(() => writes.forEach(write), { meta: { group: at >> 2 } });
      });
      const last = store.get();
      while (undo());
      deepStrictEqual(store.get(), store.initial);
      while (redo());
      deepStrictEqual(store.get(), last);
    }),
    fuzzing(100),
  );
});
