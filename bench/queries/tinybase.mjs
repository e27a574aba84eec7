import { createIndexes, createMetrics, createStore } from 'tinybase';

export function load(cards, filter) {
  const store = createStore().setTable('cards', cards);
  let built;

  // A card that does not match is in no slice, so it is never sorted.
  const defineTop = (text) =>
    built.setIndexDefinition(
      'top',
      'cards',
      (cell) => (cell('title').includes(text) ? 'shown' : []),
      'rank',
      undefined,
      (a, b) => a - b,
    );

  /** Each starts to listen, and gives the function that reads. */
  const VIEWS = {
    ids(show) {
      store.addRowIdsListener('cards', show);
      return () => store.getRowIds('cards');
    },
    sum(show) {
      built = createMetrics(store).setMetricDefinition('points', 'cards', 'sum', 'points');
      built.addMetricListener('points', show);
      return () => built.getMetric('points');
    },
    top(show) {
      built = createIndexes(store);
      defineTop(filter);
      built.addSliceRowIdsListener('top', 'shown', show);
      return () => built.getSliceRowIds('top', 'shown').slice(0, 50);
    },
  };

  return {
    watch(view, listener) {
      const read = VIEWS[view](() => listener(read()));
      listener(read());
    },
    unwatch: () => built?.destroy(),
    set: (id, field, value) => store.setCell('cards', id, field, value),
    add: (card) => store.setRow('cards', card.id, card),
    remove: (id) => store.delRow('cards', id),
    setFilter: defineTop,
  };
}
