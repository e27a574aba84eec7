// One edit of a card in examples/board, through the example's own state code: its zod rule, its undo
// step, the queries and listeners behind every column, total and card in sight, and a save of that
// edit to a storage in memory. React's rendering, the disk and Yjs are not in the timing. Nor is
// espalier's rewrite of the whole saved board, which at 10,000 cards comes once in some 10,000 edits.

import { deepStrictEqual, throws } from 'node:assert';
import { time } from '../time.mjs';

export const TITLE = 'The board';
export const NAMES = { zustand: 'zustand', 'zustand-unsaved': 'zustand, never saving' };
// The least that zustand could cost, however seldom it saved.
export const REFERENCES = ['zustand-unsaved'];

const WINDOW_SIZE = 12;
const KEYSTROKES_A_TITLE = 20;
const EXTRA_WARM_UP_MS = 1000;

const workload = (id, title, edit, rows, more) => ({
  id,
  title: `${title}, ${rows.toLocaleString('en')} cards`,
  edit,
  rows,
  others: ['zustand'],
  ...more,
});
const points = (id, rows, more) => workload(id, 'A change of points', 'points', rows, more);

const TARGETED = { target: 10, others: Object.keys(NAMES) };

export const WORKLOADS = [
  workload('board-keystroke', 'A keystroke in a title', 'keystroke', 10_000, TARGETED),
  points('board-points-100', 100),
  points('board-points-1000', 1000),
  points('board-points', 10_000, TARGETED),
  points('board-points-100000', 100_000),
];

/** Each gives the card, the field, its value and the undo group of an edit. All go round the cards in sight. */
const EDITS = {
  keystroke(step, ids) {
    const group = Math.floor(step / KEYSTROKES_A_TITLE);
    const title = 'Sharpen the secateurs'.slice(0, 1 + (step % KEYSTROKES_A_TITLE));
    return [ids[group % ids.length], 'title', title, `typing ${group}`];
  },
  // No card starts with 20 points or more, so each of these is a change.
  points(step, ids) {
    const round = Math.floor(step / ids.length);
    return [ids[step % ids.length], 'points', 20 + (round % 80), `typing ${step}`];
  },
};

const byRank = (a, b) => a.rank - b.rank;

function memoryStorage() {
  const items = new Map();
  return {
    getItem: (key) => items.get(key) ?? null,
    setItem: (key, text) => void items.set(key, text),
    removeItem: (key) => void items.delete(key),
  };
}

/** Throws unless the listeners were last given what follows from `cards`, in the order of `compare`. */
function checkScreen(screen, cards, filter, compare) {
  const total = (ids) => ids.reduce((sum, id) => sum + cards[id].points, 0);
  const all = Object.keys(cards);
  const matching = all.filter((id) => cards[id].title.toLowerCase().includes(filter));
  const totals = { cards: all.length, matching: matching.length, points: total(matching) };
  deepStrictEqual(screen.totals, totals);
  for (const [column, lane] of Object.entries(screen.columns)) {
    const ids = matching.filter((id) => cards[id].column === column);
    ids.sort((a, b) => compare(cards[a], cards[b]));
    const inSight = ids.slice(0, WINDOW_SIZE);
    deepStrictEqual(lane, { count: ids.length, points: total(ids), ids: inSight });
  }
  for (const [id, card] of Object.entries(screen.cards)) deepStrictEqual(card, cards[id]);
}

export async function measure(name, { edit, rows }) {
  const { loadState } = await import('../board/load.mjs');
  const { sampleCards } = await loadState('sample');
  const { create } = await import(`../board/${name.replace('-unsaved', '')}.mjs`);
  const storage = name.endsWith('-unsaved') ? undefined : memoryStorage();
  const open = () => create({ cards: sampleCards(rows), storage, windowSize: WINDOW_SIZE });

  const board = await open();
  const ids = Object.keys(board.screen.cards);
  let steps = 0;
  const editNext = () => board.edit(...EDITS[edit](steps++, ids));
  // The first save writes the whole board, which would use up the warm-up of a large one.
  editNext();
  // An edit runs through so much code that the usual warm-up leaves much of it uncompiled.
  for (const end = performance.now() + EXTRA_WARM_UP_MS; performance.now() < end;) editNext();
  const { figure } = time(editNext);

  const expected = sampleCards(rows);
  for (let step = 0; step < steps; step++) {
    const [id, field, value] = EDITS[edit](step, ids);
    expected[id][field] = value;
  }
  checkScreen(board.screen, expected, '', byRank);
  // Opening the largest board again would take longer than all the rest.
  if (storage && rows <= 10_000) checkScreen((await open()).screen, expected, '', byRank);

  throws(() => board.edit(ids[0], 'points', -1));
  board.edit(ids[0], 'title', 'Un', 'last');
  board.edit(ids[0], 'title', 'Undone', 'last');
  board.undo();
  board.setView('the p', 'points');
  checkScreen(board.screen, expected, 'the p', (a, b) => b.points - a.points || a.rank - b.rank);
  return figure;
}
