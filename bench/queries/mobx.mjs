import { autorun, configure, observable } from 'mobx';

configure({ enforceActions: 'never' });

const VIEWS = {
  ids: (cards) => [...cards.keys()],
  sum(cards) {
    let sum = 0;
    for (const card of cards.values()) sum += card.points;
    return sum;
  },
  top(cards, filter) {
    const text = filter.get();
    // Each rank is read once, since every read of an observable is tracked.
    const ranked = [];
    for (const [id, card] of cards) if (card.title.includes(text)) ranked.push([card.rank, id]);
    ranked.sort((a, b) => a[0] - b[0]);
    return ranked.slice(0, 50).map(([, id]) => id);
  },
};

export function load(initial, text) {
  const cards = observable.map(initial);
  const filter = observable.box(text);
  let stop;
  return {
    watch(view, listener) {
      stop = autorun(() => listener(VIEWS[view](cards, filter)));
    },
    unwatch: () => stop?.(),
    set: (id, field, value) => (cards.get(id)[field] = value),
    add: (card) => cards.set(card.id, card),
    remove: (id) => cards.delete(id),
    setFilter: (text) => filter.set(text),
  };
}
