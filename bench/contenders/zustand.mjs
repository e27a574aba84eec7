import { subscribeWithSelector } from 'zustand/middleware';
import { immer } from 'zustand/middleware/immer';
import { createStore } from 'zustand/vanilla';

export function create(rows, { drafts } = {}) {
  const initial = () => ({ rows });
  const store = createStore(subscribeWithSelector(drafts ? immer(initial) : initial));
  const copy = Array.isArray(rows) ? (list) => list.slice() : (byId) => ({ ...byId });
  const draft = (key, value) => store.setState((state) => void (state.rows[key].value = value));
  return {
    subscribe: (key, listener) => store.subscribe((state) => state.rows[key].value, listener),
    subscribeToRows: (listener) => store.subscribe((state) => state.rows, listener),
    write(key, value) {
      const next = copy(store.getState().rows);
      next[key] = { ...next[key], value };
      store.setState({ rows: next });
    },
    writeMany(keys, value) {
      const next = copy(store.getState().rows);
      for (const key of keys) next[key] = { ...next[key], value };
      store.setState({ rows: next });
    },
    replace: (next) => store.setState({ rows: next }),
    draftRow: draft,
    draftRoot: draft,
  };
}
