import { checkArgument, checkFunction } from '../error';
import { parsePath } from '../path/parse';
import { parsePaths } from '../path/shape';
import type { Key } from '../path/types';
import type { Dispatcher } from './dispatcher';
import { run } from './rounds';
import { read } from './state-tree';
import { deliver, valueOf, type AnyListener, type Subscription } from './subscription';
import { addEntry, entriesAt, removeEntry } from './trie';
import type { SubscribeOptions } from './types';

type Options = SubscribeOptions<unknown>;
type Stop = () => void;

const NO_OPTIONS: Options = {};
let lastId = 0;

const end = (dispatcher: Dispatcher, subscription: Subscription): void => {
  removeEntry(dispatcher.trie, subscription);
  dropStandIns(dispatcher, subscription);
  subscription.options.signal?.removeEventListener('abort', subscription.end);
  if (subscription.timer) clearTimeout(subscription.timer);
  subscription.listener = subscription.seen = undefined;
};

const create = (
  dispatcher: Dispatcher,
  keys: Key[],
  listener: AnyListener,
  options?: Options,
): Subscription => {
  checkFunction(listener);
  const priority = options?.priority ?? 0;
  checkArgument(+priority === priority, 'a number as priority', priority);
  const subscription: Subscription = {
    keys,
    previous: undefined,
    next: undefined,
    id: ++lastId,
    options: options ? { ...options } : NO_OPTIONS,
    listener,
    seen: undefined,
    cause: undefined,
    forced: options?.immediate,
    end: undefined!,
  };
  // A bound function is smaller than a closure and its scope.
  subscription.end = end.bind(null, dispatcher, subscription);
  return subscription;
};

/** A subscription whose value is `shape` of its stand-ins' values, made anew when one changes. */
const createGroup = (
  dispatcher: Dispatcher,
  shape: (values: unknown[]) => unknown,
  listener: AnyListener,
  options?: Options,
): Subscription => {
  const group = create(dispatcher, [], listener, options);
  const standIns: Subscription[] = (group.standIns = []);
  let shaped: unknown;
  group.gather = () => {
    const values = standIns.map((standIn) => {
      const value = read(dispatcher.tree, standIn.keys);
      // A stand-in is out of the trie once a receiver has unsubscribed from its path.
      if (standIn.previous && !Object.is(value, standIn.seen)) shaped = undefined;
      return (standIn.seen = value);
    });
    return (shaped = shaped ?? shape(values));
  };
  return group;
};

const addStandIn = (
  dispatcher: Dispatcher,
  group: Subscription,
  keys: Key[],
  seen?: unknown,
): void => {
  const standIn = { ...group, keys, seen, owner: group };
  group.standIns!.push(standIn);
  addEntry(dispatcher.trie, standIn);
};

const dropStandIns = (dispatcher: Dispatcher, subscription: Subscription): void => {
  subscription.standIns?.splice(0).forEach((standIn) => removeEntry(dispatcher.trie, standIn));
};

const open = (dispatcher: Dispatcher, subscription: Subscription, paths?: Key[][]): Stop => {
  if (subscription.options.signal?.aborted) return subscription.end;
  subscription.options.signal?.addEventListener('abort', subscription.end);
  if (subscription.options.name !== undefined)
    for (const keys of paths ?? [subscription.keys])
      unsubscribe(dispatcher, keys, subscription.options.name);
  if (paths) for (const keys of paths) addStandIn(dispatcher, subscription, keys);
  else addEntry(dispatcher.trie, subscription);
  if (dispatcher.depth) dispatcher.newcomers.push(subscription);
  try {
    if (subscription.forced) run(dispatcher, deliver, subscription);
    else subscription.seen = valueOf(dispatcher.tree, subscription);
  } catch (error) {
    // The caller never gets the function that would end it.
    subscription.end();
    throw error;
  }
  return subscription.end;
};

export const subscribe = (
  dispatcher: Dispatcher,
  path: unknown,
  listener: AnyListener,
  options?: Options,
): Stop => open(dispatcher, create(dispatcher, parsePath(path), listener, options));

export const watch = (
  dispatcher: Dispatcher,
  paths: unknown,
  listener: AnyListener,
  options?: Options,
): Stop => {
  const [keys, shape] = parsePaths(paths);
  return open(dispatcher, createGroup(dispatcher, shape, listener, options), keys);
};

export const connect = (
  dispatcher: Dispatcher,
  dispatch: unknown,
  receiver: (connection: object) => void,
  options?: Options,
): Stop => {
  checkFunction(receiver);
  const rerun: AnyListener = (_values, _previous, meta) => {
    dropStandIns(dispatcher, group);
    receiver({
      subscribe(path: unknown, fallback?: unknown) {
        const keys = parsePath(path);
        const value = read(dispatcher.tree, keys);
        if (group.listener) addStandIn(dispatcher, group, keys, value);
        return value === undefined ? fallback : value;
      },
      unsubscribe(path?: unknown) {
        if (path === undefined) return group.end();
        for (const entry of entriesAt(dispatcher.trie, parsePath(path))) {
          if (entry.owner === group) removeEntry(dispatcher.trie, entry);
        }
      },
      dispatch,
      meta,
    });
  };
  const group = createGroup(dispatcher, (values) => values, rerun, { ...options, immediate: true });
  return open(dispatcher, group, []);
};

export const unsubscribe = (dispatcher: Dispatcher, path: unknown, handle: unknown): void => {
  checkArgument(handle !== undefined, 'a listener or name', handle);
  for (const entry of entriesAt(dispatcher.trie, parsePath(path))) {
    if (entry.listener === handle || entry.options.name === handle) entry.end();
  }
};

export const unsubscribeAll = (dispatcher: Dispatcher): void => {
  for (const entry of entriesAt(dispatcher.trie, [], true)) entry.end();
};

export const subscribers = (dispatcher: Dispatcher, path: unknown): number =>
  new Set(entriesAt(dispatcher.trie, parsePath(path)).map((entry) => entry.id)).size;
