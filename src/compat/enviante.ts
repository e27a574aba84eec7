import { checkFunction } from '../mistakes';
import { guardKeys } from '../path/guard';
import { idOf } from '../path/keys';
import type { Key, Path } from '../path/types';
import { createStore } from '../store/create-store';
import type { Connection, Store } from '../store/types';
import { keysOf } from './keys';
import { produce } from './produce';
import type { Untyped } from './untyped';

// A program that exports its store and emits declarations needs a name for these.
export type { Path, Store };

/** Reads a path, and has the receiver run again on each dispatch above, at or below it. */
type Subscribe = <T = Untyped>(path: Path, fallback?: unknown) => T;
/** Keeps the updater's result, or else its mutations. Returns what each receiver returned. */
type Dispatch = (path: Path, updater: (value: Untyped) => unknown, meta?: unknown) => unknown[];
/** Ends this receiver's subscription to a path. */
type Unsubscribe = (path: Path) => void;

type Tools = Subscribe & {
  subscribe: Subscribe;
  dispatch: Dispatch;
  unsubscribe: Unsubscribe;
  /** The `meta` of the dispatch that led to this run or, in the first run, `initialMeta`. */
  meta: Untyped;
};

type Connect<S> = {
  /** Runs `receiver` now and returns its result. It runs again for the paths it subscribes to. */
  <R>(receiver: (tools: Tools, dispatch: Dispatch, unsubscribe: Unsubscribe) => R): R;
  /** The espalier store underneath. */
  readonly store: Store<S>;
};

/**
 * Creates a store with enviante's API, and returns its `connect` function.
 *
 * @example
 * const connect = enviante({ count: 0 });
 * connect(({ subscribe }) => console.log(subscribe('count')));
 * connect(({ dispatch }) => dispatch('count', (count) => count + 1));
 */
export default function enviante<S = unknown>(state?: S, initialMeta?: unknown): Connect<S> {
  const store: Store = createStore<unknown>(state || {});
  /** Takes what receivers return while a dispatch is under way. */
  let results: unknown[] | undefined;

  const dispatch: Dispatch = (path, updater, meta) => {
    const keys = keysOf(path);
    guardKeys(keys);
    checkFunction(updater, "dispatch's updater");
    const before = store.get(keys);
    const after = produce(before, (draft) => {
      const result = updater(draft);
      return result === undefined ? draft : result;
    });
    const outer = results;
    try {
      results = [];
      // Writing `before` back would create a missing key, and undo the updater's own dispatches.
      if (Object.is(after, before)) store.dispatch(keys, () => {}, { meta, force: true });
      else store.set(keys, after, { meta, force: true });
      return results;
    } finally {
      results = outer;
    }
  };

  function connect(receiver: (...tools: [Tools, Dispatch, Unsubscribe]) => unknown): unknown {
    checkFunction(receiver, "connect's receiver");
    // The store forgets a path that a run does not read, whereas these hold until `unsubscribe`.
    const held = new Map<string, Key[]>();
    let connection: Connection<unknown> | undefined;

    function unsubscribe(path: Path): void {
      const keys = keysOf(path);
      held.delete(idOf(keys));
      connection!.unsubscribe(keys);
    }

    function run(meta: unknown): unknown {
      const subscribe: Subscribe = (path, fallback) => {
        const keys = keysOf(path);
        const id = idOf(keys);
        const value: Untyped = held.has(id) ? store.get(keys) : connection!.subscribe(keys);
        held.set(id, keys);
        return fallback === undefined ? value : (value ?? fallback);
      };
      const tools = Object.assign(subscribe, { subscribe, dispatch, unsubscribe, meta });
      return receiver(tools, dispatch, unsubscribe);
    }

    store.connect((next) => {
      connection = next;
      if (!held.size) return;
      for (const keys of held.values()) next.subscribe(keys);
      const result = run(next.meta);
      results?.push(result);
    });
    // Not from inside `store.connect`, where its dispatches would notify only after it returned.
    return run(initialMeta);
  }

  return Object.assign(connect, { store }) as Connect<S>;
}
