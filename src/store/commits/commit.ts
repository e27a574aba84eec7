// A commit is one write, or all those of a batch. This file tells everyone of it.

import { createVisit, markStale, markEdit, markForced } from '../listeners/marking';
import { announce } from '../listeners/rounds';
import type { Edit } from '../tree/edit-types';
import type { ExactCommit } from '../types';
import type { CommitRecord, Dispatcher, Write } from '../dispatcher';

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

function callsOfObservers({ observers }: Dispatcher, record: CommitRecord): (() => void)[] {
  const calls: (() => void)[] = [];
  for (const observer of observers) {
    const { describe, hear } = observer;
    const description = describe(record);
    calls.push(() => observers.has(observer) && hear(description));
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
    const calls = callsOfObservers(dispatcher, { writes, exact, whole: undefined });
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
  const record: CommitRecord = { writes, exact: undefined, whole: undefined };
  dispatcher.isChecking = true;
  try {
    for (const check of checks) check(record);
  } finally {
    dispatcher.isChecking = false;
  }
  return record.exact;
}
