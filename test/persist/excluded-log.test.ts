import { expect, it, vi, onTestFinished } from 'vitest';
import { memoryStorage, reopen, start, storageWith } from './storages';

it('deletes a newly excluded value that only the log still holds', () => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const text = 'x'.repeat(9000);
  const first = storageWith({ user: { text }, notes: { text } });
  const { store, flush } = start(first);
  store.setAll({ 'user.token': 'hunter2', 'notes.n': 1 });
  flush();
  store.unset('user.token');
  flush();

  const storage = memoryStorage(first.contents());
  vi.setSystemTime(Date.now() + 60_000);
  start(storage, {}, { exclude: ['user.token'] });
  expect(JSON.stringify(storage.contents())).not.toContain('hunter2');
  expect(reopen(storage)).toEqual({ user: { text }, notes: { text, n: 1 } });
});
