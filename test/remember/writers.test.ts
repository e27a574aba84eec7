// Writers that hear of each other only when they save. test/browser has tabs that are told at once.

import { createStore } from 'espalier/core';
import { createHistory } from 'espalier/history';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { fuzzing } from '../fuzzing';
import { memoryStorage } from '../persist/storages';
import { attach, DEFAULTS, holding, itemIn, reopen, start } from './support';

const STORED = { user: { name: 'Ada', token: 'secret' }, list: [1] };

it.each([
  [
    'different keys',
    { 'panels.left': false },
    { 'panels.right': false },
    { panels: { left: false, right: false } },
  ],
  ['the same key', { theme: 'dark' }, { theme: 'blue' }, { theme: 'blue' }],
  ['one array', { 'list.1': 2 }, { 'list.0': 0 }, { list: [0] }],
  ['an object, after its removal', { user: null }, { 'user.name': 'Grace' }, { user: null }],
  ['an object, before its removal', { 'user.name': 'Grace' }, { user: null }, { user: null }],
  ['the same new parent', { 'notes.a': 1 }, { 'notes.b': 2 }, { notes: { a: 1, b: 2 } }],
])('two writers edit %s', async (_, firstEdits, secondEdits, merged) => {
  const storage = holding(STORED);
  const [first, second] = [start(storage), start(storage)];
  first.store.setAll(firstEdits);
  second.store.setAll(secondEdits);
  await first.flush();
  await second.flush();
  const expected = { ...DEFAULTS, ...STORED, ...merged };
  expect([second.store.get(), reopen(storage)]).toEqual([expected, expected]);
});

it("with sync: false, a save keeps the other's changes and does not take them in", async () => {
  const storage = memoryStorage();
  const [first, second] = [start(storage), start(storage, { sync: false })];
  first.store.set('panels.left', false);
  await first.flush();
  for (const right of [1, 2]) {
    second.store.set('panels.right', right);
    await second.flush();
  }
  expect(second.store.get('panels')).toEqual({ left: true, right: 2 });
  expect(itemIn(storage).state).toEqual({ panels: { left: false, right: 2 } });
});

it("what is excluded stays beside another's change, and is not sent back", async () => {
  const storage = holding({ user: { name: 'Ada' } });
  const [first, second] = [0, 1].map(() => start(storage, { exclude: ['user.token'] }));
  first.store.set('user.name', 'Grace');
  await first.flush();
  second.store.setAll({ 'user.token': 'secret', theme: 'dark' });
  await second.flush();
  expect(second.store.get('user')).toEqual({ name: 'Grace', token: 'secret' });
  expect([second.status.get().unsaved, storage.writes.length]).toEqual([false, 2]);
});

it('a save from a listener that may not write takes the news in afterwards', async () => {
  const storage = memoryStorage();
  const first = start(storage);
  const second = attach(createStore(DEFAULTS, { allowConcurrent: false }), storage);
  first.store.set('user', 'Ada');
  await first.flush();
  second.store.subscribe('theme', () => second.flush());
  second.store.set('theme', 'dark');
  await second.flush();
  expect([second.store.get('user'), second.errors]).toEqual(['Ada', []]);
});

it("undo takes back its own step, and leaves another's change beside it", async () => {
  const storage = memoryStorage();
  const [first, second] = [start(storage), start(storage)];
  const history = createHistory(second.store);
  first.store.set('panels.left', false);
  await first.flush();
  second.store.set('panels.right', false);
  await second.flush();
  expect([history.undo(), history.undo()]).toEqual([true, false]);
  expect(second.store.get('panels')).toEqual({ left: false, right: true });
});

it('writers with keys of their own lose none of them, in any order of saves and restarts', async () => {
  const initial = { a: { x: { 0: 'default' }, y: {} }, b: { x: {}, y: { 1: { deep: 1 } } } };
  const step = fc.record({
    writer: fc.nat(2),
    action: fc.constantFrom('set', 'set', 'unset', 'flush', 'restart'),
    parent: fc.tuple(fc.constantFrom('a', 'b'), fc.constantFrom('x', 'y')),
    value: fc.constantFrom(0, -0, 'default', null, undefined, [1], {}, { deep: 1 }, { other: 2 }),
  });
  const property = fc.asyncProperty(fc.array(step, { size: 'large' }), async (steps) => {
    const storage = memoryStorage();
    const model = createStore(initial);
    const open = () => start(storage, { delay: 1e9 }, initial);
    const writers = [open(), open(), open()];
    for (const { writer, action, parent, value } of steps) {
      if (action === 'flush') await writers[writer].flush();
      else if (action === 'restart') {
        writers[writer].stop();
        writers[writer] = open();
      } else {
        for (const store of [model, writers[writer].store]) {
          if (action === 'set') store.set([...parent, writer], value);
          else store.unset([...parent, writer]);
        }
      }
    }
    for (const { stop } of writers) stop();
    expect(reopen(storage, {}, initial)).toStrictEqual(model.get());
    expect(writers.flatMap(({ errors }) => errors)).toEqual([]);
  });
  await fc.assert(property, fuzzing(200));
});
