import { createStore } from 'espalier';
import { applyPatch, onPatch } from 'espalier/patch';
import { describe, expect, it, vi } from 'vitest';
import { expectRefusal } from '../refusal';
import { rows, spyOnReads } from './edits';

/** The patch of what `act` does, once it and its inverse have been shown to work as JSON. */
function patchOf(initial, act) {
  const asJson = (value) => JSON.parse(JSON.stringify(value) ?? 'null');
  const store = createStore(initial);
  const calls = [];
  onPatch(store, (...args) => calls.push(args));
  act(store);
  const [patch = [], inverse = []] = calls[0] ?? [];
  const mirror = createStore(asJson(initial));
  applyPatch(mirror, asJson(patch));
  expect(mirror.get()).toEqual(asJson(store.get()));
  applyPatch(mirror, asJson(inverse));
  expect(mirror.get()).toEqual(asJson(initial));
  return patch;
}

const summary = (patch) => patch.map(({ op, path }) => `${op} ${path}`).join(', ');

it('reports each commit once, with its inverse and meta, until stopped', () => {
  const store = createStore({ n: 0 });
  const listener = vi.fn();
  const stop = onPatch(store, listener);
  store.setAll({ n: 1, 'a/b.~': 2 }, { meta: 'both', silent: true });
  store.set('a/b', { '~': 2 });
  stop();
  store.set('n', 2);
  expect(listener.mock.calls).toStrictEqual([
    [
      [
        { op: 'replace', path: '/n', value: 1 },
        { op: 'add', path: '/a~1b', value: { '~': 2 } },
      ],
      [
        { op: 'remove', path: '/a~1b' },
        { op: 'replace', path: '/n', value: 0 },
      ],
      'both',
    ],
  ]);
});

it('refuses what is not a store or a function', () => {
  expectRefusal('INVALID_ARGUMENT', () => onPatch(undefined, () => {}));
  expectRefusal('INVALID_ARGUMENT', () => onPatch(createStore()));
});

describe('a dispatch on 1,000 rows', () => {
  it.each([
    ['replace /500/done', (list) => void (list[500].done = true)],
    ['replace /1/done, replace /900/done', (list) => void (list[1].done = list[900].done = true)],
    ['add /1000', (list) => void list.push({})],
    ['add /0', (list) => void list.unshift({})],
    ['remove /5, remove /699', (list) => list.filter(({ id }) => id !== 5 && id !== 700)],
    ['remove /0, add /999', (list) => void list.push(list.shift())],
    ['add /0, remove /1000', (list) => void list.unshift(list.pop())],
    ['replace /2, replace /8', (list) => void ([list[2], list[8]] = [list[8], list[2]])],
    ['remove /1, replace /8/id', (list) => void (list.splice(1, 1), (list[8].id = 0))],
    ['replace ', () => []],
    ['replace ', (list) => list.map(({ id }) => ({ id: -id, text: 'new', done: false }))],
  ])('emits %s', (expected, updater) => {
    expect(summary(patchOf(rows(1000), (store) => store.dispatch('', updater)))).toBe(expected);
  });

  it('emits an operation per row, and not the rows, to tick them all', () => {
    const tick = (list) => list.forEach((row) => (row.done = true));
    expect(patchOf(rows(1000), (store) => store.dispatch('', tick))).toEqual(
      rows(1000).map(({ id }) => ({ op: 'replace', path: `/${id}/done`, value: true })),
    );
  });
});

it('names only the field that differs in a row that an updater copied', () => {
  const tick = (list) => list.map((row) => (row.id === 1 ? { ...row, done: true } : row));
  expect(summary(patchOf(rows(3), (store) => store.dispatch('', tick)))).toBe('replace /1/done');
});

it('emits nothing for an equal copy that holds a Date, a Map and a Set', () => {
  const row = { at: new Date(1), map: new Map([[1, {}]]), set: new Set([2]) };
  expect(patchOf({ row }, (store) => store.set('row', structuredClone(row)))).toEqual([]);
});

it('sends an instance of a subclass of Map, although its entries are the same', () => {
  class Named extends Map {}
  const named = (name) => Object.assign(new Named(), { name });
  const patch = patchOf({ map: named('a') }, (store) => store.set('map', named('b')));
  expect(summary(patch)).toBe('replace /map');
});

it('keeps an item that is set to undefined, whatever the commit then does to its array', () => {
  const patch = patchOf({ l: [[1, 2]] }, (store) =>
    store.batch(() => {
      store.set('l.0.0', undefined);
      store.dispatch('l', (list) => void list.unshift({}));
    }),
  );
  expect(summary(patch)).toBe('replace /l/0/0, add /l/0');
});

it('compares repeating values index by index where that is shorter', () => {
  const patch = patchOf([0, 0, 0, 0, 0], (store) => store.reset([1, 0, 0, 0, 1]));
  expect(summary(patch)).toBe('replace /0, replace /4');
});

it('never repeats an object that stayed the same, however much changed beside it', () => {
  const numbers = (n) => Object.fromEntries(rows(200).map(({ id }) => [id, n]));
  const big = rows(1);
  const patch = patchOf({ ...numbers(0), big }, (store) => store.reset({ ...numbers(1), big }));
  expect(patch).toHaveLength(200);
});

it('names no unsafe key, but replaces the object that holds it', () => {
  const patch = patchOf({ a: { constructor: 1 } }, (store) => store.set('a', { constructor: 2 }));
  expect(summary(patch)).toBe('replace /a');
});

it.each([
  ['remove /n', (store) => store.set('n', undefined)],
  ['add /gone', (store) => store.set('gone', 1)],
  ['', (store) => store.unset('gone')],
  ['', (store) => store.set('new', undefined)],
  ['remove /byId/1', (store) => store.set('byId.1', undefined)],
  ['replace /list/0', (store) => store.set('list.0', undefined)],
  ['remove /list/1', (store) => store.unset('list.1')],
  ['replace ', (store) => store.set('', undefined)],
  [
    'replace /list/0, remove /list',
    (store) => store.batch(() => [store.set('list.0', undefined), store.unset('list')]),
  ],
])('treats undefined as JSON does, case %#: %s', (expected, act) => {
  const initial = { n: 1, gone: undefined, list: [1, undefined], byId: { 1: 1 } };
  expect(summary(patchOf(initial, act))).toBe(expected);
});

it('passes a Date on as it is, and reads no container', () => {
  const [store, handedOut] = spyOnReads(createStore({ rows: rows(3) }));
  const listener = vi.fn();
  onPatch(store, listener);
  const when = new Date();
  store.set('rows.1.when', when);
  store.unset('rows.0');
  expect(listener.mock.calls[0][0][0].value).toBe(when);
  expect(handedOut).toEqual([]);
});

it('emits no pointer too long to apply', () => {
  const path = Array(999).fill('a');
  const [store, mirror] = [createStore(), createStore()];
  onPatch(store, (patch) => applyPatch(mirror, patch));
  [1, 2].forEach((n) => store.set(path, { b: { c: n } }));
  expect(mirror.get(path)).toEqual({ b: { c: 2 } });
});
