import { createStore } from '../../dist/index.mjs';

export function create(rows) {
  const store = createStore({ rows });
  return {
    store,
    subscribe: (key, listener) => store.subscribe(['rows', key, 'value'], listener),
    subscribeToRows: (listener) => store.subscribe('rows', listener),
    write: (key, value) => store.set(['rows', key, 'value'], value),
    writeByString: (key, value) => store.set(`rows.${key}.value`, value),
    writeMany(keys, value) {
      store.batch(() => {
        for (const key of keys) store.set(['rows', key, 'value'], value);
      });
    },
    replace: (next) => store.set('rows', next),
    draftRow: (key, value) => store.dispatch(['rows', key], (row) => void (row.value = value)),
    draftRoot: (key, value) => store.dispatch('', (state) => void (state.rows[key].value = value)),
  };
}

/** Attaches persist, history and patches. Saves happen on a timer, so outside a timed write. */
export async function attachAddOns({ store }) {
  const { persist } = await import('../../dist/persist.mjs');
  const { createHistory } = await import('../../dist/history.mjs');
  const { onPatch } = await import('../../dist/patch.mjs');
  const saved = new Map();
  const storage = {
    getItem: (key) => saved.get(key) ?? null,
    setItem: (key, text) => void saved.set(key, text),
    removeItem: (key) => void saved.delete(key),
  };
  const persistence = persist(store, { key: 'bench', storage });
  const history = createHistory(store);
  let patches = 0;
  onPatch(store, () => patches++);
  return {
    flush: persistence.flush,
    worked: () => patches > 0 && saved.size > 0 && history.status.get().canUndo,
  };
}
