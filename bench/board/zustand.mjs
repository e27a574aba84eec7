// As much of the same board as an edit runs, on zustand.

import { createJSONStorage, persist } from 'zustand/middleware';
import { createStore } from 'zustand/vanilla';
import { shallow } from 'zustand/vanilla/shallow';
import { loadState } from './load.mjs';

const { Card, COLUMNS } = await loadState('card');
const UNDO_LIMIT = 100;

/** A step keeps one card, so the history holds no old copies of the board. */
const boardOf = (cards) => (set, get) => ({
  cards,
  filter: '',
  sort: 'manual',
  past: [],
  future: [],

  editCard(id, field, value, group) {
    const { cards, past, future } = get();
    const card = { ...cards[id], [field]: value };
    Card.parse(card);
    const joins = group !== undefined && past.at(-1)?.group === group;
    set({
      cards: { ...cards, [id]: card },
      past: joins ? past : [...past.slice(1 - UNDO_LIMIT), { id, card: cards[id], group }],
      future: future.length ? [] : future,
    });
  },

  undo() {
    const { cards, past, future } = get();
    const { id, card } = past.at(-1);
    set({
      cards: { ...cards, [id]: card },
      past: past.slice(0, -1),
      future: [...future, { id, card: cards[id] }],
    });
  },
});

const COMPARE = {
  manual: (a, b) => a.card.rank - b.card.rank,
  points: (a, b) => b.card.points - a.card.points || a.card.rank - b.card.rank,
};

/** Every column and total, in one pass over the cards. */
function derive({ cards, filter, sort }) {
  const sought = filter.trim().toLowerCase();
  const columns = Object.fromEntries(COLUMNS.map((column) => [column, { rows: [], points: 0 }]));
  const totals = { cards: 0, matching: 0, points: 0 };
  for (const id of Object.keys(cards)) {
    const card = cards[id];
    totals.cards++;
    if (sought && !card.title.toLowerCase().includes(sought)) continue;
    totals.matching++;
    totals.points += card.points;
    columns[card.column].points += card.points;
    columns[card.column].rows.push({ id, card });
  }
  for (const column of COLUMNS) columns[column].rows.sort(COMPARE[sort]);
  return { columns, totals };
}

/** `derive`, run once for all selectors, and only when something that it reads has changed. */
function memoisedDerive() {
  let last, result;
  return (state) => {
    if (state.cards !== last?.cards || state.filter !== last.filter || state.sort !== last.sort) {
      [last, result] = [state, derive(state)];
    }
    return result;
  };
}

/** With no `storage`, nothing is saved. */
export function create({ cards, storage, windowSize }) {
  const saved = (board) =>
    persist(board, {
      name: 'board',
      storage: createJSONStorage(() => storage),
      partialize: ({ cards }) => ({ cards }),
    });
  const store = createStore(storage ? saved(boardOf(cards)) : boardOf(cards));
  const derived = memoisedDerive();

  const screen = { totals: {}, columns: {}, cards: {} };
  /** What `useStore` does with a selector or, given `shallow`, with `useShallow` of one. */
  function show(selector, part, name, equal = Object.is) {
    part[name] = selector(store.getState());
    store.subscribe((state) => {
      const value = selector(state);
      if (!equal(part[name], value)) part[name] = value;
    });
  }
  const status = ({ past, future }) => ({ canUndo: past.length > 0, canRedo: future.length > 0 });
  show(status, screen, 'history', shallow);
  show((state) => derived(state).totals, screen, 'totals', shallow);
  for (const column of COLUMNS) {
    const lane = (screen.columns[column] = {});
    const of = (state) => derived(state).columns[column];
    const inSight = (state) => of(state).rows.slice(0, windowSize);
    show((state) => of(state).rows.length, lane, 'count');
    show((state) => of(state).points, lane, 'points');
    show((state) => inSight(state).map(({ id }) => id), lane, 'ids', shallow);
    for (const id of lane.ids) show((state) => state.cards[id], screen.cards, id);
  }

  return {
    screen,
    edit: store.getState().editCard,
    undo: store.getState().undo,
    setView: (filter, sort) => store.setState({ filter, sort }),
  };
}
