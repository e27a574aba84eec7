import assert from 'node:assert/strict';
import { scattered, time } from '../time.mjs';

export const TITLE = 'Updaters';
export const NAMES = { immer: 'immer', mutative: 'mutative', valtio: 'valtio' };

const DRAFTS = ['immer', 'mutative'];
/** The rows that are edited, so that every size of state has the same working set. */
const EDITED = 500;

const atRoot = (rows, more) => ({
  id: `updater-${rows}`,
  title: `At the root: one of ${rows.toLocaleString('en')} keyed rows, and a counter`,
  rows,
  others: [],
  ...more,
});

const onArray = (operation, title = `\`${operation}\``) => ({
  id: `array-${operation}`,
  title: `100,000 items: ${title}`,
  operation,
  rows: 100_000,
  others: DRAFTS,
  target: 1,
});

export const WORKLOADS = [
  atRoot(1000),
  atRoot(10_000, {
    others: [...DRAFTS, 'valtio'],
    against: { only: DRAFTS, also: ['valtio'] },
    target: 500,
  }),
  atRoot(10_000, {
    id: 'updater-assignment',
    title: 'The same, beside a plain assignment',
    against: { id: 'updater-10000', only: ['valtio'] },
    target: 0.2,
  }),
  atRoot(100_000, { growth: { from: 'updater-1000', limit: 3 } }),
  onArray('push'),
  onArray('shift'),
  onArray('find', '`find` and edit'),
  onArray('filter'),
  onArray('sort'),
  onArray('forEach', 'edit every item'),
];

/** A state that `produce` makes anew at each update. */
function immutable(produce, state) {
  return { update: (updater) => void (state = produce(state, updater)), get: () => state };
}

const CONTENDERS = {
  async espalier(initial) {
    const store = (await import('../../dist/index.mjs')).createStore(initial);
    return { update: (updater) => store.dispatch('', updater), get: store.get };
  },
  async immer(initial) {
    const { produce, setAutoFreeze } = await import('immer');
    setAutoFreeze(false);
    return immutable(produce, initial);
  },
  mutative: async (initial) => immutable((await import('mutative')).create, initial),
  async valtio(initial) {
    const { proxy, snapshot } = await import('valtio/vanilla');
    const state = proxy(initial);
    return { update: (updater) => updater(state), get: () => snapshot(state) };
  },
};

const makeRow = (id, rank = 0) => ({ id, label: `Row ${id}`, rank, value: 0 });

function keyedCase(size) {
  const ids = Array.from({ length: size }, (_, at) => `row-${at}`);
  const edited = Array.from(scattered(size).slice(0, EDITED), (at) => ids[at]);
  return {
    create: () => ({ rows: Object.fromEntries(ids.map((id) => [id, makeRow(id)])), count: 0 }),
    updaterFor: (step) => (state) => {
      state.rows[edited[step % EDITED]].value = step + 1;
      state.count++;
    },
  };
}

function arrayCase(size, operation) {
  const order = scattered(size);
  const updaters = {
    push: (state, step) => void state.rows.push(makeRow(size + step)),
    shift: (state) => void state.rows.shift(),
    find: (state) => void state.rows.find(({ id }) => id === size / 2).value++,
    filter: (state, step) => void (state.rows = state.rows.filter(({ id }) => id !== order[step])),
    sort(state, step) {
      state.rows.sort(step % 2 ? (a, b) => a.id - b.id : (a, b) => a.rank - b.rank);
    },
    forEach: (state) => state.rows.forEach((row) => row.value++),
  };
  return {
    create: () => ({ rows: Array.from(order, (rank, id) => makeRow(id, rank)) }),
    updaterFor: (step) => (state) => updaters[operation](state, step),
  };
}

export async function measure(name, { rows, operation }) {
  const { create, updaterFor } = operation ? arrayCase(rows, operation) : keyedCase(rows);
  const { update, get } = await CONTENDERS[name](create());
  // The first updates copy and count the keys once, which would use up the time for warming up.
  const first = operation ? 0 : 2;
  for (let step = 0; step < first; step++) update(updaterFor(step));
  const { figure, steps } = time((step) => update(updaterFor(first + step)));

  const expected = create();
  for (let step = 0; step < first + steps; step++) updaterFor(step)(expected);
  assert.ok(Object.keys(expected.rows).length > 0, 'the rows ran out');
  assert.ok(JSON.stringify(get()) === JSON.stringify(expected), 'the state is wrong');
  return figure;
}
