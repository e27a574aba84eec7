import { scattered, time } from '../time.mjs';

export const TITLE = 'Rules';
export const NAMES = { tanstack: 'TanStack DB', tinybase: 'TinyBase' };
// Its own schema checks the type of the one cell, where the others run zod on the whole card.
export const REFERENCES = ['tinybase'];

const edit = (rows, more) => ({
  id: `rule-${rows}`,
  title: `One edit with a zod rule on each card, ${rows.toLocaleString('en')} cards`,
  rows,
  others: ['tanstack', 'tinybase'],
  ...more,
});

export const WORKLOADS = [edit(1000), edit(100_000, { growth: { from: 'rule-1000', limit: 3 } })];

async function cardSchema() {
  const { z } = await import('zod');
  return z.object({ id: z.string(), title: z.string().max(100), points: z.number() });
}

const byId = (cards) => Object.fromEntries(cards.map((card) => [card.id, card]));

/** Each takes the cards, and gives the means to write and read the points of one. */
const CONTENDERS = {
  async espalier(cards) {
    const { createStore } = await import('../../dist/index.mjs');
    const { validate } = await import('../../dist/validate.mjs');
    const store = createStore({ cards: byId(cards) });
    validate(store, { 'cards.*': await cardSchema() });
    return {
      write: (id, points) => store.set(['cards', id, 'points'], points),
      read: (id) => store.get(['cards', id, 'points']),
    };
  },

  async tanstack(cards) {
    const { createCollection, localOnlyCollectionOptions } = await import('@tanstack/db');
    const schema = await cardSchema();
    const collection = createCollection(
      localOnlyCollectionOptions({ getKey: (card) => card.id, schema, initialData: cards }),
    );
    await collection.preload();
    return {
      write: (id, points) => collection.update(id, (card) => void (card.points = points)),
      read: (id) => collection.get(id).points,
      // Each update is a transaction, and those still open would slow the next.
      settle: (transaction) => transaction.isPersisted.promise,
    };
  },

  async tinybase(cards) {
    const { createStore } = await import('tinybase/store');
    const cells = { id: { type: 'string' }, title: { type: 'string' }, points: { type: 'number' } };
    const store = createStore().setTablesSchema({ cards: cells }).setTable('cards', byId(cards));
    return {
      write: (id, points) => store.setCell('cards', id, 'points', points),
      read: (id) => store.getCell('cards', id, 'points'),
    };
  },
};

/** As `time`, for steps that have to be awaited. */
async function timeAwaited(step) {
  let steps = 0;
  async function runFor(ms) {
    const [first, start] = [steps, performance.now()];
    while (performance.now() - start < ms) await step(steps++);
    return ((performance.now() - start) * 1e6) / (steps - first);
  }
  await runFor(200);
  return { figure: await runFor(300), steps };
}

export async function measure(name, { rows }) {
  const ids = Array.from({ length: rows }, (_, at) => `c${at}`);
  const cards = ids.map((id) => ({ id, title: `Card ${id}`, points: -1 }));
  const { write, read, settle } = await CONTENDERS[name](cards);
  const order = scattered(rows);
  const idAt = (step) => ids[order[step % rows]];
  const edit = (step) => write(idAt(step), step);

  const { figure, steps } = settle ? await timeAwaited((step) => settle(edit(step))) : time(edit);

  const last = idAt(steps - 1);
  if (read(last) !== steps - 1) throw new Error(`${name} lost an edit`);
  try {
    write(last, 'n/a');
  } catch {
    // TinyBase refuses without throwing, so what is stored is the test.
  }
  if (read(last) === 'n/a') throw new Error(`${name} let a bad value in`);
  return figure;
}
