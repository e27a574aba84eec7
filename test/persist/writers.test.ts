import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createStore } from 'espalier';
import { persist } from 'espalier/persist';
import { fileStorage } from 'espalier/persist/file';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { bundle, scratch } from './bundle';
import { memoryStorage, reopen, start, storageWith } from './storages';

const rows = (...ids) => ids.map((id) => ({ id, done: false }));
const [a, b, c, x, y] = rows('a', 'b', 'c', 'x', 'y');
const done = (row) => ({ ...row, done: true });
const STORED = { list: [a, b, c], user: { name: 'Ann', token: 'secret' }, n: 0 };

/** Each has the first writer's commit saved, while the second has not seen it and makes its own. */
const MEETINGS = {
  'has caught up from the log': (storage, first, second) => [first.flush(), second.flush()],
  'has caught up after the log was folded': (storage, first, second) => [
    first.stop(),
    second.flush(),
  ],
  'saved at the same moment': (storage, first, second) => {
    second.store.set('joined', true);
    const before = storage.contents();
    first.flush();
    const hidden = [...storage.data].filter(([key]) => key.includes('_log') && !(key in before));
    for (const [key] of hidden) storage.data.delete(key);
    // A writer's time runs a little ahead of the clock after several saves in one ms.
    for (const until = Date.now() + 15; Date.now() < until;);
    second.flush();
    for (const [key, text] of hidden) storage.data.set(key, text);
    second.store.unset('joined');
    second.flush();
  },
};

describe.each(Object.entries(MEETINGS))('a writer that %s', (_, meet) => {
  it.each([
    [
      'other items',
      (s) => s.set('list.0.done', true),
      (s) => s.set('list.2.done', true),
      { list: [done(a), b, done(c)] },
    ],
    [
      'an insertion before its edit',
      (s) => s.insert('list.0', x),
      (s) => s.set('list.1.done', true),
      { list: [x, a, done(b), c] },
    ],
    [
      'a push beside its own',
      (s) => s.set('list.3', x),
      (s) => s.set('list.3', y),
      { list: [a, b, c, x, y] },
    ],
    [
      'a reversal',
      (s) => s.dispatch('list', (l) => void l.reverse()),
      (s) => s.set('list.0.done', true),
      { list: [c, b, done(a)] },
    ],
    [
      'the removal of the item that it edited',
      (s) => s.unset('list.0'),
      (s) => s.set('list.0.done', true),
      { list: [b, c] },
    ],
    [
      'the removal of the item that it removed',
      (s) => s.unset('list.1'),
      (s) => s.unset('list.1'),
      { list: [a, c] },
    ],
    [
      'the same new parent',
      (s) => s.set('notes.a', 1),
      (s) => s.set('notes.b', 2),
      { notes: { a: 1, b: 2 } },
    ],
    ['the same value', (s) => s.set('n', 1), (s) => s.set('n', 2), { n: 2 }],
    [
      'a parent that was replaced',
      (s) => s.set('user', { name: '' }),
      (s) => s.set('user.token', 'fresh'),
      { user: { name: '' } },
    ],
  ])('merges %s', (_, editFirst, editSecond, changed) => {
    const storage = storageWith(STORED);
    const [first, second] = [start(storage), start(storage)];
    editFirst(first.store);
    editSecond(second.store);
    meet(storage, first, second);
    expect([second.store.get(), reopen(storage)]).toEqual(Array(2).fill({ ...STORED, ...changed }));
  });
});

it('rows with no ids are told apart by their fields, once the log has been folded', () => {
  const [tea, jam] = ['tea', 'jam'].map((text) => ({ text, count: 1, done: false }));
  const storage = storageWith({ list: [tea, jam] });
  const [first, second] = [start(storage), start(storage)];
  first.store.dispatch('list', (list) => void (list.unshift('new'), (list[2].count = 2)));
  first.stop();
  second.store.set('list.1.done', true);
  second.flush();
  expect(second.store.get('list')).toEqual(['new', tea, { text: 'jam', count: 2, done: true }]);
});

it('a sign-out holds against an unsaved edit in another writer', () => {
  const storage = storageWith(STORED);
  const defaults = { user: { name: '' } };
  const [first, second] = [start(storage, defaults), start(storage, defaults)];
  second.store.set('user.token', 'fresh');
  first.clear();
  first.store.reset();
  first.flush();
  second.flush();
  expect([second.store.get(), reopen(storage, defaults)]).toEqual([defaults, defaults]);
  expect(JSON.stringify(storage.contents())).not.toMatch(/Ann|secret|fresh/);
});

it('a root that is no object is shared too, whatever it becomes', () => {
  const storage = memoryStorage();
  const [first, second] = [start(storage, []), start(storage, [])];
  first.store.set([0], 'a');
  first.flush();
  second.store.set([0], 'b');
  second.flush();
  first.store.insert([0], 'c');
  first.flush();
  expect([first.store.get(), second.store.get()]).toEqual([
    ['c', 'a', 'b'],
    ['a', 'b'],
  ]);
  first.store.reset({ n: 1 });
  first.flush();
  second.store.set([0], 'lost');
  second.flush();
  expect([second.store.get(), reopen(storage, [])]).toEqual([{ n: 1 }, { n: 1 }]);
});

it('a flush from a listener takes in other writers where listeners may not write', async () => {
  const storage = memoryStorage();
  const store = createStore({}, { allowConcurrent: false });
  const { flush, stop } = persist(store, { key: 'app', storage });
  const other = start(storage);
  other.store.set('theirs', 1);
  other.flush();
  store.subscribe('mine', () => void flush());
  store.set('mine', 2);
  await flush();
  stop();
  expect([store.get(), reopen(storage)]).toEqual(Array(2).fill({ theirs: 1, mine: 2 }));
});

describe('processes on one directory', () => {
  const DEFAULTS = { from: {}, to: {}, list: [] };
  const script = (library, directory, body) => [
    '-e',
    `const { createStore, persist, fileStorage } = require(${JSON.stringify(library)});
     const store = createStore(${JSON.stringify(DEFAULTS)});
     const storage = fileStorage(${JSON.stringify(directory)});
     const { flush } = persist(store, { key: 'app', storage, delay: 1e9 });
     ${body}`,
  ];

  it('keep whole commits and every flushed one, when they are killed', async () => {
    const [library, directory] = [bundle('cjs'), scratch()];
    const flushed = {};
    async function work(name, commits) {
      const body = `(async () => { for (let n = 1; ; n++) {
        store.batch(() => {
          store.setAll({ 'from.${name}': -n, 'to.${name}': n });
          store.insert('list.0', '${name}' + n);
        });
        await flush();
        require('fs').writeSync(1, '.');
      } })()`;
      const child = spawn(process.execPath, script(library, directory, body), {
        stdio: ['ignore', 'pipe', 'inherit'],
      });
      flushed[name] = 0;
      child.stdout.on(
        'data',
        ({ length }) => (flushed[name] += length) >= commits && child.kill('SIGKILL'),
      );
      expect((await once(child, 'close'))[1]).toBe('SIGKILL');
    }
    for (const round of [0, 1]) {
      await Promise.all([
        work(`a${round}_`, 40 + 60 * round),
        work(`b${round}_`, 110 - 60 * round),
      ]);
      const { store, errors, stop } = start(fileStorage(directory), DEFAULTS);
      const { from, to, list } = store.get();
      stop();
      expect(errors).toEqual([]);
      for (const [name, count] of Object.entries(flushed)) {
        expect([from[name], to[name] >= count]).toEqual([-to[name], true]);
        const own = Array.from({ length: to[name] }, (_, at) => name + (to[name] - at));
        expect(list.filter((item) => item.startsWith(name))).toEqual(own);
      }
    }
  });

  it.each(['process.exit()', 'throw new Error()'])(
    'keep a write made just before %s, as JSON to edit',
    (end) => {
      const directory = scratch();
      spawnSync(
        process.execPath,
        script(bundle('cjs'), directory, `store.set('list.0', 'tea'); ${end}`),
      );
      expect(readdirSync(directory).sort()).toEqual([
        'app._index1.json',
        'app._index2.json',
        'app._state.list.json',
        'app.json',
      ]);
      const file = join(directory, 'app._state.list.json');
      const page = JSON.parse(readFileSync(file, 'utf8'));
      page.state.list.push('jam');
      writeFileSync(file, JSON.stringify(page, null, 2));
      expect(start(fileStorage(directory)).store.get()).toEqual({ list: ['tea', 'jam'] });
    },
  );
});

it('a lone writer deletes its records at stop, even if folding them is slow', () => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const storage = memoryStorage();
  const { store, flush, stop } = start(storage);
  store.setAll({ a: 1, b: 2 });
  flush();
  vi.setSystemTime(Date.now() + 1900);
  storage.before = (method, key) => {
    if (method === 'setItem' && key.includes('_state')) vi.setSystemTime(Date.now() + 300);
  };
  stop();
  expect([...storage.data.keys()].filter((key) => key.includes('_log'))).toEqual([]);
});

it('an edit of a row that was removed and put back before it was loaded is kept', () => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const storage = memoryStorage();
  const first = start(storage);
  first.store.set('cards.a', { n: 1 });
  first.store.unset('cards.a');
  first.flush();
  vi.advanceTimersByTime(1500);
  first.store.set('cards.a', { n: 2 });
  first.flush();
  const second = start(storage);
  second.store.set('cards.a.note', 'kept');
  first.stop();
  second.flush();
  expect(reopen(storage)).toEqual({ cards: { a: { n: 2, note: 'kept' } } });
});

it('an unsaved removal does not hit the row that has taken the place of its own', () => {
  const storage = storageWith(STORED);
  const [first, second] = [start(storage), start(storage)];
  first.store.batch(() => [first.store.unset('list.1'), first.store.insert('list.1', x)]);
  second.store.unset('list.1');
  first.stop();
  second.flush();
  expect(reopen(storage).list).toEqual([a, x, c]);
});

it("a save that has to be made shorter leaves another writer's removal on its own row", () => {
  const storage = storageWith(STORED);
  const [first, second] = [start(storage), start(storage)];
  first.store.set('list.1.note', () => 'cannot be stored');
  first.store.batch(() => [first.store.unset('list.1'), first.store.insert('list.1', x)]);
  second.store.unset('list.1');
  first.flush();
  second.flush();
  expect(reopen(storage).list).toEqual([a, x, c]);
});
