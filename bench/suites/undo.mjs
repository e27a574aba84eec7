import { scattered, time } from '../time.mjs';

export const TITLE = 'Undo and patches';
export const NAMES = { immer: 'immer', mutative: 'mutative' };

const TITLES = {
  edit: 'An updater at the root, with history and patches',
  undo: 'Undoing that updater',
  insert: 'A patch that inserts a row in the middle, and one that removes it',
};

const workload = (kind, rows, more) => ({
  id: `history-${kind}-${rows}`,
  title: `${TITLES[kind]}, ${rows.toLocaleString('en')} rows`,
  kind,
  rows,
  others: ['immer', 'mutative'],
  ...more,
});

export const WORKLOADS = [
  ...['edit', 'undo'].flatMap((kind) => [
    workload(kind, 1000),
    workload(kind, 100_000, { growth: { from: `history-${kind}-1000`, limit: 3 } }),
  ]),
  workload('insert', 100_000),
];

/** How many steps each history keeps. */
const LIMIT = 100;

/** A history for a library that gives patches: a stack of the inverse ones. */
function withPatches(state, hear, produce, applyPatches) {
  const steps = [];
  return {
    update(updater) {
      const [next, patch, inverse] = produce(state, updater);
      state = next;
      if (steps.push(inverse) > LIMIT) steps.shift();
      hear(patch);
    },
    undo() {
      const inverse = steps.pop();
      state = applyPatches(state, inverse);
      hear(inverse);
    },
    apply: (op, at, value) => (state = applyPatches(state, [{ op, path: ['rows', at], value }])),
    rows: () => state.rows,
  };
}

/** Each takes the state and, unless it is only to apply patches, what hears of them. */
const CONTENDERS = {
  async espalier(state, hear) {
    const { createStore } = await import('../../dist/index.mjs');
    const { createHistory } = await import('../../dist/history.mjs');
    const { applyPatch, onPatch } = await import('../../dist/patch.mjs');
    const store = createStore(state);
    if (hear) onPatch(store, hear);
    return {
      update: (updater) => store.dispatch('', updater),
      undo: hear && createHistory(store, { limit: LIMIT }).undo,
      apply: (op, at, value) => applyPatch(store, [{ op, path: `/rows/${at}`, value }]),
      rows: () => store.get('rows'),
    };
  },

  async immer(state, hear) {
    const { applyPatches, enablePatches, produceWithPatches, setAutoFreeze } =
      await import('immer');
    enablePatches();
    setAutoFreeze(false);
    return withPatches(state, hear, produceWithPatches, applyPatches);
  },

  async mutative(state, hear) {
    const { apply, create } = await import('mutative');
    const produce = (base, updater) => create(base, updater, { enablePatches: true });
    return withPatches(state, hear, produce, apply);
  },
};

/** Only the undos are timed. The edits before each run of them are made off the clock. */
function timeUndos(edit, undo, run) {
  const { figure } = time(
    () => {
      for (let left = run; left--;) undo();
    },
    () => {
      for (let left = run; left--;) edit();
    },
  );
  return figure / run;
}

export async function measure(name, { kind, rows }) {
  const state = { rows: Array.from({ length: rows }, (_, id) => ({ id, points: -1 })) };
  const expect = (isRight, fault) => {
    if (!isRight) throw new Error(`${name} ${fault}`);
  };

  if (kind === 'insert') {
    const app = await CONTENDERS[name](state);
    const middle = rows / 2;
    const insert = () => app.apply('add', middle, { id: -1, points: 0 });
    const { figure } = time(() => (insert(), app.apply('remove', middle)));
    insert();
    const ids = app.rows().map(({ id }) => id);
    expect(
      ids.length === rows + 1 && ids[middle] === -1 && ids[middle + 1] === middle,
      'lost a row',
    );
    return figure;
  }

  let heard = 0;
  let edits = 0;
  const app = await CONTENDERS[name](state, (patch) => void (heard += patch.length));
  const order = scattered(rows);
  function edit() {
    const step = edits++;
    app.update((draft) => void (draft.rows[order[step % rows]].points = step));
  }

  if (kind === 'undo') {
    const figure = timeUndos(edit, app.undo, 20);
    expect(heard === edits * 2, 'missed a patch');
    expect(
      app.rows().every(({ points }) => points === -1),
      'missed an undo',
    );
    return figure;
  }
  // An updater runs through much code, which one warm-up does not always get compiled.
  time(edit);
  const { figure } = time(edit);
  expect(heard === edits, 'missed a patch');
  expect(app.rows()[order[(edits - 1) % rows]].points === edits - 1, 'lost an edit');
  return figure;
}
