// Every contender has a document of keyed rows, and one listener that hears each edit. A local edit
// ends with the encoded update that a provider would send, and a remote one starts from it.
import assert from 'node:assert/strict';
import { scattered } from '../time.mjs';

export const TITLE = 'Yjs';
export const REFERENCES = ['yjs'];
export const NAMES = {
  yjs: 'Yjs with a deep observer',
  'valtio-yjs': 'valtio-yjs',
  'immer-yjs': 'immer-yjs',
};

const edit = (scenario, rows, more) => ({
  id: `yjs-${scenario}-${rows}`,
  title: `A ${scenario} edit, ${rows.toLocaleString('en')} rows`,
  scenario,
  rows,
  others: [],
  ...more,
});

const edits = (scenario) => [
  edit(scenario, 1000),
  edit(scenario, 10_000, {
    others: Object.keys(NAMES),
    // At most 1.5 times the cost of Yjs alone.
    target: 0.67,
    against: { only: ['yjs'] },
  }),
  edit(scenario, 100_000, { growth: { from: `yjs-${scenario}-1000`, limit: 3 } }),
];

export const WORKLOADS = [
  ...edits('local'),
  ...edits('remote'),
  {
    id: 'yjs-join',
    title: 'Joining a document of 100,000 rows',
    scenario: 'join',
    rows: 100_000,
    others: ['yjs'],
    against: { only: ['yjs'] },
    repeats: 3,
  },
];

/** Each gives a function that binds to `doc`. `flush` awaits a contender that works in microtasks. */
const CONTENDERS = {
  async espalier() {
    const { createStore } = await import('../../dist/index.mjs');
    const { bindYjs } = await import('../../dist/yjs.mjs');
    return (doc, hear) => {
      const store = createStore({ cards: {} });
      bindYjs(store, doc);
      store.onCommit(hear, { exact: true });
      return {
        write: (id, points) => store.set(['cards', id, 'points'], points),
        read: () => store.get('cards'),
      };
    };
  },
  yjs: async () => (doc, hear) => {
    const cards = doc.getMap('cards');
    // An observer has to ask where the edit was, and what it did.
    cards.observeDeep((events) => events.forEach((event) => hear(event.path, event.keys)));
    return {
      write: (id, points) => cards.get(id).set('points', points),
      read: () => cards.toJSON(),
    };
  },
  async 'valtio-yjs'() {
    const { proxy, snapshot, subscribe, unstable_enableOp } = await import('valtio/vanilla');
    const { bind } = await import('valtio-yjs');
    unstable_enableOp(true);
    return (doc, hear) => {
      const cards = proxy({});
      bind(cards, doc.getMap('cards'));
      subscribe(cards, hear);
      return {
        write: (id, points) => void (cards[id].points = points),
        read: () => snapshot(cards),
        flush: () => Promise.resolve(),
      };
    };
  },
  async 'immer-yjs'() {
    const { bind } = await import('immer-yjs');
    const { setAutoFreeze } = await import('immer');
    setAutoFreeze(false);
    return (doc, hear) => {
      const binder = bind(doc.getMap('cards'));
      binder.subscribe(hear);
      return {
        write: (id, points) => binder.update((cards) => void (cards[id].points = points)),
        read: () => binder.get(),
      };
    };
  },
};

function createSource(Y, ids) {
  const doc = new Y.Doc();
  const cards = doc.getMap('cards');
  doc.transact(() => {
    for (const id of ids) {
      cards.set(id, new Y.Map(Object.entries({ title: `Card ${id}`, done: false, points: 0 })));
    }
  });
  return doc;
}

/** Gives the nanoseconds that one edit takes. `prepare` makes a run of steps ready, untimed. */
async function timeEdits(step, prepare, flush) {
  let steps = 0;
  let run = 1;
  async function runFor(ms) {
    const first = steps;
    let spent = 0;
    while (spent < ms) {
      const prepared = Array.from({ length: run }, (_, at) => prepare(steps + at));
      const start = performance.now();
      for (const each of prepared) {
        step(each);
        if (flush) await flush();
      }
      const took = performance.now() - start;
      steps += run;
      spent += took;
      if (took < 5) run *= 2;
    }
    return (spent * 1e6) / (steps - first);
  }
  await runFor(600);
  return { figure: await runFor(400), steps };
}

export async function measure(name, { scenario, rows }) {
  const Y = await import('yjs');
  const bind = await CONTENDERS[name]();
  const ids = Array.from(scattered(rows), (at) => `card${at}`);
  const source = createSource(Y, ids);
  const whole = Y.encodeStateAsUpdate(source);
  const doc = new Y.Doc();
  let heard = 0;
  const hear = () => void heard++;

  if (scenario === 'join') {
    globalThis.gc();
    const start = performance.now();
    const client = bind(doc, hear);
    Y.applyUpdate(doc, whole);
    const cards = client.read();
    const figure = (performance.now() - start) * 1e6;
    assert.equal(Object.keys(cards).length, rows);
    assert(ids.every((id) => cards[id].title === `Card ${id}` && cards[id].points === 0));
    return figure;
  }

  Y.applyUpdate(doc, whole);
  const client = bind(doc, hear);
  await client.flush?.();
  heard = 0;
  let sent = 0;
  let update;
  doc.on('update', () => sent++);
  source.on('update', (encoded) => (update = encoded));
  const editAt = (step) => [ids[step % rows], step + 1];
  function encodeEdit(step) {
    const [id, points] = editAt(step);
    source.getMap('cards').get(id).set('points', points);
    return update;
  }

  globalThis.gc();
  const { figure, steps } =
    scenario === 'local'
      ? await timeEdits(([id, points]) => client.write(id, points), editAt, client.flush)
      : await timeEdits((encoded) => Y.applyUpdate(doc, encoded), encodeEdit, client.flush);

  assert.deepEqual({ heard, sent }, { heard: steps, sent: steps });
  const cards = client.read();
  for (let step = Math.max(0, steps - rows); step < steps; step++) {
    const [id, points] = editAt(step);
    assert.deepEqual(
      [cards[id].points, doc.getMap('cards').get(id).get('points')],
      [points, points],
    );
  }
  return figure;
}
