import { deepMap } from '@nanostores/deepmap';
import { listenKeys } from 'nanostores';

export function create(rows) {
  const $state = deepMap({ rows });
  const pathOf = Array.isArray(rows) ? (key) => `rows[${key}].value` : (key) => `rows.${key}.value`;
  const write = (key, value) => $state.setKey(pathOf(key), value);
  return {
    subscribe: (key, listener) =>
      listenKeys($state, [pathOf(key)], (state) => listener(state.rows[key].value)),
    subscribeToRows: (listener) => listenKeys($state, ['rows'], (state) => listener(state.rows)),
    write,
    // One new array, since each setKey would visit every listener.
    writeMany(keys, value) {
      const next = $state.get().rows.slice();
      for (const key of keys) next[key] = { ...next[key], value };
      $state.set({ rows: next });
    },
    replace: (next) => $state.set({ rows: next }),
  };
}
