import { checkFunction } from '../error';
import type { Key } from '../path/types';
import { callSync } from './call-sync';
import { createRounds } from './rounds';
import type { Edit } from './state-tree';
import { deliver, FORCE, ownerOf, type Subscription } from './subscription';
import type { Trie } from './trie';
import type { BatchOptions, Change, Commit, StoreOptions, WriteOptions } from './types';

/** A write that is waiting for its commit. */
interface Write extends WriteOptions {
  /** `undefined` if the state already was as asked. */
  edit: Edit | undefined;
  keys: Key[];
}

export interface Dispatcher {
  /** Refuses a write to `keys` if none may start now. */
  admit(keys: Key[]): void;
  /** Commits an edit, now or at the end of the open batch. */
  record(edit: Edit | undefined, keys: Key[], options?: WriteOptions): void;
  batch<R>(fn: () => R, options?: BatchOptions): R;
  /** Takes on a new subscription: reads its first value, and calls it if it is `immediate`. */
  start(subscription: Subscription): void;
  onCommit(observer: (commit: Commit) => void): () => void;
}

/** Gathers writes into commits, and tells observers and subscriptions of each. */
export function createDispatcher(
  undo: (edit: Edit) => void,
  trie: Pick<Trie<Subscription>, 'begin' | 'mark'>,
  storeOptions: StoreOptions,
): Dispatcher {
  const observers = new Set<(commit: Commit) => void>();
  /** How many batches are open, their writes, and the subscriptions made in them. */
  let depth = 0;
  let writes: Write[] = [];
  let newcomers: Subscription[] = [];
  const { admit, enqueue, announce, run } = createRounds(() => depth, storeOptions);

  function mark(committed: Write[]): void {
    let last: Write | undefined;
    for (const write of committed) {
      const { edit, meta, silent, force } = write;
      // Like writes share a pass, so that many writes to one path visit its listeners once.
      if (!last || last.force || last.meta !== meta || last.silent !== silent) {
        trie.begin(silent ? undefined : (entry) => enqueue(ownerOf(entry), meta));
      }
      if (edit) trie.mark(edit);
      if (force && !silent) {
        trie.begin((entry) => enqueue(ownerOf(entry), meta, true));
        trie.mark({ path: write.keys }, true);
      }
      last = write;
    }
    // The last visitor would keep its write, and so replaced state, alive.
    trie.begin();
  }

  function commit(committed: Write[]): void {
    run(mark, committed);
    if (!observers.size) return;
    const changes: Change[] = [];
    let meta: unknown;
    for (const write of committed) {
      if (!write.edit) continue;
      const { op, path, before, after } = write.edit;
      changes.push({ op, path, before, after });
      if (write.meta !== undefined) meta = write.meta;
    }
    if (!changes.length) return;
    announce(
      [...observers].map(
        (observer) => () => observers.has(observer) && observer({ changes, meta }),
      ),
    );
  }

  function record(edit: Edit | undefined, keys: Key[], options?: WriteOptions): void {
    const write = {
      edit,
      keys,
      meta: options?.meta,
      silent: options?.silent,
      force: options?.force,
    };
    if (depth) writes.push(write);
    else run(commit, [write]);
  }

  function batch<R>(fn: () => R, options?: BatchOptions): R {
    const firstWrite = writes.length;
    const firstNewcomer = newcomers.length;
    depth++;
    try {
      const result = callSync(fn);
      if (options?.meta !== undefined) {
        for (const write of writes.slice(firstWrite)) write.meta = options.meta;
      }
      return result;
    } catch (error) {
      for (const { edit } of writes.splice(firstWrite).reverse()) if (edit) undo(edit);
      // A listener hears of the undoing only if it was handed a value from inside the batch.
      for (const subscription of newcomers.slice(firstNewcomer)) {
        if (subscription.options.immediate) enqueue(subscription);
        else subscription.seen = subscription.read(subscription.keys);
      }
      throw error;
    } finally {
      if (!--depth) {
        const committed = writes;
        writes = [];
        newcomers = [];
        run(commit, committed);
      }
    }
  }

  function start(subscription: Subscription): void {
    if (depth) newcomers.push(subscription);
    if (subscription.options.immediate) {
      subscription.due = FORCE;
      run(deliver, subscription);
    } else subscription.seen = subscription.read(subscription.keys);
  }

  function onCommit(observer: (commit: Commit) => void): () => void {
    checkFunction(observer);
    // A wrapper, so that the same function can observe twice and be stopped twice.
    const entry = (made: Commit): void => observer(made);
    observers.add(entry);
    return () => void observers.delete(entry);
  }

  return { admit, record, batch, start, onCommit };
}
