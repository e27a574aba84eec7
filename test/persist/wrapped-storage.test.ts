import { expect, it } from 'vitest';
import { memoryStorage, start } from './storages';

it('loads and clears a Storage that prefixes its keys, and lists them with the prefix', async () => {
  const inner = memoryStorage();
  const storage = {
    getItem: (key) => inner.getItem(`my:${key}`),
    setItem: (key, text) => inner.setItem(`my:${key}`, text),
    removeItem: (key) => inner.removeItem(`my:${key}`),
    key: (at) => [...inner.data.keys()][at],
    get length() {
      return inner.data.size;
    },
  };
  const { store, flush } = start(storage);
  // Removing a key is followed by tidying, which leaves the other records in the log.
  for (const write of [
    () => store.setAll({ 'doc.text': 'x'.repeat(40_000), gone: 1 }),
    () => store.set('doc.title', 'Kept'),
    () => store.unset('gone'),
  ]) {
    write();
    await flush();
  }
  const next = start(storage);
  expect(next.store.get('doc.title')).toBe('Kept');
  await next.clear();
  // The first writer is still active, so the time of the clear stays.
  expect(Object.keys(inner.contents())).toEqual(['my:app._cleared']);
});
