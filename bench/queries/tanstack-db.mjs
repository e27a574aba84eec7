import { BTreeIndex, createCollection, createLiveQueryCollection, like, sum } from '@tanstack/db';

const idsOf = (live) => live.toArray.map((card) => card.id);

const VIEWS = {
  ids: { build: (from) => from.select(({ card }) => ({ id: card.id })), read: idsOf },
  sum: {
    build: (from) => from.select(({ card }) => ({ points: sum(card.points) })),
    read: (live) => live.toArray[0].points,
  },
  top: {
    build: (from, text) =>
      from
        .where(({ card }) => like(card.title, `%${text}%`))
        .orderBy(({ card }) => card.rank)
        .limit(50)
        .select(({ card }) => ({ id: card.id })),
    read: idsOf,
  },
};

export function load(initial, filter) {
  // Writes go in as a sync would send them, which spares them the optimistic transaction.
  let sync;
  function write(...messages) {
    sync.begin();
    for (const message of messages) sync.write(message);
    sync.commit();
  }
  const cards = createCollection({
    getKey: (card) => card.id,
    startSync: true,
    sync: { rowUpdateMode: 'full', sync: (given) => void (sync = given) },
  });
  write(...Object.values(initial).map((value) => ({ type: 'insert', value })));
  sync.markReady();

  let index;
  let live;
  let subscription;
  let watched;

  function close() {
    subscription?.unsubscribe();
    live?.cleanup();
  }

  /** A live query takes no parameter, so another filter is another query over the same index. */
  function start(text) {
    const { view, listener } = watched;
    const { build, read } = VIEWS[view];
    close();
    live = createLiveQueryCollection({
      query: (q) => build(q.from({ card: cards }), text),
      startSync: true,
    });
    subscription = live.subscribeChanges(() => listener(read(live)), { includeInitialState: true });
  }

  return {
    watch(view, listener) {
      watched = { view, listener };
      if (view === 'top') index = cards.createIndex((card) => card.rank, { indexType: BTreeIndex });
      start(filter);
    },
    unwatch() {
      close();
      if (index) cards.removeIndex(index);
    },
    set: (id, field, value) => write({ type: 'update', value: { ...initial[id], [field]: value } }),
    add: (value) => write({ type: 'insert', value }),
    remove: (key) => write({ type: 'delete', key }),
    setFilter: start,
  };
}
