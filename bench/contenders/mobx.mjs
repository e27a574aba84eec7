import { action, observable, reaction } from 'mobx';

export function create(rows) {
  const state = observable({ rows });
  let previous = rows;
  return {
    subscribe: (key, listener) => reaction(() => state.rows[key].value, listener),
    write: action((key, value) => void (state.rows[key].value = value)),
    writeMany: action((keys, value) => {
      for (const key of keys) state.rows[key].value = value;
    }),
    // Assigning a new array would make every row observable again, which is far slower.
    replace: action((next) => {
      for (let at = 0; at < next.length; at++) {
        if (next[at] !== previous[at]) Object.assign(state.rows[at], next[at]);
      }
      previous = next;
    }),
  };
}
