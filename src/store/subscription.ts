import type { Key } from '../path/types';
import type { Entry } from './trie';
import type { SubscribeOptions } from './types';

export type AnyListener = (value: unknown, previous: unknown, meta: unknown) => void;

/** Nothing is waiting to be delivered. */
export const IDLE = 0;
/** The listener is to be called if its value differs from the one it last saw. */
export const CHECK = 1;
/** The listener is to be called whatever its value. */
export const FORCE = 2;

/**
 * A listener and the value it last saw. One that follows several paths stays out of the trie, and
 * has a stand-in there for each path, with itself as the `owner`.
 */
export interface Subscription extends Entry<Subscription> {
  /** Rises with each subscription, so that it gives their age. */
  readonly id: number;
  readonly options: Readonly<SubscribeOptions<unknown>>;
  read: (keys: readonly Key[]) => unknown;
  /** `undefined` once it has ended. */
  listener: AnyListener | undefined;
  seen: unknown;
  due: typeof IDLE | typeof CHECK | typeof FORCE;
  meta: unknown;
  readonly end: () => void;
  readonly owner?: Subscription;
  standIns?: Subscription[];
  timer?: ReturnType<typeof setTimeout>;
}

export const ownerOf = (entry: Subscription): Subscription => entry.owner ?? entry;

/** Calls the listener if it is due. The value is read now, so that it is never a stale one. */
export function deliver(subscription: Subscription): void {
  const { listener, options, seen, due, meta } = subscription;
  subscription.due = IDLE;
  subscription.meta = undefined;
  if (!listener) return;
  const value = subscription.read(subscription.keys);
  if (due !== FORCE && (Object.is(value, seen) || options.equals?.(seen, value))) return;
  subscription.seen = value;
  if (options.once) subscription.end();
  listener(value, seen, meta);
}

/** Higher priority first, then oldest first. */
export const byTurn = (a: Subscription, b: Subscription): number =>
  (b.options.priority ?? 0) - (a.options.priority ?? 0) || a.id - b.id;
