import { createStore } from 'tinybase/store';

export function create(rows) {
  const store = createStore().setTable('rows', { ...rows });
  const write = (key, value) => store.setCell('rows', String(key), 'value', value);
  return {
    subscribe(key, listener) {
      const hear = (_store, _table, _row, _cell, value) => listener(value);
      const id = store.addCellListener('rows', String(key), 'value', hear);
      return () => store.delListener(id);
    },
    write,
    writeMany(keys, value) {
      store.transaction(() => {
        for (const key of keys) write(key, value);
      });
    },
    replace: (next) => store.setTable('rows', { ...next }),
  };
}
