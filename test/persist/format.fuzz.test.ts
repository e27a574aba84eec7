import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { fuzzing } from '../fuzzing';
import { memoryStorage, start } from './storages';

// Users have data like this on their disks. Add fixtures for new formats; never edit this one.
const sample = JSON.parse(readFileSync('test/persist/fixtures/format-2.json', 'utf8'));
const traced = JSON.parse(readFileSync('test/persist/fixtures/format-2-traced.json', 'utf8'));
const cleared = JSON.parse(readFileSync('test/persist/fixtures/format-2-cleared.json', 'utf8'));
const DEFAULTS = { tip: 'hello', ui: { sidebar: true, zoom: 1 }, todos: ['default'] };
const FOLDED = {
  ui: { zoom: 2 },
  'a.b@c%': { $: '</script>' },
  kinds: [new Date(0), new Map([['k', new Set([1n])]]), undefined, NaN, -Infinity, -0],
  list: [{ id: 'a' }, { id: 'b' }, { id: 'c' }],
};

function open(contents, options = {}) {
  const storage = memoryStorage(contents);
  return { storage, ...start(storage, DEFAULTS, { version: 3, ...options }) };
}

describe('format 2', () => {
  it('opens as pages', () => {
    const { store, errors } = open(sample.folded);
    expect([store.get(), errors]).toStrictEqual([{ ...FOLDED, todos: ['default'] }, []]);
  });

  it("opens with the log of two writers that had not seen each other's records", () => {
    const { store, errors } = open(sample.logged);
    const list = [{ id: 'x' }, { id: 'c' }, { id: 'a', done: true }];
    const state = { ...FOLDED, ui: {}, list, todos: ['default', 'new'], notes: { one: 1, two: 2 } };
    expect([store.get(), errors]).toStrictEqual([state, []]);
  });

  it('opens with a record that had not seen a save made in place', () => {
    const { store, errors } = open(traced);
    const list = [{ id: 'c' }, { id: 'b' }, { id: 'a', done: true }, { id: 'x' }];
    expect([store.get('list'), errors]).toStrictEqual([list, []]);
  });

  it('opens without what arrived late after a clear', () => {
    const { store, errors } = open(cleared);
    expect([store.get(), errors]).toStrictEqual([{ ...DEFAULTS, tip: 'after' }, []]);
  });

  it('opens in the middle of a migration', () => {
    const { store, errors } = open(sample.migrating);
    expect([store.get(), errors]).toStrictEqual([
      { ...DEFAULTS, theme: 'red', count: 10, notes: ['same'] },
      [],
    ]);
  });
});

it('whatever becomes of one item, the rest loads, saving goes on, and unreadable text is kept', () => {
  const { traces } = JSON.parse(traced['app._state.list']);
  const list = JSON.stringify({ ...JSON.parse(sample.logged['app._state.list']), traces });
  const items = { ...sample.logged, 'app._state.list': list };
  const ids = Object.keys(items);
  const odd = fc.constantFrom(
    null,
    -1,
    0.5,
    7,
    1e9,
    2 ** 53,
    '',
    '__proto__',
    'length',
    true,
    [],
    {},
    [[]],
    [0, 0],
  );

  /** The text with one value, anywhere in it, replaced. */
  function withValue(text, place, value) {
    let count = 0;
    JSON.parse(text, (_, each) => (count++, each));
    let left = place % count;
    return JSON.stringify(JSON.parse(text, (_, each) => (left-- === 0 ? value : each)));
  }
  const damage = fc.oneof(
    fc.nat().map((at) => (text) => text.slice(0, at % text.length)),
    fc.tuple(fc.nat(), odd).map(
      ([place, value]) =>
        (text) =>
          withValue(text, place, value),
    ),
    fc.tuple(fc.nat(), odd).map(
      ([place, value]) =>
        (text) =>
          withValue(text, place, value),
    ),
  );

  const property = fc.property(fc.constantFrom(...ids), fc.noShrink(damage), (id, spoil) => {
    const text = spoil(items[id]);
    const { store, storage, stop, errors, codes } = open(
      { ...items, [id]: text },
      { migrate: (state) => state },
    );
    if (codes().includes('NEWER_VERSION')) return void expect(storage.writes).toEqual([]);
    if (id !== 'app._state.kinds' && !/"version":[^3]/.test(text))
      expect(store.get('kinds')).toEqual(FOLDED.kinds);
    store.set('later', 1);
    stop();
    expect(codes().filter((code) => code !== 'CORRUPT_DATA')).toEqual([]);
    if (errors.length) expect([...storage.data.values()]).toContain(text);
    expect(open(storage.contents()).store.get()).toEqual(store.get());
    expect(Object.keys(Object.prototype)).toEqual([]);
  });
  fc.assert(property, fuzzing(100));
});
