import { reactive, watch } from '@vue/reactivity';

export function create(rows) {
  let previous = Array.isArray(rows) ? rows.slice() : undefined;
  const state = reactive({ rows });
  const write = (key, value) => void (state.rows[key].value = value);
  return {
    subscribe(key, listener) {
      const row = state.rows[key];
      return watch(() => row.value, listener);
    },
    write,
    writeMany(keys, value) {
      for (const key of keys) write(key, value);
    },
    // A listener belongs to a row's proxy, which assigning a new array would orphan.
    replace(next) {
      for (let at = 0; at < next.length; at++) {
        if (next[at] !== previous[at]) Object.assign(state.rows[at], next[at]);
      }
      previous = next;
    },
  };
}
