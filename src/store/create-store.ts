import { checkArgument, checkFunction, StoreError } from '../error';
import { hasOwn, isContainer, isPlain, type Container } from '../path/container';
import { lastOf, parentOf } from '../path/keys';
import { parsePath } from '../path/parse';
import { parsePaths } from '../path/shape';
import type { Key } from '../path/types';
import { batch } from './commits/batch';
import { beforeCommit, onCommit } from './commits/commit';
import { dispatch, type AnyUpdater } from './commits/dispatch';
import { createDispatcher } from './dispatcher';
import { createJournal, track } from './commits/journal';
import { write } from './commits/write';
import { withoutDrafts } from './drafts/without-drafts';
import { connect, watch } from './listeners/groups';
import { subscribe, subscribers, unsubscribe, unsubscribeAll } from './listeners/lifecycle';
import { phaseOf } from './listeners/rounds';
import { createTrie } from './listeners/trie';
import { insert, put, remove } from './tree/edits';
import { deepFreeze } from './tree/freeze';
import { createStateTree, peek, read } from './tree/state-tree';
import type { Store, StoreOptions, WriteOptions } from './types';

type Transformer = (draft: unknown, ...args: unknown[]) => unknown;

/**
 * Creates a store: one tree of immutable state that any code can write to and listen to by path.
 *
 * @example
 * const store = createStore({ user: { name: 'Ada' } });
 * store.subscribe('user.name', (name) => console.log(name));
 * store.set('user.name', 'Grace');
 */
export function createStore<S = unknown>(initial?: S, options?: StoreOptions): Store<S>;
export function createStore(given: unknown = {}, storeOptions?: StoreOptions | null): unknown {
  const remedy = 'Pass a plain object, and write actions as functions that call store.set';
  checkArgument(typeof given !== 'function', 'the first state', given, remedy);
  if (storeOptions?.onError) checkFunction(storeOptions.onError, 'the onError option');

  const initial = withoutDrafts(given);
  const tree = createStateTree(initial, storeOptions?.freeze ? deepFreeze : undefined);
  const dispatcher = createDispatcher(tree, createTrie(), storeOptions ?? {});

  function exists(keys: readonly Key[]): boolean {
    return !keys.length || hasOwn(peek(tree, parentOf(keys)), lastOf(keys)!);
  }

  function set(path: unknown, value: unknown, options?: WriteOptions): void {
    const keys = parsePath(path);
    const plain = typeof value === 'object' ? withoutDrafts(value, peek(tree, keys)) : value;
    write(dispatcher, put, keys, plain, options);
  }

  function dispatchAt(path: unknown, updater: AnyUpdater, options?: WriteOptions): void {
    dispatch(dispatcher, parsePath(path), updater, options);
  }

  return {
    initial,

    get(path: unknown = [], fallback?: unknown) {
      const value = read(tree, parsePath(path));
      return value === undefined ? fallback : value;
    },

    has: (path: unknown) => exists(parsePath(path)),

    kindOf(path: unknown) {
      const keys = parsePath(path);
      const value = peek(tree, keys);
      if (isContainer(value)) return Array.isArray(value) ? 'array' : 'object';
      return value !== undefined || exists(keys) ? 'leaf' : undefined;
    },

    keys(path: unknown) {
      const value = peek(tree, parsePath(path));
      if (Array.isArray(value)) return [...value.keys()];
      return isContainer(value) ? Object.keys(value) : [];
    },

    getAll(paths: unknown) {
      const [keyLists, shape] = parsePaths(paths);
      return shape(keyLists.map((keys) => read(tree, keys)));
    },

    set,

    setAll(values: Container, options?: WriteOptions) {
      checkArgument(isPlain(values), 'an object of paths and values, such as { "a.b": 1 }', values);
      batch(dispatcher, () => {
        for (const path of Object.keys(values)) set(path, values[path], options);
      });
    },

    insert(path: unknown, value: unknown, options?: WriteOptions) {
      write(dispatcher, insert, parsePath(path), withoutDrafts(value), options);
    },

    unset(path: unknown, options?: WriteOptions) {
      const keys = parsePath(path);
      if (!keys.length) {
        throw new StoreError('INVALID_PATH', 'The root cannot be unset. Use reset to replace it.');
      }
      write(dispatcher, remove, keys, undefined, options);
    },

    reset: (state = initial, options?: WriteOptions) => set([], state, options),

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

    batch: batch.bind(null, dispatcher),
    subscribe: subscribe.bind(null, dispatcher),
    watch: watch.bind(null, dispatcher),
    connect: connect.bind(null, dispatcher, dispatchAt),
    unsubscribe: unsubscribe.bind(null, dispatcher),
    unsubscribeAll: unsubscribeAll.bind(null, dispatcher),
    subscribers: subscribers.bind(null, dispatcher),
    onCommit: onCommit.bind(null, dispatcher),
    beforeCommit: beforeCommit.bind(null, dispatcher),
    track: (path: unknown) => track((dispatcher.journal ??= createJournal()), parsePath(path)),
    phase: () => phaseOf(dispatcher),
  };
}
