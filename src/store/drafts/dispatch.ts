// `dispatch`: runs an updater on drafts, and then makes the edits that they recorded.

import { checkFunction, mistake } from '../../mistakes';
import { childPath } from '../../path/keys';
import type { Key } from '../../path/types';
import { splice } from '../add-ons/splice';
import { batch } from '../commits/batch';
import { admit, createWrite, freezeEdits, noteMade } from '../commits/write';
import { hasObserver, type Dispatcher } from '../dispatcher';
import type { Edit } from '../tree/edit-types';
import { put, remove } from '../tree/edits';
import { giveUp, peek, read } from '../tree/state-tree';
import type { WriteOptions } from '../types';
import type { Action } from './plan';
import { Update } from './update';

export type AnyUpdater = (draft: unknown) => unknown;

/** Does what was planned for the value at `path`, and hands each edit to `record`. */
function perform(
  update: Update,
  path: readonly Key[],
  action: Action,
  record: (edit: Edit | undefined) => void,
): void {
  const { tree, settler } = update;
  if (action.op === 'put') record(put(tree, path, action.value));
  else if (action.op === 'remove') record(remove(tree, path));
  // A draft that was stored elsewhere too has to be the same object in both places.
  else if (settler.hasSettled(action.draft)) record(put(tree, path, settler.settle(action.draft)));
  else {
    if (action.runs.length) record(splice(tree, path, action.runs));
    for (const step of action.steps)
      perform(update, childPath(path, step.key), step.action, record);
    action.draft.noteApplied(path);
  }
}

function runUpdate(
  dispatcher: Dispatcher,
  keys: readonly Key[],
  updater: AnyUpdater,
  options: WriteOptions | undefined,
): void {
  const { tree, updating } = dispatcher;
  // The observer gets the old value, so that must not be edited in place.
  const wantsWhole = hasObserver(dispatcher, 'whole');
  if (wantsWhole) giveUp(tree, keys);

  const before = peek(tree, keys);
  const update = new Update(
    tree,
    keys,
    dispatcher.checks.size > 0 || hasObserver(dispatcher, 'exact'),
  );
  let isApplied = false;
  updating.push(update);
  try {
    const action = update.call(before, updater);
    if (action && !Object.is(peek(tree, keys), before)) {
      throw mistake('INVALID_ARGUMENT', 'wroteTwice', [keys], keys);
    }

    // The write joins the batch before its edits are made, so that a throw among them undoes all.
    const edits: Edit[] = [];
    const made = createWrite(dispatcher, keys, edits, options);
    made.isUpdate = true;
    dispatcher.writes.push(made);
    if (action) {
      perform(update, keys, action, (edit) => {
        if (!edit) return;
        edits.push(edit);
        noteMade(dispatcher, edit);
      });
    }
    isApplied = !!action;
    freezeEdits(tree, edits);
    if (wantsWhole && action?.op === 'enter' && edits.length) {
      made.whole = { op: 'replace', path: keys, before, after: read(tree, keys) };
    }
  } finally {
    updating.pop();
    update.end(isApplied);
  }
}

export function dispatch(
  dispatcher: Dispatcher,
  keys: readonly Key[],
  updater: AnyUpdater,
  options: WriteOptions | undefined,
): void {
  checkFunction(updater, 'the updater');
  if (!admit(dispatcher, keys, options)) return;
  // A batch, so that an updater that throws takes its other writes back with it.
  batch(dispatcher, () => runUpdate(dispatcher, keys, updater, options));
}
