import fc from 'fast-check';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { fuzzing } from '../fuzzing';
import { memoryStorage, reopen, slow, start, storageWith } from './storages';

afterEach(() => vi.useRealTimers());

describe('a write made before loading has ended', () => {
  const defaults = { user: { name: '', age: 0 }, list: [{ n: 0 }, { n: 0 }, { n: 0 }], shape: {} };
  const stored = {
    user: { name: 'Ada', age: 36 },
    list: [{ n: 1 }, { n: 2 }],
    extra: { a: 1 },
    shape: 5,
  };

  it.each([
    ['wins at its path', (s) => s.set('user.name', 'G'), { user: { name: 'G', age: 36 } }],
    [
      'wins with the default value',
      (s) => [1, 0].forEach((age) => s.set('user.age', age)),
      { user: { name: 'Ada', age: 0 } },
    ],
    ['wins as a removal', (s) => s.unset('user.age'), { user: { name: 'Ada' } }],
    [
      'keeps the rest of a parent that it created',
      (s) => s.set('extra.b', 2),
      { extra: { a: 1, b: 2 } },
    ],
    [
      'keeps what an updater did not touch',
      (s) => s.dispatch('', (state) => void (state.user.age = 1)),
      { user: { name: 'Ada', age: 1 } },
    ],
    [
      'keeps the other items of an array',
      (s) => s.set('list.0.n', 9),
      { list: [{ n: 9 }, { n: 2 }] },
    ],
    ['adds to an array', (s) => s.set('list.3', 9), { list: [{ n: 1 }, { n: 2 }, 9] }],
    ['removes from an array', (s) => s.unset('list.0'), { list: [{ n: 2 }] }],
    ['replaces an array', (s) => s.set('list', []), { list: [] }],
    [
      'wins an array that lacks its item',
      (s) => s.set('list.2', 9),
      { list: [{ n: 0 }, { n: 0 }, 9] },
    ],
    [
      'wins over a value that it cannot write into',
      (s) => s.set('shape.a', 1),
      { shape: { a: 1 } },
    ],
  ])('%s', async (_, write, changed) => {
    const storage = storageWith(stored);
    const { store, ready, flush } = start(slow(storage), defaults);
    write(store);
    await ready;
    expect(store.get()).toStrictEqual({ ...stored, ...changed });
    await flush();
    expect(reopen(storage, defaults)).toStrictEqual({ ...stored, ...changed });
  });

  it('above a persisted path leaves it to load, unless it changed that too', async () => {
    const { store, ready } = start(slow(storageWith(stored)), defaults, {
      paths: ['user.name', 'user.age'],
    });
    store.set('user', { name: '', age: 1 });
    await ready;
    expect(store.get('user')).toEqual({ name: 'Ada', age: 1 });
  });

  it('is not saved until then', async () => {
    vi.useFakeTimers();
    const storage = storageWith(stored);
    start(
      slow(storage, () => new Promise(() => {})),
      defaults,
    ).store.set('user.age', 1);
    await vi.advanceTimersByTimeAsync(10_000);
    expect(storage.writes).toEqual([]);
  });
});

it('slow saves land in order, and do not pile up', async () => {
  vi.useFakeTimers();
  const storage = storageWith({ n: 0 });
  const landed = [];
  const isSave = (method, key) => method === 'setItem' && key.includes('_log');
  storage.before = (method, key, text) =>
    isSave(method, key) && landed.push(JSON.parse(text).edits.at(-1).value);
  let latency = 2000;
  const wait = (method, key) =>
    new Promise((go) => setTimeout(go, isSave(method, key) ? (latency /= 2) : 0));
  const { store } = start(slow(storage, wait), {}, { delay: 10 });
  for (let n = 1; n <= 100; n++) {
    store.set('n', n);
    await vi.advanceTimersByTimeAsync(10);
  }
  await vi.runAllTimersAsync();
  expect(landed).toEqual([expect.any(Number), 100]);
});

it('ten thousand flushes can wait behind one load', async () => {
  const storage = memoryStorage();
  const { store, flush } = start(slow(storage));
  await Promise.all(Array.from({ length: 10_000 }, (_, n) => (store.set('n', n), flush())));
  expect(reopen(storage)).toEqual({ n: 9999 });
});

it('two writers that add and remove keys lose none, in any order of their calls', async () => {
  const property = fc.asyncProperty(fc.scheduler(), async (scheduler) => {
    const storage = storageWith({ old: 0, gone: 0 });
    const shared = slow(storage, () => scheduler.schedule(Promise.resolve()));
    const [a, b] = [start(shared), start(shared)];
    await scheduler.waitFor(Promise.all([a.ready, b.ready]));
    a.store.set('a', 1);
    b.store.set('b', 2);
    b.store.unset('gone');
    await scheduler.waitFor(Promise.all([a.flush(), b.flush()]));
    expect(reopen(storage)).toEqual({ old: 0, a: 1, b: 2 });
  });
  await fc.assert(property, fuzzing(300));
});

it('any writes, with restarts between them, come back as they were left', () => {
  const key = fc.constantFrom('a', 'b', 'c');
  const value = fc.oneof(
    fc.constantFrom(undefined, null, 1, [2]),
    fc.dictionary(key, fc.constantFrom(3, {}), { noNullPrototype: true }),
  );
  const step = fc.tuple(
    fc.constantFrom('set', 'set', 'unset', 'flush', 'restart'),
    fc.array(key, { minLength: 1, maxLength: 3 }),
    value,
  );
  const defaults = { a: { a: { a: 0, b: 0 }, b: 0 }, b: 0 };
  const paths = fc.constantFrom(undefined, [''], ['a', 'b', 'c']);
  const property = fc.property(fc.array(fc.tuple(step, paths), { maxLength: 20 }), (steps) => {
    const storage = memoryStorage();
    let app = start(storage, defaults);
    for (const [[action, path, item], paths] of [...steps, [['restart']]]) {
      if (action === 'flush') app.flush();
      else if (action === 'restart') {
        const left = app.store.get();
        app.stop();
        app = start(storage, defaults, { paths });
        expect([app.store.get(), app.errors]).toStrictEqual([left, []]);
      } else {
        const parents = path.map((_, depth) => app.store.get(path.slice(0, depth)));
        if (parents.some((parent) => Array.isArray(parent) || typeof parent === 'number')) continue;
        if (action === 'set') app.store.set(path, item);
        else app.store.unset(path);
      }
    }
  });
  fc.assert(property, fuzzing(300));
});
