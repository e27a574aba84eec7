// `dispatch`: runs an updater on drafts, and then makes the edits that they recorded.

import { checkFunction, describePath, StoreError } from '../../error';
import { childPath } from '../../path/keys';
import type { Key } from '../../path/types';
import type { Step } from '../drafts/plan';
import { Update } from '../drafts/update';
import { put, remove, splice, type Edit } from '../tree/edits';
import { giveUp, peek, read } from '../tree/state-tree';
import type { WriteOptions } from '../types';
import { batch } from './batch';
import type { Dispatcher } from './dispatcher';
import { admit, createWrite, freezeEdits, noteMade } from './write';

export type AnyUpdater = (draft: unknown) => unknown;

function hasObserver({ observers }: Dispatcher, exact: boolean): boolean {
  if (!observers.size) return false;
  for (const observer of observers) if (observer.exact === exact) return true;
  return false;
}

/** Takes a step at `path`, and adds the edits that it makes to `edits`. */
function takeStep(
  dispatcher: Dispatcher,
  update: Update,
  path: readonly Key[],
  step: Step,
  edits: Edit[],
): void {
  const { tree } = dispatcher;
  let edit: Edit | undefined;
  if (step.op === 'put') edit = put(tree, path, step.value);
  else if (step.op === 'remove') edit = remove(tree, path);
  // A draft that was stored elsewhere too has to be the same object in both places.
  else if (update.settler.hasSettled(step.draft)) {
    edit = put(tree, path, update.settler.settle(step.draft));
  } else {
    if (step.splice) noteEdit(dispatcher, splice(tree, path, step.splice), edits);
    for (const inner of step.steps) {
      takeStep(dispatcher, update, childPath(path, inner.key), inner, edits);
    }
    update.noteApplied(step.draft, path);
  }
  if (edit) noteEdit(dispatcher, edit, edits);
}

function noteEdit(dispatcher: Dispatcher, edit: Edit, edits: Edit[]): void {
  edits.push(edit);
  noteMade(dispatcher, edit);
}

const wroteTwice = (keys: readonly Key[]): StoreError =>
  new StoreError(
    'INVALID_ARGUMENT',
    `The updater at ${describePath(keys)} changed its value, and also wrote there through the ` +
      'store, so one would overwrite the other. Make both changes in the draft.',
    { path: keys },
  );

function runUpdate(
  dispatcher: Dispatcher,
  keys: readonly Key[],
  updater: AnyUpdater,
  options: WriteOptions | undefined,
): void {
  const { tree, updating } = dispatcher;
  // The observer gets the old value, so that must not be edited in place.
  const wantsWhole = hasObserver(dispatcher, false);
  if (wantsWhole) giveUp(tree, keys);

  const before = peek(tree, keys);
  const update = new Update(
    tree,
    keys,
    dispatcher.checks.size > 0 || hasObserver(dispatcher, true),
  );
  updating.push(keys);
  try {
    const step = update.run(before, updater);
    if (step && !Object.is(peek(tree, keys), before)) throw wroteTwice(keys);

    // The write joins the batch before its edits are made, so that a throw among them undoes all.
    const edits: Edit[] = [];
    const made = createWrite(dispatcher, keys, edits, options);
    dispatcher.writes.push(made);
    if (step) takeStep(dispatcher, update, keys, step, edits);
    freezeEdits(tree, edits);
    if (wantsWhole && step?.op === 'edit' && edits.length) {
      made.whole = { op: 'replace', path: keys, before, after: read(tree, keys) };
    }
  } finally {
    updating.pop();
    update.end();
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
