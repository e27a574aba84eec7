import { createStore } from 'espalier';
import { createHistory } from 'espalier/history';
import { onPatch } from 'espalier/patch';
import { query } from 'espalier/query';
import { validate } from 'espalier/validate';
import { bindYjs } from 'espalier/yjs';
import { describe, expect, it } from 'vitest';
import * as Y from 'yjs';
import { memoryStorage, reopen, start } from '../persist/storages';
import { expectRefusal } from '../refusal';

/** As seamless-immutable makes one: frozen, with methods of its own that freeze or throw. */
function immutable(items) {
  const ban = () => {
    throw new Error('immutable');
  };
  const slice = (...range) => immutable(items.slice(...range));
  const methods = Object.entries({ slice, splice: ban, push: ban });
  const properties = Object.fromEntries(methods.map(([name, value]) => [name, { value }]));
  return Object.freeze(Object.defineProperties([...items], properties));
}

class List extends Array {
  constructor(items) {
    super();
    this.push(...items);
  }
}

class FrozenList extends Array {
  constructor(...args) {
    super(...args);
    Object.freeze(this);
  }
}

describe.each([
  ['with a slice of its own', immutable],
  ['whose constructor takes items', (items) => new List(items)],
  ['whose constructor freezes it', (items) => new FrozenList(...items)],
])('an array %s', (_, create) => {
  const WRITES = [
    ['set', (store) => store.set('list.0', 'x'), ['x', 'b']],
    ['insert', (store) => store.insert('list.1', 'x'), ['a', 'x', 'b']],
    ['unset', (store) => store.unset('list.0'), ['b']],
    ['an updater', (store) => store.dispatch('list', (list) => void list.reverse()), ['b', 'a']],
    ['a replacement', (store) => store.set('list', create(['b', 'c', 'a'])), ['b', 'c', 'a']],
  ];

  it.each(WRITES)('takes %s, and is left as it was', (_, write, expected) => {
    const list = create(['a', 'b']);
    const store = createStore({ list });
    write(store);
    expect([[...store.get('list')], [...list]]).toEqual([expected, ['a', 'b']]);
  });

  it.each(WRITES)('takes %s with the add-ons attached', (_, write, expected) => {
    const storage = memoryStorage();
    const { store, flush, errors } = start(storage, { list: create(['a', 'b']) });
    const { undo } = createHistory(store);
    const rows = query(store, 'list').rows();
    rows.subscribe(() => {});
    validate(store, { 'list.*': (item) => typeof item === 'string' });
    onPatch(store, () => {});
    bindYjs(store, new Y.Doc());
    write(store);
    flush();
    expect([rows.get(), reopen(storage).list, errors]).toEqual([expected, expected, []]);
    undo();
    expect([...store.get('list')]).toEqual(['a', 'b']);
  });

  it('of rows is replaced, edited, saved and undone', () => {
    const storage = memoryStorage();
    const rowsOf = (...ids) => create(ids.map((id) => ({ id, tags: create([`${ids}`]) })));
    const { store, flush, errors } = start(
      storage,
      { list: rowsOf(1, 2) },
      { exclude: ['list.*.x'] },
    );
    const { undo } = createHistory(store);
    onPatch(store, () => {});
    bindYjs(store, new Y.Doc());
    const writes = [
      () => store.set('list', rowsOf(2, 3, 1)),
      () => store.set('list', rowsOf(3, 1)),
      () => store.insert('list.0.tags.0', 'new'),
      () => store.dispatch('list.1.tags', (tags) => tags.filter(() => false)),
    ];
    for (const step of [...writes, ...writes.map(() => undo)]) {
      step();
      flush();
      expect(JSON.stringify(reopen(storage))).toBe(JSON.stringify(store.get()));
    }
    expect([JSON.stringify(store.get()), errors]).toEqual([JSON.stringify(store.initial), []]);
  });
});

it('an array may have a million holes, and no more', () => {
  const store = createStore({ list: [] });
  store.dispatch('list', (list) => void (list[1e6] = 1));
  store.set('list.0', 0);
  expect(store.get('list.length')).toBe(1e6 + 1);
  const twice = (list) => void ((list[2e6] = 1), (list[3e6] = 1));
  expectRefusal('INVALID_INDEX', () => store.dispatch('list', twice));
});
