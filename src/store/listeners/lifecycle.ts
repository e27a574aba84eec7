// Starting and ending subscriptions.

import { checkFunction, checkUsage, mistake } from '../../mistakes';
import { parsePath } from '../../path/parse';
import type { Key } from '../../path/types';
import { hasAborted, NOTHING_TO_STOP } from '../../signal';
import type { Dispatcher } from '../dispatcher';
import type { SubscribeOptions } from '../types';
import { directoryOf } from './directory';
import { run } from './rounds';
import { deliver, valueOf } from './subscription';
import { addListing, listingsBelow, nodeAt, removeListing } from './trie';
import type { AnyListener, Subscription } from './trie-types';

export type Options = SubscribeOptions<unknown>;
export type Stop = () => void;

const NO_OPTIONS: Options = {};

/** Gives a copy, so that the caller can go on to change the object. */
function readOptions(options: Options): Options {
  const { equals, defer } = options;
  const priority = options.priority ?? 0;
  const isNumber = typeof priority === 'number' && !Number.isNaN(priority);
  checkUsage(isNumber, 'priority', priority);
  if (equals !== undefined && equals !== null) checkFunction(equals, 'the equals option');
  const isDelay = !defer || (typeof defer !== 'symbol' && !Number.isNaN(Number(defer)));
  checkUsage(isDelay, 'defer', defer);
  return { ...options };
}

function end(this: Subscription): void {
  if (!this.listener) return;
  removeListing(this);
  this.group?.standIns.splice(0).forEach(removeListing);
  this.options.signal?.removeEventListener('abort', this.end);
  if (this.timer !== undefined) clearTimeout(this.timer);
  this.listener = this.seen = undefined;
}

export function createSubscription(
  dispatcher: Dispatcher,
  keys: readonly Key[],
  listener: AnyListener,
  options: Options | undefined,
): Subscription {
  checkFunction(listener, 'the listener');
  const subscription: Subscription = {
    keys,
    node: undefined,
    newer: undefined,
    older: undefined,
    owner: undefined,
    id: ++dispatcher.lastId,
    options: options ? readOptions(options) : NO_OPTIONS,
    listener,
    seen: undefined,
    turn: 'none',
    meta: undefined,
    end,
  };
  // A bound function takes less heap than a closure and its scope.
  subscription.end = end.bind(subscription);
  return subscription;
}

/** Ends the subscriptions at `keys` that have this listener or name. */
export function endByHandle(dispatcher: Dispatcher, keys: readonly Key[], handle: unknown): void {
  const found = directoryOf(nodeAt(dispatcher.trie, keys)).byHandle.get(handle);
  for (const subscription of [...(found ?? [])]) subscription.end();
}

/** Starts a subscription whose listings are in the trie: notes its value, or makes its first call. */
export function start(dispatcher: Dispatcher, subscription: Subscription): Stop {
  const { signal, immediate } = subscription.options;
  signal?.addEventListener('abort', subscription.end);
  if (dispatcher.openBatches) dispatcher.newcomers.push(subscription);
  try {
    if (immediate) {
      subscription.turn = 'forced';
      run(dispatcher, deliver, subscription);
    } else subscription.seen = valueOf(dispatcher, subscription);
  } catch (error) {
    // The caller never gets the function that would end it.
    subscription.end();
    throw error;
  }
  return subscription.end;
}

export function subscribe(
  dispatcher: Dispatcher,
  path: unknown,
  listener: AnyListener,
  options?: Options,
): Stop {
  if (typeof path === 'function' && listener === undefined) {
    throw mistake('INVALID_PATH', 'listenerWithoutPath', []);
  }
  const subscription = createSubscription(dispatcher, parsePath(path), listener, options);
  const { signal, name } = subscription.options;
  if (hasAborted(signal)) return NOTHING_TO_STOP;
  if (name !== undefined) endByHandle(dispatcher, subscription.keys, name);
  addListing(dispatcher.trie, subscription);
  return start(dispatcher, subscription);
}

export function unsubscribe(dispatcher: Dispatcher, path: unknown, handle: unknown): void {
  checkUsage(handle !== undefined, 'handle', handle);
  endByHandle(dispatcher, parsePath(path), handle);
}

export function unsubscribeAll(dispatcher: Dispatcher): void {
  // A receiver that has read no path yet has no listing, and finds out by its id.
  dispatcher.lastEndedId = dispatcher.lastId;
  for (const listing of listingsBelow(dispatcher.trie)) (listing.owner ?? listing).end();
}

export const subscribers = (dispatcher: Dispatcher, path: unknown): number =>
  directoryOf(nodeAt(dispatcher.trie, parsePath(path))).counts.size;
