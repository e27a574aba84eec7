import { computed, createStore, cursor } from 'espalier';
import { devtools } from 'espalier/devtools';
import { createHistory } from 'espalier/history';
import { applyPatch, onPatch } from 'espalier/patch';
import { persist } from 'espalier/persist';
import { query } from 'espalier/query';
import { validate } from 'espalier/validate';
import { bindYjs } from 'espalier/yjs';
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import * as Y from 'yjs';
import { z } from 'zod';
import { installExtension } from '../devtools/extension';
import { mapStorage } from '../limits/map-storage';
import { expectRefusal } from '../refusal';

afterEach(() => vi.unstubAllGlobals());

const initial = () => ({ cards: { a: { points: 1 }, b: { points: 2 } }, order: ['a', 'b'], n: 0 });
const RULES = { 'cards.*': z.object({ points: z.number() }), 'order.*': z.string(), n: z.number() };
const UNRECORDED = { meta: { history: false } };

/** A store with every add-on, and `everything()` that they and its listeners have seen so far. */
function createApp({ isShared = false } = {}) {
  const monitor = installExtension();
  const store = createStore(initial());
  const items = new Map();
  const heard = [];
  const hear = (...args) => void heard.push(args);

  const saving = persist(store, { key: 'app', storage: mapStorage(items), onError: hear });
  onTestFinished(saving.stop);
  const history = createHistory(store);
  const count = computed(store, (get) => get('order.length'));
  const cards = query(store, 'cards');
  const points = (card) => card.points;
  const views = [cards, cards.orderBy(points), cards.sum(points), query(store, 'order').rows()];
  const readables = [count, history.status, ...views];
  const doc = new Y.Doc();
  if (isShared) bindYjs(store, doc, { paths: ['cards', 'order'], onError: hear });
  doc.on('update', hear);
  cards.onChange(hear);
  devtools(store);
  onPatch(store, hear);
  store.onCommit(hear);
  for (const path of ['', 'cards.a.points', 'order.0', 'n']) store.subscribe(path, hear);
  for (const readable of readables) readable.subscribe(hear);

  async function everything() {
    await saving.flush();
    return {
      // As text, so that the order of keys counts.
      state: JSON.stringify(store.get()),
      values: readables.map((readable) => readable.get()),
      calls: heard.length,
      stored: [...items],
      actions: monitor.types(),
    };
  }
  return { store, history, monitor, readables, everything };
}

test.each(
  Object.entries({
    set: (store) => store.set('cards.a.points', 'x'),
    'a silent set': (store) => store.set('cards.a.points', 'x', { silent: true }),
    'a forced set': (store) => store.set('cards.a.points', 'x', { force: true }),
    'a set that creates parents': (store) => store.set('cards.c.title', 'Late'),
    setAll: (store) => store.setAll({ 'cards.b.points': 9, n: 'x' }),
    insert: (store) => store.insert('order.0', 5),
    unset: (store) => store.unset('cards.a.points'),
    reset: (store) => store.reset({ cards: {} }),
    'an updater’s result': (store) => store.dispatch('n', () => 'x'),
    'a draft': (store) =>
      store.dispatch('', ({ cards, order }) => {
        delete cards.a;
        order.reverse().push(5);
      }),
    transform: (store) =>
      store
        .transform('n')
        .with((_, next) => next)
        .using('x'),
    'a cursor': (store) => cursor(store, 'n').set('x'),
    'a batch that reads on the way': (store, readables) =>
      store.batch(() => {
        store.unset('cards.a');
        store.set('cards.c', { points: 7 });
        store.insert('order.0', 5);
        for (const readable of readables) readable.get();
      }),
    applyPatch: (store) =>
      applyPatch(store, [
        { op: 'remove', path: '/order/0' },
        { op: 'move', from: '/cards/a', path: '/n' },
      ]),
  }),
)('after %s is refused, all is as if nothing had happened', async (_, write) => {
  const { store, history, readables, everything } = createApp({ isShared: true });
  validate(store, RULES);
  store.set('n', 1);
  store.set('n', 2);
  history.undo();
  const before = await everything();

  expectRefusal('INVALID_VALUE', () => write(store, readables));
  expect(await everything()).toEqual(before);
  expect([history.redo(), store.get('n')]).toEqual([true, 2]);
  expect([history.undo(), history.undo(), history.undo()]).toEqual([true, true, false]);
  expect(store.get()).toEqual(initial());
});

test.each(['undo', 'redo'])('a refused %s keeps its step, for when it is valid', async (move) => {
  const { store, history, everything } = createApp();
  store.set('cards.a.points', 5);
  if (move === 'redo') history.undo();
  const [now, next] = move === 'undo' ? [5, 1] : [1, 5];
  store.set('cards.a.only', now, UNRECORDED);
  validate(store, { 'cards.a': ({ points, only = points }) => points === only });
  const before = await everything();

  expectRefusal('INVALID_VALUE', history[move]);
  expect(await everything()).toEqual(before);
  store.unset('cards.a.only', UNRECORDED);
  expect([history[move](), store.get('cards.a.points')]).toEqual([true, next]);
});

test('a refused jump in DevTools changes nothing', async () => {
  const { store, monitor, everything } = createApp();
  store.set('n', 'x');
  store.set('n', 1);
  validate(store, RULES);
  const before = await everything();

  expectRefusal('INVALID_VALUE', () => monitor.jump(1));
  expect(await everything()).toEqual(before);
  store.set('n', 2);
  expect(monitor.states.at(-1).n).toBe(2);
});

test('a listener’s refused write leaves the commit that it heard', () => {
  const onError = vi.fn();
  const store = createStore(initial(), { onError });
  validate(store, RULES);
  store.subscribe('n', () => store.set('cards.a.points', 'x'));
  store.set('n', 1);
  expect(store.get()).toEqual({ ...initial(), n: 1 });
  expect(onError.mock.calls).toMatchObject([[{ code: 'INVALID_VALUE' }]]);
});
