import { checkFunction } from '../error';
import { guardKeys } from '../path/guard';
import { parsePath } from '../path/parse';
import { callSync } from './call-sync';
import { admit, announce, enqueue, run, type Rounds } from './rounds';
import { apply, undo, type Edit, type Growth, type StateTree } from './state-tree';
import { valueOf, type Cause, type Subscription } from './subscription';
import { visitTouched, type Trie } from './trie';
import type { BatchOptions, Change, Commit, StoreOptions, WriteOptions } from './types';

/** An edit, and the options that it was made with. */
export type Write = Edit & WriteOptions;

/** Gathers writes into commits, and tells observers and subscriptions of each. */
export interface Dispatcher extends Rounds {
  readonly trie: Trie<Subscription>;
  readonly observers: Set<(commit: Commit) => void>;
  /** The writes and the subscriptions that were made in the open batches. */
  readonly writes: Write[];
  readonly newcomers: Subscription[];
}

export const createDispatcher = (
  tree: StateTree,
  trie: Trie<Subscription>,
  options: StoreOptions,
): Dispatcher => ({
  tree,
  trie,
  options,
  observers: new Set(),
  writes: [],
  newcomers: [],
  depth: 0,
  round: 0,
  thrown: [],
});

/** Makes the subscriptions that these writes concern due, and tells the observers. */
const commit = (dispatcher: Dispatcher, writes: Write[]): void => {
  const { trie, observers } = dispatcher;
  const visit = (entry: Subscription): boolean => enqueue(dispatcher, entry, cause);
  const changes: Change[] = [];
  let cause: Cause = {};
  let commitMeta: unknown;
  for (const write of writes) {
    const { growth, meta } = write;
    // Like writes share a cause, so that many writes to one path visit its listeners once.
    if (cause.forced || cause.meta !== meta) cause = { meta };
    if (growth !== undefined) {
      visitTouched(trie, write, write.silent ? undefined : visit);
      const op = growth > 0 ? 'add' : growth < 0 ? 'remove' : 'replace';
      if (observers.size)
        changes.push({ op, path: write.path, before: write.before, after: write.after });
      commitMeta = meta ?? commitMeta;
    }
    if (write.force && !write.silent) {
      cause = { meta, forced: true };
      visitTouched(trie, { path: write.keys }, visit, true);
    }
  }
  if (changes.length)
    announce(
      dispatcher,
      [...observers].map(
        (observer) => () => observers.has(observer) && observer({ changes, meta: commitMeta }),
      ),
    );
};

/** Makes a write, and commits it now or with the open batch. With no `wanted`, it edits nothing. */
export const write = (
  dispatcher: Dispatcher,
  path: unknown,
  after: unknown,
  options?: WriteOptions,
  wanted?: Growth,
): void => {
  const keys = parsePath(path);
  guardKeys(keys);
  admit(dispatcher, keys, after);
  const edit: Write = {
    keys,
    wanted,
    growth: undefined,
    path: keys,
    before: undefined,
    after,
    lastMoved: -1,
    depth: 0,
    original: undefined,
    meta: options?.meta,
    silent: options?.silent,
    force: options?.force,
  };
  if (wanted !== undefined) apply(dispatcher.tree, edit);
  if (dispatcher.depth) dispatcher.writes.push(edit);
  else run(dispatcher, commit, [edit]);
};

export const batch = <R>(dispatcher: Dispatcher, fn: () => R, options?: BatchOptions): R => {
  const { writes, newcomers } = dispatcher;
  const firstWrite = writes.length;
  const firstNewcomer = newcomers.length;
  dispatcher.depth++;
  try {
    const result = callSync(fn);
    for (const write of writes.slice(firstWrite)) write.meta = options?.meta ?? write.meta;
    return result;
  } catch (error) {
    for (const write of writes.splice(firstWrite).reverse()) undo(dispatcher.tree, write);
    // A listener hears of the undoing only if it was handed a value from inside the batch.
    for (const subscription of newcomers.slice(firstNewcomer)) {
      if (subscription.options.immediate) enqueue(dispatcher, subscription, {});
      else subscription.seen = valueOf(dispatcher.tree, subscription);
    }
    throw error;
  } finally {
    if (!--dispatcher.depth) {
      newcomers.length = 0;
      run(dispatcher, commit, writes.splice(0));
    }
  }
};

export const onCommit = (
  dispatcher: Dispatcher,
  observer: (commit: Commit) => void,
): (() => void) => {
  checkFunction(observer);
  // A wrapper, so that the same function can observe twice and be stopped twice.
  const entry = (commit: Commit): void => observer(commit);
  dispatcher.observers.add(entry);
  return () => void dispatcher.observers.delete(entry);
};
