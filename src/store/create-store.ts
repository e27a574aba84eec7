import { checkArgument, checkFunction, refusal } from '../error';
import { hasOwn, isContainer } from '../path/container';
import { parsePath } from '../path/parse';
import { parsePaths } from '../path/shape';
import { batch, begin, createDispatcher, onCommit, record, type Dispatcher } from './dispatcher';
import { applyUpdater, settle } from './draft';
import { deepFreeze } from './freeze';
import { apply, createStateTree, peek, read } from './state-tree';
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
  tree.freeze?.(initial);

  const bind = <A extends unknown[], R>(method: (dispatcher: Dispatcher, ...args: A) => R) =>
    method.bind(null, dispatcher);

  function set(path: unknown, value: unknown, options?: WriteOptions): void {
    const write = begin(dispatcher, path, settle(value), options);
    apply(tree, write);
    record(dispatcher, write);
  }

  function dispatch(path: unknown, updater: AnyUpdater, options?: WriteOptions): void {
    // A batch, so that an updater that throws takes its own writes back with it.
    batch(dispatcher, () => {
      const write = begin(dispatcher, path, undefined, options);
      const base = read(tree, write.keys);
      write.after = applyUpdater(base, updater);
      if (!Object.is(write.after, base)) apply(tree, write);
      record(dispatcher, write);
    });
  }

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
      const write = begin(dispatcher, path, undefined, options, -1);
      if (!write.keys.length)
        throw refusal('INVALID_PATH', 'a key', path, 'Use reset for the root');
      apply(tree, write);
      record(dispatcher, write);
    },

    reset: (state = initial, options?: WriteOptions) => set([], state, options),

    transform(path: unknown) {
      const keys = parsePath(path);
      const run = (fn: AnyUpdater, args: unknown[]): void => {
        checkFunction(fn);
        dispatch(keys, (draft) => fn(draft, ...args));
      };
      return {
        with: (fn: AnyUpdater) => ({ using: (...args: unknown[]) => run(fn, args) }),
        using: (...args: unknown[]) => ({ with: (fn: AnyUpdater) => run(fn, args) }),
      };
    },

    batch: bind(batch),
    subscribe: bind(subscribe),
    watch: bind(watch),
    connect: connect.bind(null, dispatcher, dispatch),
    unsubscribe: bind(unsubscribe),
    unsubscribeAll: bind(unsubscribeAll),
    subscribers: bind(subscribers),
    onCommit: bind(onCommit),
  };
}
