// How a subscription becomes due, and what happens at its turn.

import { read, type StateTree } from '../tree/state-tree';
import type { Marks } from './marking-types';
import type { Listing, Subscription } from './trie-types';

/** The part of the rounds that a subscription needs at its turn. */
export interface Turns extends Marks {
  readonly tree: StateTree;
}

/** Gives the subscription behind a listing a turn in the next round. */
export function makeDue(rounds: Marks, listing: Listing, meta: unknown, forced: boolean): void {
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

export function valueOf(rounds: Turns, { group, node, keys }: Subscription): unknown {
  if (group) return group.gather();
  return node === rounds.writtenNode ? rounds.writtenValue : read(rounds.tree, keys);
}

/** Calls the listener if its value differs. That is read now, so that it is never a stale one. */
export function deliver(rounds: Turns, subscription: Subscription): void {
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
export function forgetUndone(rounds: Turns, subscription: Subscription): void {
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
