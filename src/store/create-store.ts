import { checkFunction } from '../mistakes';
import { parsePath } from '../path/parse';
import { parsePaths } from '../path/shape';
import { addOnMethods } from './add-ons/methods';
import { createCoreStore } from './create-core-store';
import { dispatch, type AnyUpdater } from './drafts/dispatch';
import { engineOf } from './engine';
import { subscribers, unsubscribe, unsubscribeAll } from './listeners/lifecycle';
import { read } from './tree/state-tree';
import type { CoreStore, Store, StoreOptions, WriteOptions } from './types';

type Transformer = (draft: unknown, ...args: unknown[]) => unknown;

/** Gives a store with the methods of `core`, and with drafts and all the rest on top. */
export function toWholeStore(core: CoreStore): unknown {
  const dispatcher = engineOf(core)!;

  function dispatchAt(path: unknown, updater: AnyUpdater, options?: WriteOptions): void {
    dispatch(dispatcher, parsePath(path), updater, options);
  }

  return {
    ...core,
    ...addOnMethods(dispatcher, dispatchAt),

    getAll(paths: unknown) {
      const [keyLists, shape] = parsePaths(paths);
      return shape(keyLists.map((keys) => read(dispatcher.tree, keys)));
    },

    dispatch: dispatchAt,

    transform(path: unknown) {
      const keys = parsePath(path);
      function run(fn: Transformer, args: unknown[]): void {
        checkFunction(fn, 'the argument of with');
        dispatchAt(keys, (draft) => fn(draft, ...args));
      }
      return {
        with: (fn: Transformer) => ({ using: (...args: unknown[]) => run(fn, args) }),
        using: (...args: unknown[]) => ({ with: (fn: Transformer) => run(fn, args) }),
      };
    },

    unsubscribe: unsubscribe.bind(null, dispatcher),
    unsubscribeAll: unsubscribeAll.bind(null, dispatcher),
    subscribers: subscribers.bind(null, dispatcher),
  };
}

/**
 * Creates a store: one tree of immutable state that any code can write to and listen to by path.
 *
 * @example
 * const store = createStore({ user: { name: 'Ada' } });
 * store.subscribe('user.name', (name) => console.log(name));
 * store.set('user.name', 'Grace');
 */
export function createStore<S = unknown>(initial?: S, options?: StoreOptions): Store<S>;
export function createStore(initial?: unknown, options?: StoreOptions): unknown {
  return toWholeStore(createCoreStore(initial, options));
}
