import { checkUsage } from '../mistakes';
import type { Path } from '../path/types';
import { readOptions } from '../persist/options';
import { startSaving } from '../persist/start';
import type { Persistence, SavingOptions } from '../persist/types';
import { checkStore } from '../store/is-store';
import type { EitherStore } from '../store/types';
import { attach } from './attach';

export interface RememberOptions<
  S = unknown,
  M = readonly Path[],
  X = readonly Path[],
> extends SavingOptions<S, M, X> {
  /** With `false`, what other tabs save is read only at the start. Default: `true`. */
  sync?: boolean;
}

/**
 * Keeps a small state in one readable item, by default in localStorage, where tabs follow each other.
 * Synchronous storage has been loaded when this returns. Faults go to `onError`, and the store goes
 * on working in memory. For large data that several tabs edit, use `persist`.
 *
 * @example
 * const store = createStore({ theme: 'light', draft: '' });
 * remember(store, { key: 'app', paths: ['theme'] });
 */
export function remember<
  S,
  const M extends readonly Path[] = readonly [],
  const X extends readonly Path[] = readonly [],
>(store: EitherStore<S>, options: RememberOptions<S, M, X>): Persistence;
export function remember(store: unknown, options: RememberOptions): Persistence {
  checkStore(store);
  const settings = readOptions('remember', options, ['sync']);
  const { sync = true } = options;
  checkUsage(typeof sync === 'boolean', 'sync', sync);
  return startSaving(settings, (storage, report, update) =>
    attach(store, storage, { ...settings, report }, sync, update),
  );
}
