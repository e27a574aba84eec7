/** A reference, not a store: what is left when a write is an assignment and a call. */
export function create(rows) {
  const listeners = rows.map(() => undefined);
  function write(key, value) {
    rows[key].value = value;
    listeners[key](value);
  }
  return {
    subscribe(key, listener) {
      listeners[key] = listener;
      return () => (listeners[key] = undefined);
    },
    write,
    writeMany(keys, value) {
      for (const key of keys) write(key, value);
    },
  };
}
