import { batch, signal } from '@preact/signals-core';

/** A reference, not a store: one signal per row, with no tree and no paths. */
export function create(rows) {
  const signals = rows.map((row) => signal(row.value));
  return {
    subscribe(key, listener) {
      let started = false;
      const stop = signals[key].subscribe((value) => started && listener(value));
      started = true;
      return stop;
    },
    write: (key, value) => void (signals[key].value = value),
    writeMany(keys, value) {
      batch(() => {
        for (const key of keys) signals[key].value = value;
      });
    },
  };
}
