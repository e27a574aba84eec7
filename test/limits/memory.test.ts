import { describe, expect, it } from 'vitest';
import { inChild } from './child';

/** How many bytes the heap grows by over `count` turns, once the code is warm. */
function growth(espalier, source, count, warmUp) {
  const store = espalier.createStore({ rows: { kept: 0 }, n: 0 });
  store.subscribe('rows.kept', () => {});
  const turn = eval(source)(store, espalier);
  const used = () => (globalThis.gc(), process.memoryUsage().heapUsed);
  for (let at = 0; at < warmUp; at++) turn(at);
  const before = used();
  for (let at = warmUp; at < warmUp + count; at++) turn(at);
  const grown = used() - before;
  // Keeps the store and the add-ons alive until they have been measured.
  turn(0);
  return grown;
}

const growthOf = (count, start, warmUp = 2000) =>
  inChild(growth, { heap: 256, args: [`(${start})`, count, warmUp] });

/** A million turns that each kept one pointer would take four times as much. */
const FLAT = 1e6;

describe('the heap is flat', () => {
  it('by a measure that sees one pointer kept on each turn', () => {
    const start =
      (store, _, kept = []) =>
      () =>
        kept.push(store);
    expect(growthOf(1e6, start)).toBeGreaterThan(FLAT);
  });

  it('after a million subscriptions to distinct paths have ended', () => {
    const start = (store) => (at) => store.subscribe(`rows.key${at}.n`, () => {})();
    expect(growthOf(1e6, start)).toBeLessThan(FLAT);
  });

  it('after a million subscriptions to one path have ended, each after the next began', () => {
    const start = (store, _, stop) => () => {
      const next = store.subscribe('n', () => {});
      stop?.();
      stop = next;
    };
    expect(growthOf(1e6, start)).toBeLessThan(FLAT);
  });

  it('after subscriptions of every other kind have ended', () => {
    const start = (store, { computed, cursor }) => {
      const { signal } = new AbortController();
      const listener = () => {};
      return (at) => {
        const path = ['rows', `key${at}`];
        store.subscribe(path, listener, { signal, name: `name${at}` })();
        store.subscribe('n', listener, { once: true });
        store.watch([path, 'n'], listener)();
        store.connect(({ subscribe }) => void subscribe(path))();
        store.onCommit(listener)();
        computed(store, (get) => get(cursor(store, path))).subscribe(listener)();
        store.set('n', at);
      };
    };
    expect(growthOf(25_000, start)).toBeLessThan(FLAT);
  });

  it('after a million distinct keys are set and unset', () => {
    const start = (store) => (at) => {
      store.set(['rows', `key${at}`], { n: 0 });
      store.set(['rows', `key${at}`, 'n'], 1);
      store.unset(['rows', `key${at}`]);
    };
    expect(growthOf(1e6, start)).toBeLessThan(FLAT);
  });

  it('after distinct keys are set and unset with history, patches and persistence', () => {
    const start = (
      store,
      { createStore, createHistory, onPatch, applyPatch, persist, mapStorage },
    ) => {
      const mirror = createStore(store.get());
      const { flush } = persist(store, { key: 'app', storage: mapStorage() });
      createHistory(store);
      onPatch(store, (patch) => applyPatch(mirror, patch));
      return (at) => {
        store.set([`key${at}`], { n: 0 });
        store.unset([`key${at}`]);
        if (at % 1000 === 999) flush();
      };
    };
    // Saving runs once in a thousand turns, so its code takes longer to get warm.
    expect(growthOf(25_000, start, 10_000)).toBeLessThan(FLAT);
  });
});

it('replaced state is collected, whatever has read it or listens to it', () => {
  const alive = inChild(async (tools) => {
    const { createStore, computed, createHistory, onPatch, persist, mapStorage } = tools;
    const uses = {
      nothing: () => {},
      'a write below': (store) => store.set('doc.n', 1),
      'a draft': (store) => store.dispatch('doc', (doc) => void doc.body.push(1)),
      'a listener': (store) => store.subscribe('doc.body', () => {}),
      'a listener above': (store) => store.subscribe('', () => {}),
      watch: (store) => store.watch(['doc', 'other'], () => {}),
      connect: (store) => store.connect(({ subscribe }) => void subscribe('doc')),
      computed: (store) => computed(store, (get) => get('doc').n).subscribe(() => {}),
      'a full history': (store) => createHistory(store, { limit: 1 }),
      onPatch: (store) => onPatch(store, () => {}),
      persist(store) {
        const { flush } = persist(store, { key: 'app', storage: mapStorage() });
        store.subscribe('doc', flush);
        // The state that `persist` starts from holds its defaults, and stays as `initial` does.
        store.set('doc.body', []);
      },
      'a history that still needs it': (store) => createHistory(store),
    };
    const cases = Object.entries(uses).map(([name, use]) => {
      const store = createStore({}, { freeze: true });
      store.set('doc', { n: 0, body: [] });
      const handle = use(store);
      const body = new WeakRef(store.get('doc.body'));
      store.set('doc', 'replaced');
      store.set('doc', 'replaced again');
      return { name, body, store, handle };
    });
    await new Promise((resolve) => setTimeout(resolve));
    globalThis.gc();
    return cases.filter(({ body }) => body.deref()).map(({ name }) => name);
  });
  expect(alive).toEqual(['a history that still needs it']);
});
