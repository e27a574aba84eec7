import { checkFunction } from '../mistakes';
import { isObject } from '../path/container';
import { isUnsafeKey } from '../path/guard';
import type { Key } from '../path/types';
import { createStore } from '../store/create-store';
import type { Store } from '../store/types';
import { createSubscribers } from './almy-subscribers';
import { keysOf } from './keys';
import { put } from './put';
import type { Untyped } from './untyped';

// A program that exports its store and emits declarations needs a name for `.store`.
export type { Store };

type Almy = {
  /** Empties the state and ends every subscription, those made on `store` too. */
  create(): void;
  /** The whole state. */
  state(): Record<string, Untyped>;
  /** The value at `key`, in which only `->` separates. */
  state<T = Untyped>(key: string): T | undefined;
  /** Stores `value`, unless `key` already holds it. An empty or unsafe key is ignored. */
  dispatch(key: string, value: unknown): void;
  /**
   * Calls `callback` with each value that `key` takes, and at once if the key exists. Returns the
   * function that unsubscribes, or nothing for a key that `dispatch` would ignore.
   */
  subscribe<T = Untyped>(key: string, callback: (value: T) => void): () => void;
  /** The espalier store underneath. It stays the same one after `create`. */
  readonly store: Store;
};

/** The keys of `key`, or `undefined` if it is to be ignored. */
function usableKeys(key: unknown): Key[] | undefined {
  if (!key || typeof key !== 'string') return;
  const keys = keysOf(key, '->');
  return keys.some(isUnsafeKey) ? undefined : keys;
}

function createAlmy(): Almy {
  const store: Store = createStore();
  const subscribers = createSubscribers(store);
  return {
    store,

    create() {
      subscribers.clear();
      store.unsubscribeAll();
      store.reset({});
    },

    state: (key?: string): Untyped => store.get(key ? keysOf(String(key), '->') : []),

    dispatch(key, value) {
      const keys = usableKeys(key);
      if (!keys) return;
      const unchanged = Object.is(value, store.get(keys));
      if (unchanged && store.has(keys)) return;
      // A new key that holds `undefined` reads as it did before, so the store would tell no one.
      const write = (): void =>
        put(store, keys, value, (leaf) => !isObject(leaf), { force: unchanged });
      store.batch(write, { onEnd: (committed) => committed && subscribers.noteDispatch(keys) });
    },

    subscribe(key, callback): Untyped {
      const keys = usableKeys(key);
      if (!keys) return;
      checkFunction(callback, "subscribe's callback");
      return subscribers.add(keys, callback as (value: unknown) => void);
    },
  };
}

/**
 * One shared store with almy's API. Its methods work when destructured.
 *
 * @example
 * almy.subscribe('cpu->load', (load) => console.log(load));
 * almy.dispatch('cpu', { load: 0.5 });
 */
const almy = /* @__PURE__ */ createAlmy();

export default almy;
