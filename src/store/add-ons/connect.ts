import { checkFunction } from '../../mistakes';
import { sameItems } from '../../path/container';
import type { Keys } from '../../path/keys';
import { parsePath } from '../../path/parse';
import { hasAborted, NOTHING_TO_STOP } from '../../signal';
import type { Dispatcher } from '../dispatcher';
import { addPath, createGrouped } from '../listeners/groups';
import { start, type Options, type Stop } from '../listeners/lifecycle';
import { removeListing } from '../listeners/trie';
import type { StandIn } from '../listeners/trie-types';
import { read } from '../tree/state-tree';

/** `dispatch` is handed on to the receiver. A core store has none. */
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

  /** Drops the stand-ins that no longer count. */
  function trim(): void {
    while (group.standIns.length > group.size) removeListing(group.standIns.pop()!);
  }

  /** A receiver mostly reads what it did in its last run, so that stand-in is reused. */
  function takePath(keys: Keys, isRead: boolean): StandIn {
    const standIn = group.standIns[group.size];
    if (standIn?.node && standIn.isRead === isRead && sameItems(standIn.keys, keys)) {
      group.size++;
      return standIn;
    }
    trim();
    return addPath(dispatcher, owner, keys, isRead);
  }

  function isLive(): boolean {
    if (owner.id <= dispatcher.lastEndedId) owner.end();
    return !!owner.listener;
  }

  function subscribe(path: unknown, fallback?: unknown): unknown {
    const keys = parsePath(path);
    const value = read(dispatcher.tree, keys);
    if (isLive()) takePath(keys, true).seen = value;
    return value === undefined ? fallback : value;
  }

  function follow(path: unknown): void {
    const keys = parsePath(path);
    if (isLive()) takePath(keys, false);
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
      trim();
    }
  }

  return hasAborted(owner.options.signal) ? NOTHING_TO_STOP : start(dispatcher, owner);
}
