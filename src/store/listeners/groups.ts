// One subscription with several paths, each of which has a stand-in: `watch`, and what `connect` needs.

import { parsePaths } from '../../path/shape';
import type { Key } from '../../path/types';
import { hasAborted, NOTHING_TO_STOP } from '../../signal';
import type { Dispatcher } from '../dispatcher';
import { read } from '../tree/state-tree';
import { createSubscription, endByHandle, start, type Options, type Stop } from './lifecycle';
import { addListing } from './trie';
import type { AnyListener, Group, StandIn, Subscription } from './trie-types';

type Grouped = Subscription & { group: Group };

/** A subscription whose value is `shape` of its stand-ins, made anew when one has changed. */
export function createGrouped(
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

/** Adds a path at the end of a group that has no stand-ins left over. */
export function addPath(
  dispatcher: Dispatcher,
  owner: Grouped,
  keys: readonly Key[],
  isRead: boolean,
): StandIn {
  const standIn: StandIn = {
    keys,
    node: undefined,
    newer: undefined,
    older: undefined,
    owner,
    position: owner.group.size++,
    isRead,
    seen: undefined,
  };
  owner.group.standIns.push(standIn);
  addListing(dispatcher.trie, standIn);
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
  if (hasAborted(signal)) return NOTHING_TO_STOP;
  if (name !== undefined) for (const keys of keyLists) endByHandle(dispatcher, keys, name);
  for (const keys of keyLists) addPath(dispatcher, subscription, keys, true);
  return start(dispatcher, subscription);
}
