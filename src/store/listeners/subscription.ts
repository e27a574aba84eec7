// What a subscription is, how it becomes due, and what happens at its turn.

import type { Key } from '../../path/types';
import { read } from '../tree/state-tree';
import type { SubscribeOptions } from '../types';
import type { Rounds } from './rounds';
import type { TrieNode } from './trie';

export type AnyListener = (value: unknown, previous: unknown, meta: unknown) => void;

/** What the trie keeps of each of its listings. */
interface Link {
  readonly keys: readonly Key[];
  /** Set while it is in the trie. */
  node: TrieNode | undefined;
  newer: Listing | undefined;
  older: Listing | undefined;
}

/** A listener, and the value that it last saw. One that follows a single path is its own listing. */
export interface Subscription extends Link {
  readonly owner: undefined;
  /** Rises with each subscription, so that it gives their age. */
  readonly id: number;
  readonly options: Readonly<SubscribeOptions<unknown>>;
  /** `undefined` once it has ended. */
  listener: AnyListener | undefined;
  seen: unknown;
  /** When `forced`, its turn is coming, and the listener is called even if its value is the same. */
  turn: 'none' | 'due' | 'forced';
  /** That of the last write to make it due. */
  meta: unknown;
  end: () => void;
  timer?: ReturnType<typeof setTimeout>;
  /** Set if it follows several paths. */
  group?: Group;
}

/** The paths of a `watch` or a `connect`. */
export interface Group {
  readonly standIns: StandIn[];
  /** How many of them count. The rest are a receiver's from its last run, which it may ask for again. */
  size: number;
  /** Reads them all. It gives the same object until one has changed. */
  gather(): unknown;
}

/** The listing for one of a group's paths. */
export interface StandIn extends Link {
  readonly owner: Subscription;
  readonly position: number;
  /** If not, it came from `follow`, and every write that may concern it counts as a change. */
  readonly isRead: boolean;
  seen: unknown;
}

export type Listing = Subscription | StandIn;

/** Gives the subscription behind a listing a turn in the next round. */
export function makeDue(rounds: Rounds, listing: Listing, meta: unknown, forced: boolean): void {
  let subscription: Subscription;
  if (listing.owner) {
    subscription = listing.owner;
    if (listing.position >= subscription.group!.size) return;
    forced ||= !listing.isRead;
  } else subscription = listing;
  forced ||= !!subscription.options.always;

  if (subscription.turn === 'none') rounds.due.push(subscription);
  if (subscription.turn !== 'forced') subscription.turn = forced ? 'forced' : 'due';
  subscription.meta = meta;
}

export function valueOf(rounds: Rounds, { group, node, keys }: Subscription): unknown {
  if (group) return group.gather();
  return node === rounds.writtenNode ? rounds.writtenValue : read(rounds.tree, keys);
}

/** Calls the listener if its value differs. That is read now, so that it is never a stale one. */
export function deliver(rounds: Rounds, subscription: Subscription): void {
  const { listener, options, seen, turn, meta } = subscription;
  subscription.turn = 'none';
  subscription.meta = undefined;
  if (!listener) return;
  const value = valueOf(rounds, subscription);
  if (turn !== 'forced' && (Object.is(value, seen) || options.equals?.(seen, value))) return;
  subscription.seen = value;
  if (options.once) subscription.end();
  listener(value, seen, meta);
}

/** Deals with a subscription that was made in a batch which has since been undone. */
export function forgetUndone(rounds: Rounds, subscription: Subscription): void {
  if (!subscription.listener) return;
  // A listener hears of the undoing only if it was called inside the batch.
  if (subscription.options.immediate) {
    const followsUnread = !!subscription.group?.standIns.some(({ isRead }) => !isRead);
    makeDue(rounds, subscription, undefined, followsUnread);
  } else subscription.seen = valueOf(rounds, subscription);
}

/** Higher priority first, then oldest first. */
export const byTurn = (a: Subscription, b: Subscription): number =>
  (b.options.priority ?? 0) - (a.options.priority ?? 0) || a.id - b.id;
