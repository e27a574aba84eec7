import { checkArgument } from '../error';
import { checkFunction } from '../mistakes';
import type { Path } from '../path/types';
import { storeForAddOn } from '../store/add-ons/methods';
import type { EitherStore } from '../store/types';
import { attach } from './binding/attach';
import { hasMethods, readOptions } from './options';
import { startSaving } from './start';
import type { Persistence, PersistOptions } from './types';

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
>(store: EitherStore<S>, options: PersistOptions<S, M, X>): Persistence;
export function persist(target: unknown, options: PersistOptions): Persistence {
  const store = storeForAddOn(target);
  const settings = readOptions('persist', options, ['adopt', 'serializer']);
  const { adopt, serializer } = options;
  const isSerializer = serializer === undefined || hasMethods(serializer, 'stringify', 'parse');
  checkArgument(isSerializer, 'a serializer with stringify and parse', serializer);
  if (adopt !== undefined) checkFunction(adopt, 'the adopt option');
  return startSaving(settings, (storage, report, update) =>
    attach(store, storage, { ...settings, adopt, serializer, report }, update),
  );
}
