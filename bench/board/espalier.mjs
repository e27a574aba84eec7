// The example's own state code, with the listeners that its components have.

import { loadState } from './load.mjs';

const { COLUMNS, createBoard, saveCards } = await loadState('card', 'board', 'save');

export async function create({ cards, storage, windowSize }) {
  const board = createBoard(cards);
  const { store, history } = board;
  const saving = saveCards(store, storage);
  await saving.ready;

  const screen = { totals: {}, columns: {}, cards: {} };
  const show = (readable, part, name) => readable.subscribe((value) => (part[name] = value));
  show(history.status, screen, 'history');
  show(saving.status, screen, 'saving');
  for (const [name, total] of Object.entries(board.totals)) show(total, screen.totals, name);
  for (const column of COLUMNS) {
    const { shown, count, points } = board.columns[column];
    const lane = (screen.columns[column] = {});
    show(count, lane, 'count');
    show(points, lane, 'points');
    show(shown.slice(0, windowSize), lane, 'ids');
    for (const id of lane.ids) {
      store.subscribe(['cards', id], (card) => (screen.cards[id] = card), { immediate: true });
    }
  }

  return {
    screen,
    edit(id, field, value, group) {
      board.editCard(id, field, value, group);
      // Left alone, thousands of these edits would share one save. A person's each get their own.
      saving.flush();
    },
    undo: history.undo,
    setView: (filter, sort) => store.setAll({ 'view.filter': filter, 'view.sort': sort }),
  };
}
