import { checkStore } from '../store/is-store';
import { describe, StoreError } from '../error';
import type { Path } from '../path/types';
import type { AnyStore, Store } from '../store/types';
import { watchPage, webStorage } from './browser';
import { lay } from './defaults';
import { fault } from './fault';
import { readSettings, type Settings } from './settings';
import { createStoredState, saveFailed } from './stored-state';
import { createQueue, type Task } from './tasks';
import { createTracker } from './tracker';
import type { Persistence, PersistOptions, PersistStorage } from './types';

/**
 * Loads a store's state from storage, and saves it after each write. With `'local'`, the default,
 * tabs keep each other up to date. Synchronous storage has been loaded when this returns. Faults go
 * to `onError`, and the store goes on working in memory.
 *
 * @example
 * const store = createStore({ theme: 'light', draft: '' });
 * persist(store, { key: 'app', paths: ['theme'] });
 */
export function persist<S, const M extends readonly Path[] = readonly []>(
  store: Store<S>,
  options: PersistOptions<S, M>,
): Persistence;
export function persist(store: AnyStore, options: PersistOptions): Persistence {
  checkStore(store);
  const settings = readSettings(options, store.initial);
  let storage: PersistStorage | undefined;
  let blocked: StoreError | undefined;
  try {
    storage =
      typeof settings.storage === 'string' ? webStorage(settings.storage) : settings.storage;
  } catch (error) {
    settings.report((blocked = error as StoreError));
  }
  if (storage) return attach(store, storage, settings);
  const settle = (): Promise<void> => (blocked ? Promise.reject(blocked) : Promise.resolve());
  return { ready: Promise.resolve(), flush: settle, clear: settle, stop() {} };
}

/** Decides when to load and save, and what follows from a fault. */
function attach(store: AnyStore, storage: PersistStorage, settings: Settings): Persistence {
  const { key, delay, report } = settings;
  const stored = createStoredState(storage, settings, lay(store.initial, store.get()));
  const tracker = createTracker(store, settings);
  const enqueue = createQueue();
  /** Set from a write until its save begins, so that slow storage has at most one save waiting. */
  let timer: ReturnType<typeof setTimeout> | undefined;
  /** Why the stored data could not be loaded. Nothing is saved over it until `clear`. */
  let barrier: StoreError | undefined;
  /** The last save's faults. An `onError` that writes to the store would never end on repeats. */
  let reported: string[] = [];
  let clearing = 0;

  function* load(): Task {
    try {
      if (!barrier) tracker.apply(...(yield* stored.load()));
    } catch (cause) {
      const code = cause instanceof StoreError && cause.code;
      const remedy = 'Nothing is saved until a restart or clear()';
      barrier =
        code === 'NEWER_VERSION' || code === 'MIGRATION_FAILED'
          ? (cause as StoreError)
          : fault('LOAD_FAILED', `load ${describe(key)}`, cause, remedy);
      tracker.forget();
      report(barrier);
    }
  }

  function* write(): Task<StoreError[]> {
    let names: string[] = [];
    try {
      if (!tracker.unsaved().size && !stored.migrating()) return [];
      const event = yield* stored.check();
      if (event === 'cleared') tracker.forget();
      if (event === 'migrated') yield* load();
      if (barrier || clearing) return [];
      const values = tracker.take();
      names = [...values.keys()];
      const errors = yield* stored.save(values);
      names = names.filter((name) => errors.has(name));
      return [...errors.values()];
    } catch (cause) {
      const refused = cause instanceof StoreError && cause.code === 'NOT_SERIALIZABLE';
      return [refused ? cause : saveFailed(key, cause)];
    } finally {
      names.forEach(tracker.retry);
    }
  }

  function* save(): Task {
    clearTimeout(timer);
    timer = undefined;
    const errors = barrier || clearing ? [] : yield* write();
    const repeats = reported;
    reported = errors.map(({ message }) => message);
    errors.filter(({ message }) => !repeats.includes(message)).forEach(report);
    if (barrier ?? errors[0]) throw barrier ?? errors[0];
  }

  function* clear(): Task {
    try {
      yield* stored.clear();
      tracker.forget();
      barrier = undefined;
    } catch (cause) {
      const error = fault('SAVE_FAILED', `clear ${describe(key)}`, cause, 'Try again');
      report(error);
      throw error;
    } finally {
      clearing--;
    }
  }

  const flush = (): Promise<void> => enqueue(save());
  // A fault has been reported by the time that it rejects.
  const saveQuietly = (): Promise<void> => flush().catch(() => {});

  const page = watchPage(storage, key, {
    save: saveQuietly,
    sync: () => enqueue(load()),
  });
  const unobserve = store.onCommit((commit) => {
    tracker.note(commit);
    if (page.leaving) saveQuietly();
    else timer ??= setTimeout(saveQuietly, delay);
  });

  const loaded = enqueue(load());
  // For a migration, and the writes that were made before loading ended.
  const firstSave = saveQuietly();
  return {
    ready: loaded.then(() => (stored.migrating() ? firstSave : undefined)),
    flush,

    clear() {
      tracker.discard();
      clearing++;
      const cleared = enqueue(clear());
      saveQuietly();
      return cleared;
    },

    stop() {
      unobserve();
      page.stop();
      tracker.detach();
      saveQuietly();
    },
  };
}
