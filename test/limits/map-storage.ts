/** A storage that keeps nothing but its items. `inChild` sends it as text, so it imports nothing. */
export function mapStorage(items = new Map()) {
  return {
    getItem: (key) => items.get(key),
    setItem: (key, text) => items.set(key, text),
    removeItem: (key) => items.delete(key),
  };
}
