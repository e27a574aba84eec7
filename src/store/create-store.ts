import { checkArgument, checkFunction, refusal } from '../error';
import { hasOwn, isContainer } from '../path/container';
import { guardKeys } from '../path/guard';
import { parsePath } from '../path/parse';
import { parsePaths } from '../path/shape';
import type { Key } from '../path/types';
import { createDispatcher } from './dispatcher';
import { applyUpdater, settle } from './draft';
import { createFreezer } from './freeze';
import { createStateTree } from './state-tree';
import type { Subscription } from './subscription';
import { createSubscriptions } from './subscriptions';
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
  const tree = createStateTree(initial, storeOptions.freeze ? createFreezer() : undefined);
  const trie = createTrie<Subscription>(({ listener, options }) => [listener, options.name]);
  const { admit, record, batch, start, onCommit } = createDispatcher(tree.undo, trie, storeOptions);
  const subscriptions = createSubscriptions(tree.read, trie, start);

  function write(keys: Key[], value: unknown, options?: WriteOptions, remove?: boolean): void {
    guardKeys(keys);
    admit(keys);
    record(tree.write(keys, settle(value), remove), keys, options);
  }

  function set(path: unknown, value: unknown, options?: WriteOptions): void {
    write(parsePath(path), value, options);
  }

  function dispatch(path: unknown, updater: AnyUpdater, options?: WriteOptions): void {
    const keys = parsePath(path);
    guardKeys(keys);
    admit(keys);
    // A batch, so that an updater that throws takes its own writes back with it.
    batch(() => {
      const base = tree.read(keys);
      const next = applyUpdater(base, updater);
      if (Object.is(next, base)) record(undefined, keys, options);
      else write(keys, next, options);
    });
  }

  return {
    ...subscriptions,
    initial,
    set,
    dispatch,
    batch,
    onCommit,

    get(path: unknown = [], fallback?: unknown) {
      const value = tree.read(parsePath(path));
      return value === undefined ? fallback : value;
    },

    has(path: unknown) {
      const keys = parsePath(path);
      const last = keys.pop();
      return last === undefined || hasOwn(tree.peek(keys), last);
    },

    getAll(paths: unknown) {
      const [keys, shape] = parsePaths(paths);
      return shape(keys.map(tree.read));
    },

    setAll(values: unknown, options?: WriteOptions) {
      checkArgument(
        isContainer(values) && !Array.isArray(values),
        'an object keyed by path',
        values,
      );
      batch(() => Object.keys(values).forEach((path) => set(path, values[path], options)));
    },

    unset(path: unknown, options?: WriteOptions) {
      const keys = parsePath(path);
      if (!keys.length) throw refusal('INVALID_PATH', 'a path below the root', path, 'Use reset');
      write(keys, undefined, options, true);
    },

    reset: (state = initial, options?: WriteOptions) => write([], state, options),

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

    connect(receiver: (connection: unknown) => void, options?: { priority?: number }) {
      checkFunction(receiver);
      return subscriptions.connect((tracker) => receiver({ ...tracker, dispatch }), options);
    },
  };
}
