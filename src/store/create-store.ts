import { checkArgument, refusal } from '../error';
import { hasOwn, isContainer } from '../path/container';
import { parsePath } from '../path/parse';
import { parsePaths } from '../path/shape';
import { callSync } from './call-sync';
import { batch, createDispatcher, onCommit, write } from './dispatcher';
import { applyUpdater, settle } from './draft';
import { deepFreeze } from './freeze';
import { createStateTree, peek, read } from './state-tree';
import {
  connect,
  subscribe,
  subscribers,
  unsubscribe,
  unsubscribeAll,
  watch,
} from './subscriptions';
import { createTrie } from './trie';
import type { Store, StoreOptions, WriteOptions } from './types';

type AnyUpdater = (draft: unknown, ...args: unknown[]) => unknown;

/**
 * Creates a store: one tree of immutable state that any code can write to and listen to by path.
 *
 * @example
 * const store = createStore({ user: { name: 'Ada' } });
 * store.subscribe('user.name', (name) => console.log(name));
 * store.set('user.name', 'Grace');
 */
export function createStore<S = unknown>(initial?: S, options?: StoreOptions): Store<S>;
export function createStore(initial: unknown = {}, storeOptions: StoreOptions = {}): unknown {
  const tree = createStateTree(initial, storeOptions.freeze ? deepFreeze : undefined);
  const dispatcher = createDispatcher(tree, createTrie(), storeOptions);
  tree.protect?.(initial);

  const set = (path: unknown, value: unknown, options?: WriteOptions): void =>
    write(dispatcher, path, settle(value), options, 0);

  // A batch, so that an updater that throws takes its own writes back with it.
  const dispatch = (path: unknown, updater: AnyUpdater, options?: WriteOptions): void =>
    batch(dispatcher, () => {
      const keys = parsePath(path);
      const base = read(tree, keys);
      const value = applyUpdater(base, updater);
      const same = Object.is(value, base);
      checkArgument(
        same || Object.is(peek(tree, keys), base),
        'no write from an updater to its path',
        path,
      );
      write(dispatcher, keys, value, options, same ? undefined : 0);
    });

  return {
    initial,
    set,
    dispatch,

    get(path: unknown = [], fallback?: unknown) {
      const value = read(tree, parsePath(path));
      return value === undefined ? fallback : value;
    },

    has(path: unknown) {
      const keys = parsePath(path);
      const last = keys.pop();
      return last === undefined || hasOwn(peek(tree, keys), last);
    },

    getAll(paths: unknown) {
      const [list, shape] = parsePaths(paths);
      return shape(list.map((keys) => read(tree, keys)));
    },

    setAll(values: unknown, options?: WriteOptions) {
      checkArgument(isContainer(values) && !Array.isArray(values), 'an object of paths', values);
      batch(dispatcher, () =>
        Object.keys(values).forEach((path) => set(path, values[path], options)),
      );
    },

    unset(path: unknown, options?: WriteOptions) {
      const keys = parsePath(path);
      if (!keys.length) throw refusal('INVALID_PATH', 'a key', path, 'Use reset for the root');
      write(dispatcher, keys, undefined, options, -1);
    },

    reset: (state = initial, options?: WriteOptions) => set([], state, options),

    transform(path: unknown) {
      const keys = parsePath(path);
      const run = (fn: AnyUpdater, args: unknown[]): void =>
        dispatch(keys, (draft) => callSync(fn, draft, ...args));
      return {
        with: (fn: AnyUpdater) => ({ using: (...args: unknown[]) => run(fn, args) }),
        using: (...args: unknown[]) => ({ with: (fn: AnyUpdater) => run(fn, args) }),
      };
    },

    batch: batch.bind(null, dispatcher),
    subscribe: subscribe.bind(null, dispatcher),
    watch: watch.bind(null, dispatcher),
    connect: connect.bind(null, dispatcher, dispatch),
    unsubscribe: unsubscribe.bind(null, dispatcher),
    unsubscribeAll: unsubscribeAll.bind(null, dispatcher),
    subscribers: subscribers.bind(null, dispatcher),
    onCommit: onCommit.bind(null, dispatcher),
  };
}
