import { createStore } from '../../dist/index.mjs';
import { query } from '../../dist/query.mjs';

const VIEWS = {
  ids: (cards) => cards,
  sum: (cards) => cards.sum((card) => card.points),
  top: (cards) =>
    cards
      .where((card, get) => card.title.includes(get('filter')))
      .orderBy((card) => card.rank)
      .slice(0, 50),
};

export function load(cards, filter) {
  const store = createStore({ cards, filter });
  let stop;
  return {
    watch(view, listener) {
      stop = VIEWS[view](query(store, 'cards')).subscribe(listener);
    },
    unwatch: () => stop?.(),
    set: (id, field, value) => store.set(['cards', id, field], value),
    add: (card) => store.set(['cards', card.id], card),
    remove: (id) => store.unset(['cards', id]),
    setFilter: (text) => store.set('filter', text),
  };
}
