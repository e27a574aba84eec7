import * as main from 'espalier';
import * as core from 'espalier/core';
import { createHistory } from 'espalier/history';
import { query } from 'espalier/query';
import { remember } from 'espalier/remember';
import { bindYjs } from 'espalier/yjs';
import { describe, expect, it } from 'vitest';
import * as Y from 'yjs';
import { memoryStorage } from '../persist/storages';
import { expectRefusal } from '../refusal';

const MEMBERS = 'initial get has set setAll insert unset reset batch subscribe watch'.split(' ');

it('a core store has these members, and an add-on adds none to it', () => {
  const store = core.createStore({ list: [] });
  createHistory(store);
  query(store, 'list').subscribe(() => {});
  expect(Object.keys(store)).toEqual(MEMBERS);
});

it('the two entries share all that they both export, but for createStore', () => {
  const names = Object.keys(core).filter((name) => core[name] !== main[name]);
  expect(names).toEqual(['createStore']);
});

it("a cursor's update on a core store names the main entry", () => {
  const count = core.cursor(core.createStore({ count: 0 }), 'count');
  const error = expectRefusal('INVALID_ARGUMENT', () => count.update((n) => n + 1));
  expect(error.message).toContain('Import createStore from "espalier"');
  count.set(1);
  expect(count.get()).toBe(1);
});

it('a draft that is written to a core store is stored as plain data', () => {
  const store = core.createStore();
  main.createStore({ user: { name: 'Ada' } }).dispatch('user', (user) => {
    store.set('copy', { user });
    user.name = 'Grace';
  });
  expect(structuredClone(store.get())).toEqual({ copy: { user: { name: 'Ada' } } });
});

it('a computed over a path, a cursor and a query of a core store is called once for a batch', () => {
  const store = core.createStore({ a: 1, b: 1, rows: [1] });
  const [b, sum] = [core.cursor(store, 'b'), query(store, 'rows').sum((n) => n)];
  const heard = [];
  core.computed(store, (get) => get('a') + get(b) + get(sum)).subscribe((n) => heard.push(n));
  store.setAll({ a: 2, b: 2, 'rows.0': 2 });
  expect(heard).toEqual([3, 6]);
});

it('a core store is the origin of its Yjs transactions', () => {
  const [store, doc] = [core.createStore({ notes: {} }), new Y.Doc()];
  bindYjs(store, doc);
  const origins = [];
  doc.on('update', (_, origin) => origins.push(origin === store));
  store.set('notes.a', 1);
  expect(origins).toEqual([true]);
});

describe('a store whose engine is that of another release', () => {
  const withoutEngine = (store) => Object.fromEntries(Object.entries(store));

  it('is served through its methods, if it is a whole one', () => {
    const store = withoutEngine(main.createStore({ list: [{}, 1, 2] }));
    const storage = memoryStorage();
    const { flush } = remember(store, { key: 'app', storage });
    const { undo } = createHistory(store);
    store.dispatch('list', (list) => void list.push(list.shift()));
    flush();
    expect(JSON.parse(storage.data.get('app')).state).toEqual({ list: [1, 2, {}] });
    undo();
    expect(store.get()).toEqual(store.initial);
  });

  it('is refused, if it is a core one', () => {
    const store = withoutEngine(core.createStore());
    expect(() => createHistory(store)).toThrow('another created it');
    expect(() => remember(store, { key: 'app', storage: memoryStorage() })).toThrow(
      'another created it',
    );
  });
});
