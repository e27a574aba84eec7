import { checkArgument } from '../error';
import type { InputAt, Path, PathIn, ValueAt } from '../path/types';
import type { CoreStore, Store, Updater, WriteOptions } from '../store/types';
import { createReadable, type Readable } from './readable';
import { pathSource, withSource } from './source';

/** A readable for one path of a core store, which can write there too. */
export interface CoreCursor<T, Next = T> extends Readable<T> {
  /** Stores `value` as given, as `store.set` does. */
  set(value: Next, options?: WriteOptions): void;
}

/** A readable for one path, which can write there too. */
export interface Cursor<T, Next = T> extends CoreCursor<T, Next> {
  /** Hands `updater` a draft to mutate or to return a new value for, as `store.dispatch` does. */
  update(updater: Updater<T, Next>, options?: WriteOptions): void;
}

/**
 * One path of a store as a value of its own, to hand to code that need not know the rest.
 * Svelte takes it as a writable store.
 *
 * @example
 * const name = cursor(store, 'user.name');
 * name.subscribe((value) => console.log(value));
 * name.set('Grace');
 */
export function cursor<S, const P extends Path>(
  store: Store<S>,
  path: PathIn<S, P>,
): Cursor<ValueAt<S, P>, InputAt<S, P>>;
/** One path of a core store as a value of its own. It has no `update`, which needs drafts. */
export function cursor<S, const P extends Path>(
  store: CoreStore<S>,
  path: PathIn<S, P>,
): CoreCursor<ValueAt<S, P>, InputAt<S, P>>;
export function cursor(store: unknown, path: unknown): Cursor<unknown> {
  const source = pathSource(store, path);
  const { origin, keys } = source;
  return {
    ...createReadable<unknown>(
      withSource(() => origin.get(keys), source),
      (listener) => origin.subscribe(keys, (value) => listener(value), { immediate: true }),
    ),
    set: (value, options) => origin.set(keys, value, options),
    update(updater, options) {
      const remedy = 'Import createStore from "espalier" and not "espalier/core", or use set';
      checkArgument('dispatch' in origin, 'a store with drafts for update', origin, remedy);
      (origin as Store).dispatch(keys, updater, options);
    },
  };
}
