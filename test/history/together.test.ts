import { createStore } from 'espalier';
import { devtools } from 'espalier/devtools';
import { createHistory } from 'espalier/history';
import { applyPatch, onPatch } from 'espalier/patch';
import { persist } from 'espalier/persist';
import { afterEach, expect, it, vi } from 'vitest';
import { installExtension } from '../devtools/extension';
import { rows, spyOnReads } from '../patch/edits';
import { expectRefusal } from '../refusal';

const stops = [];
afterEach(() => {
  stops.splice(0).forEach((stop) => stop());
  vi.unstubAllGlobals();
});

/** A store with every add-on, and a mirror fed by its patches. `answer` can make storage slow. */
function start(items, answer = (value) => value) {
  const storage = {
    getItem: (key) => answer(items.get(key) ?? null),
    setItem: (key, text) => answer(void items.set(key, text)),
    removeItem: (key) => answer(void items.delete(key)),
  };
  const store = createStore({ rows: rows(2), theme: 'light' });
  const mirror = createStore(store.initial);
  const monitor = installExtension();
  const history = createHistory(store);
  onPatch(store, (patch) => applyPatch(mirror, patch));
  devtools(store);
  const saved = persist(store, { key: 'app', storage });
  stops.push(saved.stop);
  return { store, mirror, monitor, ...history, ready: saved.ready, flush: saved.flush };
}

it('an undo is saved, emits a patch, and shows in DevTools', async () => {
  const items = new Map();
  const { store, mirror, monitor, undo, flush } = start(items);
  store.set('rows.1.due', new Date(7));
  store.unset('rows.0');
  await flush();
  undo();
  await flush();
  expect(store.get('rows')).toHaveLength(2);
  expect(mirror.get()).toEqual(store.get());
  expect(start(items).store.get()).toEqual(store.get());
  expect(monitor.types().at(-1)).toBe('history/undo');
});

it('what slow storage loads is no step, and outlives the undo of an earlier write', async () => {
  const items = new Map();
  const first = start(items);
  first.store.set('theme', 'dark');
  await first.flush();

  const { store, mirror, undo, ready } = start(items, async (value) => value);
  store.set('rows.0.done', true);
  await ready;
  expect([undo(), undo()]).toEqual([true, false]);
  expect([store.get(), mirror.get()]).toEqual(Array(2).fill({ rows: rows(2), theme: 'dark' }));
});

it('an applied patch is one step, and a jump is none but emits a patch', () => {
  const { store, mirror, monitor, undo, status } = start(new Map());
  applyPatch(store, [{ op: 'move', from: '/rows/1', path: '/rows/0' }]);
  undo();
  monitor.jump(1);
  expect(status.get()).toEqual({ canUndo: false, canRedo: true });
  expect(mirror.get('rows')).toEqual(rows(2).reverse());
});

it.each([
  ['reverses a copy', (s) => s.set('rows', structuredClone(s.get('rows')).reverse())],
  ['replaces the row', (s) => s.set('rows.0', { id: 'z', done: true })],
  [
    'splices another in',
    (s) => s.dispatch('rows', (l) => void l.splice(0, 1, { id: 'z', done: true })),
  ],
])('no undo on a mirror edits another row when the sender %s', (_, write) => {
  const sender = createStore({
    rows: [
      { id: 'a', done: false },
      { id: 'b', done: true },
    ],
  });
  const mirror = createStore(sender.initial);
  const { undo } = createHistory(mirror);
  for (const store of [sender, mirror]) store.set('rows.0.done', true);
  onPatch(sender, (patch) => applyPatch(mirror, patch, { meta: { history: false } }));
  write(sender);
  expectRefusal('HISTORY_CONFLICT', undo);
  expect(mirror.get()).toEqual(sender.get());
});

it('no undo edits the row with another id that a jump has put in its place', () => {
  const store = createStore({ rows: [{ id: 'z', done: true }] });
  const monitor = installExtension();
  devtools(store);
  store.set('rows.0', { id: 'a', done: false });
  const { undo } = createHistory(store);
  store.set('rows.0.done', true);
  monitor.jump(0);
  expectRefusal('HISTORY_CONFLICT', undo);
  expect(store.get()).toEqual(store.initial);
});

it('with history and patches attached, a write to one row of 100,000 hands out no container', () => {
  const [store, handedOut] = spyOnReads(createStore({ rows: rows(100_000) }));
  const { undo, redo } = createHistory(store);
  const patches = [];
  onPatch(store, (patch) => patches.push(patch.length));
  store.dispatch('rows.50000', (row) => void (row.done = true));
  undo();
  redo();
  expect([handedOut, patches]).toEqual([[], [1, 1, 1]]);
});
