import { batch, createEffect, createRoot, on } from 'solid-js';
import { createStore, reconcile } from 'solid-js/store';

export function create(rows) {
  const [state, setState] = createStore({ rows });
  return {
    subscribe: (key, listener) =>
      createRoot((dispose) => {
        createEffect(on(() => state.rows[key].value, listener, { defer: true }));
        return dispose;
      }),
    write: (key, value) => setState('rows', key, 'value', value),
    writeMany(keys, value) {
      batch(() => {
        for (const key of keys) setState('rows', key, 'value', value);
      });
    },
    replace: (next) => setState('rows', reconcile(next)),
  };
}
