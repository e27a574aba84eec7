// A commit is one write, or all those of a batch. This file tells everyone of it.

import { checkFunction } from '../../error';
import { checkSync } from '../check-sync';
import { createVisit, markStale, markEdit, markForced } from '../listeners/marking';
import { announce } from '../listeners/rounds';
import type { Edit } from '../tree/edits';
import type { Commit, ExactCommit } from '../types';
import { describeExactly, describeWhole } from './describe';
import type { Dispatcher, Observer, Write } from '../dispatcher';

const changesState = (write: Write): boolean => write.edits.length > 0;

/** Makes the subscriptions that these writes may concern due. */
function markWrites(dispatcher: Dispatcher, writes: readonly Write[]): void {
  const { trie } = dispatcher;
  let visit;
  for (const { target, edits, isUpdate, meta, silent, force } of writes) {
    const effect = silent ? 'stale' : 'due';
    // Like writes share a visit, so that many writes to one path go through its listeners once.
    if (visit?.effect !== effect || visit.meta !== meta) {
      visit = createVisit(dispatcher, effect, meta);
    }
    for (const edit of edits) markEdit(trie, edit, visit);
    if (silent) continue;
    // All that lies below an updater's path catches up on silent writes, as after a `set` there.
    if (isUpdate && edits.length) markStale(trie, target, visit);
    if (force) markForced(trie, target, (visit = createVisit(dispatcher, 'forced', meta)));
  }
}

function callsOfObservers(
  { observers }: Dispatcher,
  writes: readonly Write[],
  exact: ExactCommit | undefined,
): (() => void)[] {
  let whole: Commit | undefined;
  const calls: (() => void)[] = [];
  for (const observer of observers) {
    const commit = observer.exact
      ? (exact ??= describeExactly(writes))
      : (whole ??= describeWhole(writes));
    const hear = observer.hear as (commit: Commit | ExactCommit) => void;
    calls.push(() => observers.has(observer) && hear(commit));
  }
  return calls;
}

/**
 * Makes subscriptions due, calls the observers, and then makes `lastCalls`. `exact` is what
 * `runChecks` gave, if it ran.
 */
export function commit(
  dispatcher: Dispatcher,
  writes: readonly Write[],
  exact?: ExactCommit,
  lastCalls?: (() => void)[],
): void {
  markWrites(dispatcher, writes);
  if (dispatcher.observers.size && writes.some(changesState)) {
    const calls = callsOfObservers(dispatcher, writes, exact);
    announce(dispatcher, lastCalls ? calls.concat(lastCalls) : calls);
  } else if (lastCalls) announce(dispatcher, lastCalls);
}

/** What `commit` comes down to for one edit with no options and no observers. */
export function commitEdit(dispatcher: Dispatcher, edit: Edit): void {
  markEdit(dispatcher.trie, edit, createVisit(dispatcher, 'due', undefined));
}

/** Shows the writes of the open batch to the checks, and gives what they saw. Any may throw. */
export function runChecks(dispatcher: Dispatcher): ExactCommit | undefined {
  const { checks, writes } = dispatcher;
  if (!checks.size || !writes.some(changesState)) return undefined;
  const exact = describeExactly(writes);
  dispatcher.isChecking = true;
  try {
    for (const { check } of checks) checkSync(check(exact), 'A check of beforeCommit');
  } finally {
    dispatcher.isChecking = false;
  }
  return exact;
}

function register<T>(set: Set<T>, member: T): () => void {
  set.add(member);
  return () => void set.delete(member);
}

export function onCommit(
  dispatcher: Dispatcher,
  hear: (commit: never) => void,
  options?: { exact?: boolean },
): () => void {
  checkFunction(hear, 'the observer');
  return register(dispatcher.observers, { exact: !!options?.exact, hear } as Observer);
}

export function beforeCommit(
  dispatcher: Dispatcher,
  check: (commit: ExactCommit) => void,
): () => void {
  checkFunction(check, 'the check');
  return register(dispatcher.checks, { check });
}
