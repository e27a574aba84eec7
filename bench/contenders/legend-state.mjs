import { batch, observable } from '@legendapp/state';

export function create(rows) {
  const state$ = observable({ rows });
  return {
    subscribe: (key, listener) => state$.rows[key].value.onChange(({ value }) => listener(value)),
    write: (key, value) => state$.rows[key].value.set(value),
    writeMany(keys, value) {
      batch(() => {
        for (const key of keys) state$.rows[key].value.set(value);
      });
    },
    replace: (next) => state$.rows.set(next),
  };
}
