import { batch, createAtom } from '@tanstack/store';

/** A reference, not a tree: one of TanStack Store's atoms per row. */
export function create(rows) {
  const atoms = rows.map((row) => createAtom(row.value));
  return {
    subscribe: (key, listener) => atoms[key].subscribe(listener).unsubscribe,
    write: (key, value) => atoms[key].set(value),
    writeMany(keys, value) {
      batch(() => {
        for (const key of keys) atoms[key].set(value);
      });
    },
  };
}
