import { checkFunction, checkUsage, mistake } from '../mistakes';
import { isPlain, type Container } from '../path/container';
import { parsePath } from '../path/parse';
import { batch } from './commits/batch';
import { write } from './commits/write';
import { createDispatcher } from './dispatcher';
import { drafts, ENGINE, toPlain } from './engine';
import { watch } from './listeners/groups';
import { subscribe } from './listeners/lifecycle';
import { createTrie } from './listeners/trie';
import { insert, put, remove } from './tree/edits';
import { deepFreeze } from './tree/freeze';
import { createStateTree, exists, peek, read } from './tree/state-tree';
import type { CoreStore, StoreOptions, WriteOptions } from './types';

/**
 * Creates a core store: one tree of immutable state that any code can write to and listen to by path.
 * It has no drafts, and so is far smaller than the store of the main entry.
 *
 * @example
 * const store = createStore({ user: { name: 'Ada' } });
 * store.subscribe('user.name', (name) => console.log(name));
 * store.set('user.name', 'Grace');
 */
export function createCoreStore<S = unknown>(initial?: S, options?: StoreOptions): CoreStore<S>;
export function createCoreStore(given: unknown = {}, storeOptions?: StoreOptions | null): unknown {
  checkUsage(typeof given !== 'function', 'initialState', given);
  if (storeOptions?.onError) checkFunction(storeOptions.onError, 'the onError option');

  const initial = toPlain(given);
  const tree = createStateTree(initial, storeOptions?.freeze ? deepFreeze : undefined);
  const dispatcher = createDispatcher(tree, createTrie(), storeOptions ?? {});

  function set(path: unknown, value: unknown, options?: WriteOptions): void {
    const keys = parsePath(path);
    // What the value shares with the one that it replaces need not be searched for drafts.
    if (typeof value === 'object' && drafts.unwrap) value = drafts.unwrap(value, peek(tree, keys));
    write(dispatcher, put, keys, value, options);
  }

  return {
    initial,

    get(path: unknown = [], fallback?: unknown) {
      const value = read(tree, parsePath(path));
      return value === undefined ? fallback : value;
    },

    has: (path: unknown) => exists(tree, parsePath(path)),

    set,

    setAll(values: Container, options?: WriteOptions) {
      checkUsage(isPlain(values), 'pathsAndValues', values);
      batch(dispatcher, () => {
        for (const path of Object.keys(values)) set(path, values[path], options);
      });
    },

    insert(path: unknown, value: unknown, options?: WriteOptions) {
      write(dispatcher, insert, parsePath(path), toPlain(value), options);
    },

    unset(path: unknown, options?: WriteOptions) {
      const keys = parsePath(path);
      if (!keys.length) throw mistake('INVALID_PATH', 'unsetRoot', []);
      write(dispatcher, remove, keys, undefined, options);
    },

    reset: (state = initial, options?: WriteOptions) => set([], state, options),

    batch: batch.bind(null, dispatcher),
    subscribe: subscribe.bind(null, dispatcher),
    watch: watch.bind(null, dispatcher),
    [ENGINE]: () => dispatcher,
  };
}
