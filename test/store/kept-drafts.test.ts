import { createStore, current } from 'espalier';
import { describe, expect, it } from 'vitest';
import { expectRefusal } from '../refusal';
import { failAfter, keyed, rows } from './support';

describe.each([
  ['array', () => rows(100), (at) => at],
  ['object', () => keyed(100), (at) => `k${at}`],
])('a draft that was kept of a large %s, which the store edits in place', (_, create, key) => {
  function keep() {
    const store = createStore({ rows: create() });
    store.set(['rows', key(0), 'n'], 1);
    const expected = create();
    expected[key(0)].n = 1;
    const kept = {};
    store.dispatch('rows', (draft) => void (kept.rows = draft));
    store.dispatch('', (draft) => void (kept.root = draft));
    return { store, kept, expected: JSON.stringify(expected) };
  }

  it('is a backup, in its order, after edits of every kind', () => {
    const { store, kept, expected } = keep();
    store.unset(['rows', key(5)]);
    store.set(['rows', key(0), 'n'], 2);
    store.dispatch('rows', (all) => void (all.reverse?.(), all[key(9)].n++));
    failAfter(store, () => store.unset(['rows', key(7)]));
    store.set('rows', kept.rows);
    expect(JSON.stringify(store.get('rows'))).toBe(expected);
    expect(JSON.stringify(kept.root.rows)).toBe(expected);
  });

  it('is a backup after the container has been read, replaced and edited again', () => {
    const { store, kept, expected } = keep();
    store.set(['rows', key(1), 'n'], 2);
    store.get();
    store.set(['rows', key(2), 'n'], 3);
    store.set('rows', create());
    store.unset(['rows', key(3)]);
    expect(JSON.stringify(kept.rows)).toBe(expected);
  });

  it('is a backup after more edits than are kept for it', () => {
    const { store, kept, expected } = keep();
    for (let at = 0; at < 100_100; at++) store.set(['rows', key(at % 100), 'n'], -at);
    expect(JSON.stringify(kept.rows)).toBe(expected);
    expect(store.get(['rows', key(99), 'n'])).toBe(-100_099);
  });
});

describe.each([
  ['Map', () => new Map([[1, 2]]), (map) => map.set(3, 4)],
  ['Set', () => new Set([1]), (set) => set.clear()],
  ['Date', () => new Date(0), (date) => date.setFullYear(2000)],
])('a kept draft of a %s', (_, create, change) => {
  it('refuses a change, reached before its updater ended or after', () => {
    const store = createStore({ early: create(), late: create() });
    let state, early;
    store.dispatch('', (draft) => void ([state, early] = [draft, draft.early]));
    for (const draft of [early, state.late]) {
      expectRefusal('INVALID_ARGUMENT', () => change(draft));
      expect(draft).toEqual(create());
    }
  });

  it('is stored as an ordinary value, which a later updater can change', () => {
    const store = createStore({ value: create() });
    let kept;
    store.dispatch('value', (draft) => void (kept = draft));
    store.set('copy', kept);
    expect(store.get('copy')).toBe(store.initial.value);
    store.dispatch('copy', (draft) => void change(draft));
    expect(store.get('copy')).not.toEqual(create());
  });
});

describe('current', () => {
  it('gives plain data that later changes leave alone, and shares what has not changed', () => {
    const store = createStore({ list: rows(100), tags: new Set(), user: { name: 'Ada' } });
    store.set('list.0.n', 1);
    let snapshot;
    store.dispatch('', (draft) => {
      draft.list[1].n = 2;
      draft.tags.add('a');
      snapshot = current(draft);
      draft.list[1].n = 3;
      draft.list[0].n = 4;
      draft.tags.add('b');
    });
    store.set('list.2.n', 5);
    const { list, tags } = structuredClone(snapshot);
    expect([list.slice(0, 3).map(({ n }) => n), tags]).toEqual([[1, 2, 0], new Set(['a'])]);
    expect(snapshot.user).toBe(store.initial.user);
    expect(store.getAll(['list.0.n', 'list.1.n', 'tags'])).toEqual([4, 3, new Set(['a', 'b'])]);
  });

  it('gives any other value back, with the drafts in it replaced', () => {
    const store = createStore({ user: {} });
    expect([current(5), current(store.initial) === store.initial]).toEqual([5, true]);
    store.dispatch('user', (user) => void expect(current([user])[0]).toBe(store.initial.user));
  });
});
