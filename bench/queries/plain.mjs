export const VIEWS = {
  ids: (cards) => Object.keys(cards),
  sum: (cards) => Object.values(cards).reduce((sum, card) => sum + card.points, 0),
  top: (cards, filter) =>
    Object.values(cards)
      .filter((card) => card.title.includes(filter))
      .sort((a, b) => a.rank - b.rank)
      .slice(0, 50)
      .map((card) => card.id),
};

export function load(cards, filter) {
  let show;
  return {
    watch(view, listener) {
      show = (text) => listener(VIEWS[view](cards, text));
      show(filter);
    },
    unwatch() {},
    setFilter: (text) => show(text),
  };
}
