import { computed, type Store } from 'espalier';
import { query } from 'espalier/query';
import { PRIORITIES, type Card, type Column } from './card';
import type { Sort, State } from './state';

const SORT_KEYS: Record<Sort, (card: Card) => number | string> = {
  manual: (card) => card.rank,
  priority: (card) => PRIORITIES.indexOf(card.priority),
  points: (card) => -card.points,
  title: (card) => card.title.toLowerCase(),
};

/** All that the page derives from the cards. An edit costs each query only the edited card. */
export function createQueries(store: Store<State>) {
  const all = query(store, 'cards');
  const sought = computed(store, (get) => get('view.filter').trim().toLowerCase());
  const matching = all.where(
    (card, get, id) => card.title.toLowerCase().includes(get(sought)) || id === get('view.editing'),
  );
  const allByColumn = all.groupBy((card) => card.column);
  const matchingByColumn = matching.groupBy((card) => card.column);

  function queriesOf(column: Column) {
    const cards = matchingByColumn.group(column);
    // The id settles a tie, since the order of an object's keys differs between browsers in a room.
    return {
      /** The ids that pass the filter, in the chosen order. */
      shown: cards.orderBy((card, get, id) => [SORT_KEYS[get('view.sort')](card), card.rank, id]),
      /** Every id, by rank. Only a move or an addition reads it, so typing costs it nothing. */
      ranked: allByColumn.group(column).orderBy((card, _get, id) => [card.rank, id]),
      count: cards.count(),
      points: cards.sum((card) => card.points),
    };
  }

  return {
    columns: {
      todo: queriesOf('todo'),
      doing: queriesOf('doing'),
      review: queriesOf('review'),
      done: queriesOf('done'),
    },
    totals: {
      cards: all.count(),
      matching: matching.count(),
      points: matching.sum((card) => card.points),
    },
  };
}

export type Queries = ReturnType<typeof createQueries>;
