// The way of a write: it is admitted, edits the tree, and is committed now or with its batch.

import { mistake } from '../../mistakes';
import { guardKeys } from '../../path/guard';
import { parentOf } from '../../path/keys';
import type { Key } from '../../path/types';
import { checkMayWrite, run } from '../listeners/rounds';
import type { Edit } from '../tree/edit-types';
import { peek, type StateTree } from '../tree/state-tree';
import type { WriteOptions } from '../types';
import { batch } from './batch';
import { commit, commitEdit } from './commit';
import type { Dispatcher, Write } from '../dispatcher';

/** `put`, `insert`, `remove`, or a rearrangement. */
type Operation = (tree: StateTree, keys: readonly Key[], value: unknown) => Edit | undefined;

/** Refuses a write that may not start, and gives `false` for one that is to do nothing. */
export function admit(
  dispatcher: Dispatcher,
  keys: readonly Key[],
  options: WriteOptions | undefined,
): boolean {
  const { tree, updating } = dispatcher;
  guardKeys(keys);
  if (dispatcher.isChecking) throw mistake('CONCURRENT_WRITE', 'writeInCheck', [keys], keys);
  if (dispatcher.isRunning) checkMayWrite(dispatcher, keys);
  if (options?.create === false && keys.length) {
    const parent = peek(tree, parentOf(keys));
    if (parent === undefined || parent === null) return false;
  }
  // A running updater's drafts lie over the state, which must not change beneath them.
  for (let at = 0; at < updating.length; at++) updating[at]!.shieldFrom(keys);
  return true;
}

/** What follows every edit, before any code of the user's can run. */
export function noteMade(dispatcher: Dispatcher, edit: Edit): void {
  dispatcher.writtenNode = undefined;
  dispatcher.journal?.made(edit);
  dispatcher.tree.onEdit?.(edit);
}

/** With the `freeze` option, freezes what a write has put in or taken out. It may throw. */
export function freezeEdits({ freeze }: StateTree, edits: readonly Edit[]): void {
  if (!freeze) return;
  for (const edit of edits) {
    for (const { before, after } of edit.op === 'splice' ? edit.runs : [edit]) {
      freeze(before);
      freeze(after);
    }
  }
}

export const createWrite = (
  dispatcher: Dispatcher,
  keys: readonly Key[],
  edits: readonly Edit[],
  options: WriteOptions | undefined,
): Write => ({
  target: keys,
  edits,
  isUpdate: false,
  whole: undefined,
  meta: options?.meta,
  origin: options?.origin ?? dispatcher.origin,
  silent: !!options?.silent,
  force: !!options?.force,
});

function makeEdit(
  dispatcher: Dispatcher,
  operation: Operation,
  keys: readonly Key[],
  value: unknown,
): Edit | undefined {
  const edit = operation(dispatcher.tree, keys, value);
  if (edit) noteMade(dispatcher, edit);
  return edit;
}

function writeInBatch(
  dispatcher: Dispatcher,
  operation: Operation,
  keys: readonly Key[],
  value: unknown,
  options: WriteOptions | undefined,
): void {
  const edit = makeEdit(dispatcher, operation, keys, value);
  const made = createWrite(dispatcher, keys, edit ? [edit] : [], options);
  dispatcher.writes.push(made);
  freezeEdits(dispatcher.tree, made.edits);
}

export function write(
  dispatcher: Dispatcher,
  operation: Operation,
  keys: readonly Key[],
  value: unknown,
  options: WriteOptions | undefined,
): void {
  if (!admit(dispatcher, keys, options)) return;
  const { tree, checks, observers, openBatches } = dispatcher;
  if (tree.freeze || (checks.size && !openBatches)) {
    // A write that can still fail once it is made needs a batch of its own, to be undone by.
    batch(dispatcher, writeInBatch.bind(null, dispatcher, operation, keys, value, options));
    return;
  }
  const edit = makeEdit(dispatcher, operation, keys, value);
  if (edit && !options && !openBatches && !observers.size) {
    // With no one to describe it to, the edit needs no `Write`, which saves a fifth of the time.
    run(dispatcher, commitEdit, edit);
    return;
  }
  const made = createWrite(dispatcher, keys, edit ? [edit] : [], options);
  if (openBatches) dispatcher.writes.push(made);
  else run(dispatcher, commit, [made]);
}
