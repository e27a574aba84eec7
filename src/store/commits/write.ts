// The way of a write: it is admitted, edits the tree, and is committed now or with its batch.

import { describePath, StoreError } from '../../error';
import { guardKeys } from '../../path/guard';
import { parentOf, startsWith } from '../../path/keys';
import type { Key } from '../../path/types';
import { checkMayWrite, run } from '../listeners/rounds';
import type { Edit } from '../tree/edits';
import { giveUp, peek, type StateTree } from '../tree/state-tree';
import type { WriteOptions } from '../types';
import { batch } from './batch';
import { commit } from './commit';
import type { Dispatcher, Write } from './dispatcher';
import { noteEdit } from './journal';

/** `put`, `insert` or `remove`. */
type Operation = (tree: StateTree, keys: readonly Key[], value: unknown) => Edit | undefined;

/** Refuses a write that may not start, and gives `false` for one that is to do nothing. */
export function admit(
  dispatcher: Dispatcher,
  keys: readonly Key[],
  options: WriteOptions | undefined,
): boolean {
  const { tree, updating } = dispatcher;
  guardKeys(keys);
  if (dispatcher.isChecking) {
    const message =
      `A rule or a check of beforeCommit wrote to ${describePath(keys)}, but may only read. ` +
      'Make that write in the same batch, or from a listener.';
    throw new StoreError('CONCURRENT_WRITE', message, { path: keys });
  }
  if (dispatcher.isRunning) checkMayWrite(dispatcher, keys);
  if (options?.create === false && keys.length) {
    const parent = peek(tree, parentOf(keys));
    if (parent === undefined || parent === null) return false;
  }
  // A running updater's drafts lie over the state, which must not change beneath them.
  for (const path of updating) {
    if (startsWith(keys, path) || startsWith(path, keys)) giveUp(tree, path);
  }
  return true;
}

/** What follows every edit, before any code of the user's can run. */
export function noteMade(dispatcher: Dispatcher, edit: Edit): void {
  dispatcher.writtenNode = undefined;
  if (dispatcher.journal) noteEdit(dispatcher.journal, edit);
}

/** With the `freeze` option, freezes what a write has put in or taken out. It may throw. */
export function freezeEdits({ freeze }: StateTree, edits: readonly Edit[]): void {
  if (freeze) for (const { before, after } of edits) freeze([before, after]);
}

export const createWrite = (
  dispatcher: Dispatcher,
  keys: readonly Key[],
  edits: readonly Edit[],
  options: WriteOptions | undefined,
): Write => ({
  target: keys,
  edits,
  whole: undefined,
  meta: options?.meta,
  origin: options?.origin ?? dispatcher.origin,
  silent: !!options?.silent,
  force: !!options?.force,
});

function writeNow(
  dispatcher: Dispatcher,
  operation: Operation,
  keys: readonly Key[],
  value: unknown,
  options: WriteOptions | undefined,
): Write {
  const edit = operation(dispatcher.tree, keys, value);
  if (edit) noteMade(dispatcher, edit);
  return createWrite(dispatcher, keys, edit ? [edit] : [], options);
}

export function write(
  dispatcher: Dispatcher,
  operation: Operation,
  keys: readonly Key[],
  value: unknown,
  options: WriteOptions | undefined,
): void {
  if (!admit(dispatcher, keys, options)) return;
  const { tree, writes } = dispatcher;
  // A write that can still fail once it is made needs a batch of its own, to be undone by.
  if (tree.freeze || (dispatcher.checks.size && !dispatcher.openBatches)) {
    writeInBatch(dispatcher, operation, keys, value, options);
  } else if (dispatcher.openBatches) {
    writes.push(writeNow(dispatcher, operation, keys, value, options));
  } else run(dispatcher, commit, [writeNow(dispatcher, operation, keys, value, options)]);
}

function writeInBatch(...[dispatcher, ...request]: Parameters<typeof write>): void {
  batch(dispatcher, () => {
    const made = writeNow(dispatcher, ...request);
    dispatcher.writes.push(made);
    freezeEdits(dispatcher.tree, made.edits);
  });
}
