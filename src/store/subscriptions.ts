import { checkArgument, checkFunction } from '../error';
import { parsePath } from '../path/parse';
import { parsePaths } from '../path/shape';
import type { Key } from '../path/types';
import { IDLE, ownerOf, type AnyListener, type Subscription } from './subscription';
import type { Trie } from './trie';
import type { SubscribeOptions } from './types';

type Options = SubscribeOptions<unknown>;
type Stop = () => void;

/** What a receiver is given, apart from `dispatch`. */
export interface Tracker {
  subscribe(path: unknown, fallback?: unknown): unknown;
  unsubscribe(path?: unknown): void;
  meta: unknown;
}

export interface Subscriptions {
  subscribe(path: unknown, listener: AnyListener, options?: Options): Stop;
  watch(paths: unknown, listener: AnyListener, options?: Options): Stop;
  connect(receiver: (tracker: Tracker) => void, options?: Options): Stop;
  unsubscribe(path: unknown, handle: unknown): void;
  unsubscribeAll(): void;
  subscribers(path: unknown): number;
}

const NO_OPTIONS: Options = {};

const endOwner = (entry: Subscription): void => ownerOf(entry).end();

/** Makes and ends the three kinds of subscription: to a path, to several, and to what a run read. */
export function createSubscriptions(
  read: (keys: readonly Key[]) => unknown,
  trie: Trie<Subscription>,
  start: (subscription: Subscription) => void,
): Subscriptions {
  let count = 0;

  function create(keys: Key[], listener: AnyListener, options?: Options): Subscription {
    checkFunction(listener);
    const priority = options?.priority ?? 0;
    checkArgument(+priority === priority, 'a number as priority', priority);
    const subscription: Subscription = {
      keys,
      previous: undefined,
      next: undefined,
      id: count++,
      options: options ? { ...options } : NO_OPTIONS,
      read,
      listener,
      seen: undefined,
      due: IDLE,
      meta: undefined,
      end: () => end(subscription),
    };
    return subscription;
  }

  /** A subscription whose value is `shape` of its stand-ins' values, made anew when one changes. */
  function createGroup(
    shape: (values: unknown[]) => unknown,
    listener: AnyListener,
    options?: Options,
  ): Subscription {
    const group = create([], listener, options);
    const standIns: Subscription[] = (group.standIns = []);
    let shaped: unknown;
    group.read = () => {
      const values = standIns.map((standIn) => {
        // A receiver has unsubscribed from this path.
        if (!standIn.previous) return;
        const value = read(standIn.keys);
        if (!Object.is(value, standIn.seen)) shaped = undefined;
        return (standIn.seen = value);
      });
      return (shaped ??= shape(values));
    };
    return group;
  }

  function addStandIn(group: Subscription, keys: Key[], seen?: unknown): void {
    const standIn = { ...group, keys, seen, owner: group };
    group.standIns!.push(standIn);
    trie.add(standIn);
  }

  function open(subscription: Subscription, paths?: Key[][]): Stop {
    const { name, signal } = subscription.options;
    if (signal?.aborted) return subscription.end;
    signal?.addEventListener('abort', subscription.end);
    if (name !== undefined) {
      for (const keys of paths ?? [subscription.keys]) trie.find(keys, name).forEach(endOwner);
    }
    if (paths) for (const keys of paths) addStandIn(subscription, keys);
    else trie.add(subscription);
    try {
      start(subscription);
    } catch (error) {
      // The caller never gets the function that would end it.
      end(subscription);
      throw error;
    }
    return subscription.end;
  }

  function end(subscription: Subscription): void {
    trie.remove(subscription);
    subscription.standIns?.splice(0).forEach(trie.remove);
    subscription.options.signal?.removeEventListener('abort', subscription.end);
    if (subscription.timer) clearTimeout(subscription.timer);
    subscription.listener = subscription.seen = undefined;
  }

  return {
    subscribe: (path, listener, options) => open(create(parsePath(path), listener, options)),

    watch(paths, listener, options) {
      const [keys, shape] = parsePaths(paths);
      return open(createGroup(shape, listener, options), keys);
    },

    connect(receiver, options) {
      function subscribe(path: unknown, fallback?: unknown): unknown {
        const keys = parsePath(path);
        const value = read(keys);
        if (group.listener) addStandIn(group, keys, value);
        return value === undefined ? fallback : value;
      }
      function unsubscribe(path?: unknown): void {
        if (path === undefined) end(group);
        else trie.find(parsePath(path), rerun).forEach(trie.remove);
      }
      function rerun(_values: unknown, _previous: unknown, meta: unknown): void {
        group.standIns!.splice(0).forEach(trie.remove);
        receiver({ subscribe, unsubscribe, meta });
      }
      const group = createGroup((values) => values, rerun, { ...options, immediate: true });
      return open(group, []);
    },

    unsubscribe(path, handle) {
      checkArgument(handle !== undefined, 'a listener or name', handle);
      trie.find(parsePath(path), handle).forEach(endOwner);
    },

    unsubscribeAll: () => trie.entries().forEach(endOwner),

    subscribers: (path) => new Set(trie.find(parsePath(path)).map(ownerOf)).size,
  };
}
