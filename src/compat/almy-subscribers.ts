import { asOneError } from '../error';
import type { Key } from '../path/types';
import type { Store } from '../store/types';
import { createPathIndex } from './path-index';

/**
 * How many values may wait for one subscriber. A callback that feeds itself twice would otherwise
 * double its queue in each round, and never reach the round at which the store ends a loop.
 */
const MAX_WAITING = 10_000;

/** The meta of a write that changes nothing, and is made only to have a queue delivered. */
const WAKE = { type: 'almy/wake' };

export interface Subscribers {
  /** Calls `callback` with each value at `keys`. Returns the function that unsubscribes. */
  add(keys: Key[], callback: (value: unknown) => void): () => void;
  /** Queues the present values for the subscribers that a dispatch to `keys` concerns. */
  noteDispatch(keys: Key[]): void;
  /** Forgets every subscriber, and what was waiting for it. */
  clear(): void;
}

/**
 * almy's programs use keys as events, so they must hear every value, whereas a store tells a
 * listener only the latest of those written during a round. Each subscriber therefore has a queue,
 * which a dispatch fills and its turn in the store's round empties.
 */
export function createSubscribers(store: Store): Subscribers {
  const index = createPathIndex();
  const active = new Set<() => void>();

  function add(keys: Key[], callback: (value: unknown) => void): () => void {
    const waiting: unknown[] = [];
    /** What the store last told the listener. */
    let told = store.get(keys);
    let stopListening: (() => void) | undefined;

    function enqueue(value: unknown): void {
      const last = waiting.length ? waiting[waiting.length - 1] : told;
      if (Object.is(value, last)) return;
      if (waiting.length === MAX_WAITING) waiting.pop();
      waiting.push(value);
    }

    function note(): void {
      // `store.unsubscribeAll` ends a subscription without a word.
      if (!store.subscribers(keys)) return stop();
      const value = store.get(keys);
      enqueue(value);
      // A value that went away and came back is no change to the store, which would call no one.
      if (waiting.length && Object.is(value, told)) {
        store.dispatch(keys, () => {}, { force: true, meta: WAKE });
      }
    }

    function listener(value: unknown, _previous: unknown, meta: unknown): void {
      enqueue(value);
      // With no change the call is the first, or forced. That also reaches keys that do not exist.
      if (!waiting.length && meta !== WAKE && store.has(keys)) waiting.push(value);
      told = value;
      const errors: unknown[] = [];
      for (const next of waiting.splice(0)) {
        try {
          if (active.has(stop)) callback(next);
        } catch (error) {
          errors.push(error);
        }
      }
      if (errors.length) {
        const message = `A subscriber threw for ${errors.length} values. See this error's "errors".`;
        throw asOneError(errors, message);
      }
    }

    const stopNoting = index.add([keys], note);
    function stop(): void {
      active.delete(stop);
      stopNoting();
      stopListening?.();
    }

    active.add(stop);
    try {
      stopListening = store.subscribe(keys, listener, { immediate: store.has(keys) });
    } finally {
      if (!stopListening) stop();
    }
    return stop;
  }

  return {
    add,
    noteDispatch: (keys) => index.tell(keys),
    clear: () => active.forEach((stop) => stop()),
  };
}
