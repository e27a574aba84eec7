// The real file and IndexedDB storages, for a simulation that pauses, fails and kills their writers.
import fs from 'node:fs';
import { fileStorage } from 'espalier/persist/file';
import { indexedDbStorage } from 'espalier/persist/indexeddb';
import { IDBFactory } from 'fake-indexeddb';
import { vi } from 'vitest';
import { scratch } from './bundle';

const EXTRAS = Symbol.for('espalier.storage');
const CALLS = ['getItem', 'setItem', 'removeItem', 'list', 'commit'];

/** `pausesWithin` says whether a writer can stop inside a transaction while the others go on. */
function lockedStorage(create, pausesWithin, random) {
  const weather = { failureRate: 0, pauseRate: 0 };

  function pause() {
    const longest = random() < weather.pauseRate ? 20_000 : 4;
    return new Promise((go) => setTimeout(go, Math.floor(random() ** 3 * longest)));
  }

  /** A writer's own way in. After `callsLeft` more calls, it is cut off. */
  function connect() {
    const line = { callsLeft: Infinity };
    const storage = create();
    function enter() {
      if (line.callsLeft-- <= 0) throw new Error('cut off');
      if (random() < weather.failureRate) throw new Error('failed');
    }
    async function begin(...args) {
      await pause();
      enter();
      const real = await storage[EXTRAS].begin(...args);
      const transaction = { ...real };
      for (const name of CALLS) {
        // Releasing a lock does not fail, and a database that fails takes everything back.
        const call = (...args) => (enter(), real[name](...args));
        transaction[name] = pausesWithin
          ? (...args) =>
              pause().then(() =>
                name === 'commit' ? line.callsLeft > 0 && real.commit() : call(...args),
              )
          : name === 'getItem'
            ? async (key) => call(key)
            : call;
      }
      // A process that was killed leaves its lock behind.
      if (pausesWithin) transaction.abort = () => line.callsLeft > 0 && real.abort();
      return transaction;
    }
    return [{ ...storage, [EXTRAS]: { ...storage[EXTRAS], begin, onExit: undefined } }, line];
  }

  return { connect, weather, open: create };
}

export function sharedFiles(random) {
  const directory = scratch();
  vi.spyOn(fs, 'fsyncSync').mockImplementation(() => {});
  vi.spyOn(Atomics, 'wait').mockImplementation(() => 'timed-out');
  return lockedStorage(() => fileStorage(directory), true, random);
}

export function sharedDatabase(random) {
  // Its steps then follow the fake clock, one by one.
  vi.stubGlobal('setImmediate', (step) => setTimeout(step, 0));
  vi.stubGlobal('indexedDB', new IDBFactory());
  // No tab hears of another, as when all are frozen between their saves.
  vi.stubGlobal('BroadcastChannel', undefined);
  return lockedStorage(indexedDbStorage, false, random);
}
