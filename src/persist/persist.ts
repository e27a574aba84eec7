import { createStatus } from '../derive/status';
import type { StoreError } from '../error';
import type { Path } from '../path/types';
import { checkRecordingStore } from '../store/is-store';
import type { AnyStore, Store } from '../store/types';
import { attach } from './attach';
import { readSettings, unknownOptions } from './settings';
import { openStorage } from './storages/web';
import type { Persistence, PersistOptions, PersistStatus, PersistStorage } from './types';

/**
 * Loads a store's state from storage, and saves each commit whole. With `'local'`, the default,
 * tabs keep each other up to date. Synchronous storage has been loaded when this returns. Faults go
 * to `onError`, and the store goes on working in memory.
 *
 * @example
 * const store = createStore({ theme: 'light', draft: '' });
 * persist(store, { key: 'app', paths: ['theme'] });
 */
export function persist<
  S,
  const M extends readonly Path[] = readonly [],
  const X extends readonly Path[] = readonly [],
>(store: Store<S>, options: PersistOptions<S, M, X>): Persistence;
export function persist(store: AnyStore, options: PersistOptions): Persistence {
  checkRecordingStore(store);
  const given = readSettings(options, store.initial);
  const [status, setStatus] = createStatus<PersistStatus>({
    loaded: false,
    unsaved: false,
    error: undefined,
  });

  function update(fields: Partial<PersistStatus>): void {
    try {
      setStatus({ ...status.get(), ...fields });
    } catch (thrown) {
      // A listener of the status must not stop a save.
      console.error(thrown);
    }
  }

  function report(error: StoreError): void {
    update({ error });
    given.report(error);
  }

  unknownOptions(options).forEach(given.report);
  let storage: PersistStorage | undefined;
  let blocked: StoreError | undefined;
  try {
    storage = openStorage(given.storage);
  } catch (error) {
    blocked = error as StoreError;
    report(blocked);
  }
  if (storage) return { status, ...attach(store, storage, { ...given, report }, update) };

  update({ loaded: true });
  const settle = (): Promise<void> => (blocked ? Promise.reject(blocked) : Promise.resolve());
  return { status, ready: Promise.resolve(), flush: settle, clear: settle, stop() {} };
}
