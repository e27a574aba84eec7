// A contender's `load(cards, filter)` gives `set(id, field, value)`, `add(card)`, `remove(id)`,
// `setFilter(text)`, `watch(view, listener)`, which calls the listener now and on each change, and
// `unwatch()`, which drops all that `watch` built.
import { deepStrictEqual } from 'node:assert';
import { heapUsed, scattered, time } from '../time.mjs';
import { VIEWS } from './plain.mjs';

const EDITED = 500;
/** The first matches half of the cards, and the second another half that overlaps it. */
const FILTERS = ['pear', 'ripe'];
const TITLES = ['ripe pear', 'hard pear', 'ripe plum', 'hard plum'];

function makeCards(rows) {
  const ranks = scattered(rows);
  const cards = {};
  for (let at = 0; at < rows; at++) {
    const id = `c${at}`;
    cards[id] = { id, title: `${TITLES[at % 4]} ${at}`, points: at % 8, rank: ranks[at] };
  }
  return cards;
}

/** For each view, the field that is edited and its value at a step. No two ranks are the same. */
const EDITS = {
  ids: () => ['title', (step) => (Math.floor(step / EDITED) % 2 ? 'new pear' : 'old pear')],
  sum: () => ['points', (step) => 8 + (step % 7)],
  top: (rows) => ['rank', (step) => ((step * 7919) % (rows - 3)) + ((step % EDITED) + 1) / 1024],
};

/** Loads and watches. `check` compares what was last heard with the plain way. */
function open(load, { view, rows }) {
  const app = load(makeCards(rows), FILTERS[0]);
  let heard;
  app.watch(view, (value) => (heard = value));
  function check(cards, filter = FILTERS[0]) {
    const expected = VIEWS[view](cards, filter);
    // Not every library keeps its ids in the order in which they came.
    if (view === 'ids') deepStrictEqual([...heard].sort(), expected.sort());
    else deepStrictEqual(heard, expected);
  }
  return { app, check };
}

const SCENARIOS = {
  edit(load, workload) {
    const { app, check } = open(load, workload);
    const [field, valueAt] = EDITS[workload.view](workload.rows);
    const ids = Array.from(scattered(EDITED), (at) => `c${at}`);
    // The first write copies what the store was given, once.
    app.set(ids[0], field, valueAt(EDITED));
    const { figure, steps } = time((step) => app.set(ids[step % EDITED], field, valueAt(step)));
    const cards = makeCards(workload.rows);
    for (let step = Math.max(steps - EDITED, 0); step < steps; step++) {
      cards[ids[step % EDITED]][field] = valueAt(step);
    }
    check(cards);
    return figure;
  },

  churn(load, workload) {
    const { app, check } = open(load, workload);
    const cardAt = (step) => {
      const rank = ((step * 7919) % workload.rows) + 0.5;
      return { id: `new${step}`, title: 'new pear', points: 1, rank };
    };
    const { figure } = time((step) => {
      const card = cardAt(step);
      app.add(card);
      app.remove(card.id);
    });
    const first = { ...cardAt(0), id: 'first' };
    app.add({ ...first });
    check({ ...makeCards(workload.rows), first });
    return figure;
  },

  build(load, { view, rows }) {
    let heard;
    let app;
    const cards = makeCards(rows);
    // One load serves all, since most libraries take far longer to load than to build.
    const { figure } = time(
      () => app.watch(view, (value) => (heard = value)),
      () => {
        app ??= load(cards, FILTERS[0]);
        app.unwatch();
        heard = undefined;
      },
    );
    deepStrictEqual(heard, VIEWS[view](makeCards(rows), FILTERS[0]));
    return figure;
  },

  filter(load, workload) {
    const { app, check } = open(load, workload);
    const { figure, steps } = time((step) => app.setFilter(FILTERS[(step + 1) % 2]));
    check(makeCards(workload.rows), FILTERS[steps % 2]);
    return figure;
  },

  heap(load, workload) {
    const before = heapUsed();
    const { app, check } = open(load, workload);
    const bytes = heapUsed() - before;
    app.setFilter(FILTERS[1]);
    check(makeCards(workload.rows), FILTERS[1]);
    return bytes / workload.rows;
  },
};

export async function measureQuery(name, workload) {
  const { load } = await import(`./${name}.mjs`);
  return SCENARIOS[workload.scenario](load, workload);
}
