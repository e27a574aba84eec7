// At these sizes, quadratic work would take hours.

import { describe, expect, it } from 'vitest';
import { inChild } from './child';

describe('1,000,000 rows', () => {
  it('are each written, with 100,000 of them listened to', () => {
    const result = inChild(({ createStore }) => {
      const store = createStore({ rows: Array.from({ length: 1e6 }, () => ({ n: 0 })) });
      let heard = 0;
      for (let at = 0; at < 1e6; at += 10) store.subscribe(['rows', at, 'n'], () => heard++);
      for (let at = 0; at < 1e6; at++) store.set(['rows', at, 'n'], 1);
      return [heard, store.get('rows').every(({ n }) => n === 1)];
    });
    expect(result).toEqual([1e5, true]);
  });

  it('are appended one by one, and removed from the end', () => {
    const result = inChild(({ createStore }) => {
      const store = createStore({ rows: [] });
      let longest = 0;
      store.subscribe('rows.length', (length) => (longest = Math.max(longest, length)));
      for (let at = 0; at < 1e6; at++) store.set(['rows', at], at);
      for (let at = 1e6; at--;) store.unset(['rows', at]);
      return [longest, store.get('rows')];
    });
    expect(result).toEqual([1e6, []]);
  });

  it('are thinned out by an updater, which is mirrored and undone', () => {
    const result = inChild(({ createStore, createHistory, onPatch, applyPatch }) => {
      const rows = Array.from({ length: 1e6 }, (_, at) => at);
      const [store, mirror] = [createStore({ rows }), createStore({ rows })];
      const history = createHistory(store);
      onPatch(store, (patch) => applyPatch(mirror, patch));
      store.dispatch('rows', (draft) => draft.filter((row) => row % 50));
      const thinned = mirror.get('rows.length');
      history.undo();
      const copy = mirror.get('rows');
      return [thinned, copy.length, copy.every((row, at) => row === at)];
    });
    expect(result).toEqual([980_000, 1e6, true]);
  });
});

describe('100,000 listeners on one path', () => {
  it.each(['oldest', 'newest'])('are called by priority, and removed %s first', (order) => {
    const task = ({ createStore }, order) => {
      const store = createStore({ n: 0 });
      const heard = [];
      const stops = Array.from({ length: 1e5 }, (_, at) => {
        const priority = (at * 7919) % 1e5;
        return store.subscribe('n', () => heard.push(priority), { priority });
      });
      store.set('n', 1);
      for (const stop of order === 'oldest' ? stops : stops.reverse()) stop();
      store.set('n', 2);
      return [heard.length, heard.every((priority, at) => priority === 1e5 - 1 - at)];
    };
    expect(inChild(task, { args: [order] })).toEqual([1e5, true]);
  });

  it.each(['listener', 'name'])('can be told apart by their %s', (by) => {
    const task = ({ createStore }, by) => {
      const store = createStore({ n: 0 });
      const all = Array.from({ length: 1e5 }, (_, at) => ({
        listener: () => {},
        name: at % 1000 ? undefined : `listener ${at}`,
      }));
      for (const { listener, name } of all) store.subscribe('n', listener, { name });
      const most = store.subscribers('n');
      for (const one of all) if (one.name) store.unsubscribe('n', one[by]);
      return [most, store.subscribers('n')];
    };
    expect(inChild(task, { args: [by] })).toEqual([1e5, 1e5 - 100]);
  });

  it('may be once, watch, connect or computed', () => {
    const heard = inChild(({ createStore, computed }) => {
      const store = createStore({ n: 0 });
      let heard = 0;
      for (let at = 0; at < 25_000; at++) {
        store.subscribe('n', () => heard++, { once: true });
        store.watch(['n', 'other'], () => heard++);
        store.connect(({ subscribe }) => void (heard += subscribe('n')));
        computed(store, (get) => get('n')).subscribe((n) => (heard += n));
      }
      store.set('n', 1);
      return heard;
    });
    expect(heard).toBe(1e5);
  });

  it('are each called once for a batch of 100,000 writes to it', () => {
    const heard = inChild(({ createStore }) => {
      const store = createStore({ n: 0 });
      let heard = 0;
      for (let at = 0; at < 1e5; at++) store.subscribe('n', () => heard++);
      store.batch(() => {
        for (let at = 1; at <= 1e5; at++) store.set('n', at);
      });
      return heard;
    });
    expect(heard).toBe(1e5);
  });
});

describe.each(['an array', 'an object'])('100,000 additions to %s in one batch', (kind) => {
  const args = [kind === 'an array' ? [] : {}, kind === 'an array' ? '' : 'key '];

  it('are rolled back', () => {
    const task = ({ createStore }, rows, prefix) => {
      const store = createStore({ rows });
      try {
        store.batch(() => {
          for (let at = 0; at < 1e5; at++) store.set(['rows', prefix + at], at);
          throw Object.keys(store.get('rows')).length;
        });
      } catch (written) {
        return [written, store.get() === store.initial];
      }
    };
    expect(inChild(task, { args })).toEqual([1e5, true]);
  });

  it('are one patch, and one step to undo and redo', () => {
    const task = ({ createStore, createHistory, onPatch, applyPatch }, rows, prefix) => {
      const [store, mirror] = [createStore({ rows }), createStore({ rows })];
      const history = createHistory(store);
      const sizes = [];
      onPatch(store, (patch) => {
        applyPatch(mirror, patch);
        sizes.push(Object.keys(mirror.get('rows')).length);
      });
      store.batch(() => {
        for (let at = 0; at < 1e5; at++) store.set(['rows', prefix + at], at);
      });
      history.undo();
      history.redo();
      return sizes;
    };
    expect(inChild(task, { args })).toEqual([1e5, 0, 1e5]);
  });
});

it.each([
  ['plain', '', 'a', '', 'a'],
  ['of dashes', '', '-', '', '-'],
  ['quoted', '["', '.', '"]', '.'],
  ['all escapes', '["', '\\"', '"]', '"'],
])('a 10 MB path string, %s, names its key', (_, ...args) => {
  const task = ({ createStore }, open, unit, close, character) => {
    const count = 1e7 / unit.length;
    const store = createStore();
    store.set(open + unit.repeat(count) + close, 'found');
    return store.get([character.repeat(count)]);
  };
  expect(inChild(task, { args })).toBe('found');
});

it('a path of 1,000 keys is written, heard, patched and undone', () => {
  const result = inChild(({ createStore, createHistory, onPatch, applyPatch }) => {
    const path = Array(1000).fill('a').join('.');
    const [store, mirror] = [createStore(), createStore()];
    const history = createHistory(store);
    const heard = [];
    onPatch(store, (patch) => applyPatch(mirror, patch));
    mirror.subscribe(path, (value = 'nothing') => heard.push(value));
    store.set(path, 1);
    store.dispatch(path, (n) => n + 1);
    while (history.undo());
    return heard;
  });
  expect(result).toEqual([1, 2, 1, 'nothing']);
});
