// `watch` and `connect`: one subscription with several paths, each of which has a stand-in.

import { checkFunction } from '../../error';
import { sameItems } from '../../path/container';
import { parsePath } from '../../path/parse';
import { parsePaths } from '../../path/shape';
import type { Key } from '../../path/types';
import type { Dispatcher } from '../dispatcher';
import { read } from '../tree/state-tree';
import {
  createSubscription,
  endByHandle,
  NOTHING_TO_STOP,
  start,
  type Options,
  type Stop,
} from './lifecycle';
import type { AnyListener, Group, StandIn, Subscription } from './subscription';
import { addListing, removeListing } from './trie';

type Grouped = Subscription & { group: Group };

/** A subscription whose value is `shape` of its stand-ins, made anew when one has changed. */
function createGrouped(
  dispatcher: Dispatcher,
  shape: (standIns: readonly StandIn[]) => unknown,
  listener: AnyListener,
  options: Options | undefined,
): Grouped {
  const standIns: StandIn[] = [];
  let shaped: unknown;
  function gather(): unknown {
    for (const standIn of standIns) {
      // A stand-in is out of the trie once a receiver has unsubscribed from its path.
      if (!standIn.isRead || !standIn.node) continue;
      const value = read(dispatcher.tree, standIn.keys);
      if (!Object.is(value, standIn.seen)) shaped = undefined;
      standIn.seen = value;
    }
    return (shaped ??= shape(standIns));
  }
  const subscription = createSubscription(dispatcher, [], listener, options);
  subscription.group = { standIns, size: 0, gather };
  return subscription as Grouped;
}

/** Drops the stand-ins that no longer count. */
function trim({ standIns, size }: Group): void {
  while (standIns.length > size) removeListing(standIns.pop()!);
}

/** Adds a path. A receiver mostly reads what it did in its last run, so that stand-in is reused. */
function addPath(
  dispatcher: Dispatcher,
  owner: Grouped,
  keys: readonly Key[],
  isRead: boolean,
): StandIn {
  const { group } = owner;
  const position = group.size;
  let standIn = group.standIns[position];
  if (!standIn?.node || standIn.isRead !== isRead || !sameItems(standIn.keys, keys)) {
    trim(group);
    const link = { keys, node: undefined, newer: undefined, older: undefined };
    standIn = { ...link, owner, position, isRead, seen: undefined };
    group.standIns.push(standIn);
    addListing(dispatcher.trie, standIn);
  }
  group.size++;
  return standIn;
}

export function watch(
  dispatcher: Dispatcher,
  paths: unknown,
  listener: AnyListener,
  options?: Options,
): Stop {
  const [keyLists, shape] = parsePaths(paths);
  const shapeValues = (standIns: readonly StandIn[]): unknown =>
    shape(standIns.map(({ seen }) => seen));
  const subscription = createGrouped(dispatcher, shapeValues, listener, options);
  const { signal, name } = subscription.options;
  if (signal?.aborted) return NOTHING_TO_STOP;
  if (name !== undefined) for (const keys of keyLists) endByHandle(dispatcher, keys, name);
  for (const keys of keyLists) addPath(dispatcher, subscription, keys, true);
  return start(dispatcher, subscription);
}

export function connect(
  dispatcher: Dispatcher,
  dispatch: unknown,
  receiver: (connection: object) => void,
  options?: Options,
): Stop {
  checkFunction(receiver, 'the receiver');
  // A receiver is handed no value, so any new object will do to say that one has changed.
  const owner = createGrouped(dispatcher, () => ({}), rerun, { ...options, immediate: true });
  const { group } = owner;

  function isLive(): boolean {
    if (owner.id <= dispatcher.lastEndedId) owner.end();
    return !!owner.listener;
  }

  function subscribe(path: unknown, fallback?: unknown): unknown {
    const keys = parsePath(path);
    const value = read(dispatcher.tree, keys);
    if (isLive()) addPath(dispatcher, owner, keys, true).seen = value;
    return value === undefined ? fallback : value;
  }

  function follow(path: unknown): void {
    const keys = parsePath(path);
    if (isLive()) addPath(dispatcher, owner, keys, false);
  }

  function unsubscribe(path?: unknown): void {
    if (path === undefined) return owner.end();
    const keys = parsePath(path);
    for (const standIn of group.standIns) if (sameItems(standIn.keys, keys)) removeListing(standIn);
  }

  function rerun(_value: unknown, _previous: unknown, meta: unknown): void {
    group.size = 0;
    try {
      receiver({ subscribe, follow, unsubscribe, dispatch, meta });
    } finally {
      trim(group);
    }
  }

  return owner.options.signal?.aborted ? NOTHING_TO_STOP : start(dispatcher, owner);
}
