import { proxy } from 'valtio/vanilla';
import { subscribeKey } from 'valtio/vanilla/utils';

export function create(rows) {
  const state = proxy({ rows });
  let previous = Array.isArray(rows) ? rows.slice() : undefined;
  return {
    subscribe: (key, listener) => subscribeKey(state.rows[key], 'value', listener, true),
    write: (key, value) => void (state.rows[key].value = value),
    writeMany(keys, value) {
      for (const key of keys) state.rows[key].value = value;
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
