import type { Key } from '../path/types';
import { read, type StateTree } from './state-tree';
import type { Entry } from './trie';
import type { SubscribeOptions } from './types';

export type AnyListener = (value: unknown, previous: unknown, meta: unknown) => void;

/** The write that made a subscription due. */
export interface Cause {
  readonly meta?: unknown;
  readonly forced?: boolean;
}

/**
 * A listener and the value it last saw. One that follows several paths stays out of the trie, and
 * has a stand-in there for each path, with itself as the `owner`.
 */
export interface Subscription extends Entry<Subscription> {
  readonly keys: Key[];
  /** Rises with each subscription, so that it gives their age. */
  readonly id: number;
  readonly options: Readonly<SubscribeOptions<unknown>>;
  /** `undefined` once it has ended. */
  listener: AnyListener | undefined;
  seen: unknown;
  /** Set while it is due. */
  cause: Cause | undefined;
  /** The listener is to be called even if its value is the same. */
  forced: boolean | undefined;
  end: () => void;
  timer?: ReturnType<typeof setTimeout>;
  readonly owner?: Subscription;
  standIns?: Subscription[];
  /** Reads the value of a subscription that has stand-ins. */
  gather?: () => unknown;
}

export const valueOf = (tree: StateTree, subscription: Subscription): unknown =>
  subscription.gather ? subscription.gather() : read(tree, subscription.keys);

/** Calls the listener if its value differs. That is read now, so that it is never a stale one. */
export const deliver = (rounds: { tree: StateTree }, subscription: Subscription): void => {
  const { listener, options, seen, cause, forced } = subscription;
  subscription.cause = subscription.forced = undefined;
  if (!listener) return;
  const value = valueOf(rounds.tree, subscription);
  if (!forced && (Object.is(value, seen) || options.equals?.(seen, value))) return;
  subscription.seen = value;
  if (options.once) subscription.end();
  listener(value, seen, cause?.meta);
};

/** Higher priority first, then oldest first. */
export const byTurn = (a: Subscription, b: Subscription): number =>
  (b.options.priority ?? 0) - (a.options.priority ?? 0) || a.id - b.id;
