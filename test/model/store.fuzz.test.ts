import { deepStrictEqual } from 'node:assert';
import { isDeepStrictEqual } from 'node:util';
import { computed, createStore } from 'espalier';
import { createStore as createCoreStore } from 'espalier/core';
import { createHistory } from 'espalier/history';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { fuzzing, scaled } from '../fuzzing';
import { createNaiveStore } from './naive-store';
import { initialState, program, runProgram } from './programs';

const INVERSE = { add: 'remove', remove: 'add', replace: 'replace' };

const withComputed = (store) => ({ ...store, computed: (compute) => computed(store, compute) });

/** Applies one change as JSON Patch would, checking its `op` and `before` on the way. */
function applyChange(state, { op, path, before, after }) {
  const holder = { root: structuredClone(state) };
  // Two paths may hold one object, which a structured clone preserves.
  const keys = ['root', ...path];
  const key = keys.pop();
  const parent = keys.reduce(
    (above, next) =>
      (above[next] = Array.isArray(above[next]) ? [...above[next]] : { ...above[next] }),
    holder,
  );
  if (op !== 'add') deepStrictEqual([key in parent, parent[key]], [true, before]);
  else if (!Array.isArray(parent)) deepStrictEqual(key in parent, false);

  if (op === 'replace') parent[key] = after;
  else if (Array.isArray(parent)) parent.splice(key, ...(op === 'add' ? [0, after] : [1]));
  else if (op === 'add') parent[key] = after;
  else delete parent[key];
  return holder.root;
}

it('random programs see what they would see on a store that deep-copies on every write', () => {
  let heard = 0;
  fc.assert(
    fc.property(program, fc.boolean(), fc.boolean(), (steps, observed, freeze) => {
      const states = [];
      const naive = createNaiveStore(initialState(), { onState: (state) => states.push(state) });
      const expected = runProgram(naive, steps);

      const snapshots = [];
      const keep = (value) => snapshots.push([value, structuredClone(value)]);
      const store = createStore(initialState(), { freeze });
      keep(store.initial);
      const commits = [];
      if (observed) {
        store.onCommit(({ changes }) => {
          keep(changes);
          commits.push(changes);
        });
      }

      deepStrictEqual(runProgram(withComputed(store), steps, { keep }), expected);
      for (const [snapshot, copy] of snapshots) deepStrictEqual(snapshot, copy);
      heard += expected.filter(([kind]) => kind === 'heard').length;
      if (!observed) return;

      let state = initialState();
      deepStrictEqual(
        commits.map((changes) => (state = changes.reduce(applyChange, state))),
        states,
      );
      for (const { op, path, before, after } of commits.flat().reverse()) {
        state = applyChange(state, { op: INVERSE[op], path, before: after, after: before });
      }
      deepStrictEqual(state, initialState());
    }),
    fuzzing(1500),
  );
  expect(heard).toBeGreaterThan(scaled(1500));
});

/** The steps that need no more than a core store has. */
const onlyCore = (steps) =>
  steps
    .filter((step) => !['dispatch', 'connect', 'subscribers'].includes(step.do))
    .map((step) => ({
      ...step,
      ...(step.steps && { steps: onlyCore(step.steps) }),
      ...(step.reactions && { reactions: onlyCore(step.reactions) }),
    }));

it('they see the same on a core store, whose snapshots never change', () => {
  let heard = 0;
  fc.assert(
    fc.property(program.map(onlyCore), fc.boolean(), (steps, freeze) => {
      const expected = runProgram(createNaiveStore(initialState(), { onState() {} }), steps);
      const snapshots = [];
      const keep = (value) => snapshots.push([value, structuredClone(value)]);
      const store = createCoreStore(initialState(), { freeze });
      deepStrictEqual(runProgram(withComputed(store), steps, { keep }), expected);
      for (const [snapshot, copy] of snapshots) deepStrictEqual(snapshot, copy);
      heard += expected.filter(([kind]) => kind === 'heard').length;
    }),
    fuzzing(1500),
  );
  expect(heard).toBeGreaterThan(scaled(1000));
});

it('any program is undone to its start and redone, through the states that it went through', () => {
  const distinct = (states) =>
    states.filter((one, at) => !at || !isDeepStrictEqual(one, states[at - 1]));
  let undone = 0;
  fc.assert(
    fc.property(program, fc.boolean(), (steps, freeze) => {
      const states = [initialState()];
      const naive = createNaiveStore(initialState(), { onState: (state) => states.push(state) });
      const expected = runProgram(naive, steps);
      const store = createStore(initialState(), { freeze });
      const { undo, redo } = createHistory(store, { limit: Infinity });
      deepStrictEqual(runProgram(withComputed(store), steps), expected);

      // The program's listeners would write, and so drop the steps to redo.
      store.unsubscribeAll();
      let heard;
      computed(store, (get) => get('')).subscribe((state) => (heard = state));
      const walk = (move) => {
        const visited = [heard];
        while (move()) visited.push(heard);
        undone += visited.length - 1;
        return distinct(visited);
      };
      deepStrictEqual(walk(undo), distinct(states).reverse());
      deepStrictEqual(walk(redo), distinct(states));
    }),
    fuzzing(700),
  );
  expect(undone).toBeGreaterThan(scaled(700));
});
