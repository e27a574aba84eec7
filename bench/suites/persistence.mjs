import assert from 'node:assert/strict';
import { scattered, time } from '../time.mjs';

export const TITLE = 'Persistence';
export const NAMES = { zustand: 'zustand persist' };

const edit = (rows, more) => ({
  id: `save-${rows}`,
  title: `One edit and its save, ${rows.toLocaleString('en')} keyed rows`,
  kind: 'save',
  rows,
  others: ['zustand'],
  ...more,
});
const receive = (rows, more) => ({
  id: `receive-${rows}`,
  title: `Taking in another tab's edit, ${rows.toLocaleString('en')} keyed rows`,
  kind: 'receive',
  rows,
  others: ['zustand'],
  ...more,
});

export const WORKLOADS = [
  edit(1000),
  edit(10_000, { target: 100 }),
  edit(100_000, { growth: { from: 'save-1000', limit: 3 }, repeats: 3 }),
  receive(1000),
  receive(10_000, { target: 100 }),
  receive(100_000, { growth: { from: 'receive-1000', limit: 3 }, others: [], repeats: 3 }),
  {
    id: 'stall',
    title: 'The longest save, compaction included, 100,000 rows',
    kind: 'stall',
    rows: 100_000,
    others: [],
    repeats: 3,
  },
  {
    id: 'stall-10000',
    title: 'The longest save, compaction included, 10,000 rows',
    kind: 'stall',
    rows: 10_000,
    others: [],
  },
  { id: 'load', title: 'Loading 10,000 rows', kind: 'load', rows: 10_000, others: ['zustand'] },
  {
    id: 'load-edited',
    title: 'Loading 10,000 rows, with the log at its longest',
    kind: 'load',
    rows: 10_000,
    isEdited: true,
    target: 0.5,
    others: [],
    against: { id: 'load', only: ['zustand'] },
  },
  {
    id: 'stored-size',
    title: 'The most that 10,000 edited rows take in the storage',
    kind: 'size',
    rows: 10_000,
    unit: 'bytes',
    limit: 2 * JSON.stringify(makeRows(10_000)).length,
    others: ['zustand'],
  },
];

function makeRows(count) {
  const row = (n) => [`r${n}`, { id: `r${n}`, title: `Row number ${n}`, done: false, value: 0 }];
  return Object.fromEntries(Array.from({ length: count }, (_, n) => row(n)));
}

/** In memory, so that the figures are the libraries' own work and not a disk's. */
function mapStorage(items = new Map()) {
  return {
    items,
    getItem: (key) => items.get(key) ?? null,
    setItem: (key, text) => void items.set(key, text),
    removeItem: (key) => void items.delete(key),
  };
}

const CONTENDERS = {
  async espalier() {
    const { createStore } = await import('../../dist/index.mjs');
    const { persist } = await import('../../dist/persist.mjs');
    return (storage) => {
      const store = createStore({ rows: {} });
      let changed;
      // What a browser's `storage` event does, as the storages that come with espalier pass it on.
      const extras = { watch: (listener) => ((changed = listener), () => {}) };
      const { flush, stop } = persist(store, {
        key: 'app',
        storage: { ...storage, [Symbol.for('espalier.storage')]: extras },
        onError: assert.fail,
      });
      return {
        fill: (rows) => (store.set('rows', rows), stop()),
        edit: (key, value) => (store.set(['rows', key, 'value'], value), flush()),
        hear: (key, isRemoved) => changed(key, isRemoved),
        rows: () => store.get('rows'),
        stop,
      };
    };
  },

  async zustand() {
    const { createStore } = await import('zustand/vanilla');
    const { createJSONStorage, persist } = await import('zustand/middleware');
    return (storage) => {
      const options = { name: 'app', storage: createJSONStorage(() => storage) };
      const store = createStore(persist(() => ({ rows: {} }), options));
      return {
        fill: (rows) => store.setState({ rows }),
        edit: (key, value) =>
          store.setState(({ rows }) => ({ rows: { ...rows, [key]: { ...rows[key], value } } })),
        hear: () => store.persist.rehydrate(),
        rows: () => store.getState().rows,
        stop() {},
      };
    };
  },
};

const sizeOf = ({ items }) =>
  [...items].reduce((sum, [key, text]) => sum + key.length + text.length, 0);

export async function measure(name, { kind, rows, isEdited }) {
  const open = await CONTENDERS[name]();
  const storage = mapStorage();
  open(storage).fill(makeRows(rows));

  // Counts the times that all the rows are written, and keeps the changes for the other tab.
  const events = [];
  let rewrites = 0;
  const app = open({
    ...storage,
    setItem(key, text) {
      storage.setItem(key, text);
      if (text.length > rows * 10) rewrites++;
      if (kind === 'receive') events.push([key, false]);
    },
    removeItem(key) {
      storage.removeItem(key);
      if (kind === 'receive') events.push([key, true]);
    },
  });
  const order = scattered(rows);
  let edits = 0;
  const editNext = () => app.edit(`r${order[edits % rows]}`, ++edits);

  /** Runs `step` for whole rounds of compaction, so that the mean has its true share of them. */
  function inRounds(step, ms) {
    const [start, first] = [performance.now(), edits];
    do for (const before = rewrites; rewrites === before;) step();
    while (performance.now() - start < ms);
    return edits - first;
  }

  function meanOf(timed, untimed = () => {}) {
    let spent = 0;
    function step() {
      untimed();
      const start = performance.now();
      timed();
      spent += performance.now() - start;
    }
    inRounds(step, 700);
    spent = 0;
    const count = inRounds(step, 400);
    return (spent * 1e6) / count;
  }

  let figure = 0;
  let result = () => open(storage).rows();
  if (kind === 'save') figure = meanOf(editNext);
  else if (kind === 'receive') {
    const tab = open(storage);
    figure = meanOf(() => events.splice(0).forEach((event) => tab.hear(...event)), editNext);
    result = tab.rows;
  } else if (kind === 'stall') {
    editNext();
    inRounds(() => {
      const start = performance.now();
      editNext();
      figure = Math.max(figure, (performance.now() - start) * 1e6);
    }, 0);
  } else if (kind === 'size')
    inRounds(() => (editNext(), (figure = Math.max(figure, sizeOf(storage)))), 0);
  else {
    const round = isEdited ? inRounds(editNext, 0) : 0;
    for (let count = 0; count < round - 10; count++) editNext();
    figure = time(() => open(mapStorage(storage.items)).stop()).figure;
  }

  const expected = makeRows(rows);
  for (let at = 0; at < edits; at++) expected[`r${order[at % rows]}`].value = at + 1;
  assert.equal(JSON.stringify(result()), JSON.stringify(expected));
  return figure;
}
