// A clear beside a writer that goes on saving, in storages that have no transactions.
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { sharedStorage } from './shared-storage';
import { memoryStorage, reopen, slow, start } from './storages';

beforeEach(() => vi.useFakeTimers({ now: 1e12 }));
afterEach(() => vi.useRealTimers());

const pass = (ms) => vi.advanceTimersByTimeAsync(ms);
const DEFAULTS = { user: null };

function open(shared, latency) {
  const [direct] = shared.connect();
  const wait = () => new Promise((go) => setTimeout(go, latency));
  return start(latency ? slow(direct, wait) : direct, DEFAULTS, { delay: 0 });
}

/** Stores the whole user again, token and all. */
const touch = ({ store }) =>
  store.dispatch('user', (user) => user && { ...user, seen: Date.now() });

describe.each([
  ['is synchronous', 0, 0],
  ['is slow', 0, 3],
  ['lags', 200, 0],
])('in a storage that %s', (_, lag, latency) => {
  it.each([0, 7, 13, 450, 2010])(
    'the token does not come back, with the clear after %i ms',
    async (ms) => {
      const shared = sharedStorage({ lag, random: () => 1 });
      const busy = open(shared, latency);
      await pass(100);
      busy.store.set('user', { token: 'secret' });
      await pass(1000);
      const saving = setInterval(() => touch(busy), 20);
      const other = open(shared, latency);
      await pass(100 + ms);
      let isCleared = false;
      other.clear().then(() => (isCleared = true));
      other.store.reset();

      for (let waited = 0; waited < 3000; waited += 50) {
        await pass(50);
        if (isCleared) expect(reopen(memoryStorage(shared.contents()), DEFAULTS)).toEqual(DEFAULTS);
      }
      clearInterval(saving);
      await pass(10_000);
      expect([isCleared, busy.store.get(), other.store.get()]).toEqual([true, DEFAULTS, DEFAULTS]);
      expect(JSON.stringify(shared.contents())).not.toContain('secret');
    },
  );
});

it('a tab that was idle takes back the save that it made before it could see the clear', async () => {
  const shared = sharedStorage({ lag: 200, random: () => 1 });
  const idle = open(shared);
  idle.store.set('user', { token: 'secret' });
  await pass(20_000);
  await open(shared).clear();
  for (const wait of [50, 500]) {
    touch(idle);
    await pass(wait);
  }
  await pass(500);
  touch(idle);
  await pass(10_000);
  expect(idle.store.get()).toEqual(DEFAULTS);
  expect(JSON.stringify(shared.contents())).not.toContain('secret');
});

it('a sign-in just after such a clear counts, in a tab that has only now opened', async () => {
  const storage = memoryStorage();
  const busy = start(storage, DEFAULTS);
  busy.store.set('user', 'Ann');
  busy.flush();
  await start(storage, DEFAULTS).clear();
  const next = start(storage, DEFAULTS);
  next.store.set('user', 'Bob');
  next.flush();
  expect(reopen(storage)).toEqual({ user: 'Bob' });
});

it('a removed secret has left a small entry within seconds of idleness', async () => {
  const shared = sharedStorage({ lag: 200, random: () => 1 });
  const first = open(shared);
  first.store.set('user', { token: 'secret', about: 'x'.repeat(20_000) });
  await pass(10_000);
  first.store.unset('user.token');
  await pass(6000);
  expect(JSON.stringify(shared.contents())).not.toContain('secret');
});
