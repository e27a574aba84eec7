import { compose, isEmpty, NOWHERE, takenAt } from '../changes/arrangement';
import { isCopy } from '../changes/comparable';
import { invert, type Edit } from '../changes/edit';
import type { Key } from '../path/types';
import type { Step } from './step';

/** An arrangement takes in the next only up to this size, since that costs its size each time. */
const MAX_JOINED_ITEMS = 100;

/** The step's newest edit at a path, and what has been edited below that path since. */
interface Place {
  edit?: Edit;
  below?: Map<Key, Place>;
}

/** Whether the step removes the value at `key` of `place` whole, whatever is done inside it. */
function removesItem({ edit, below }: Place, key: Key): boolean {
  return edit?.op === 'arrange' && !below?.has(key) && takenAt(edit, key as number)?.to === NOWHERE;
}

/** Has `last` take back `next` too, if it can. Both are at one path, and are inverses. */
function absorb(last: Edit, next: Edit): 'apart' | 'joined' | 'cancelled' {
  if (last.op === 'arrange' || next.op === 'arrange') {
    if (last.op !== 'arrange' || next.op !== 'arrange') return 'apart';
    if (last.taken.length + last.placed.length > MAX_JOINED_ITEMS) return 'apart';
    Object.assign(last, compose([next, last]));
    return isEmpty(last) ? 'cancelled' : 'joined';
  }
  if (last.op === 'remove' && next.op === 'add') return 'cancelled';
  // A key that has only changed its place counts, if undo would give it its place back.
  const isPutBack = last.op === 'add' && next.op === 'remove' && !last.laterKeys;
  if (isPutBack && isCopy(last.after, next.before)) return 'cancelled';
  if (last.op === 'add' || next.op !== 'replace') return 'apart';
  if (!Object.is(last.before, next.after)) return 'apart';
  last.before = next.before;
  return last.op === 'replace' && isCopy(last.before, last.after) ? 'cancelled' : 'joined';
}

/**
 * Makes the function that has `step` take back one more edit. It keeps the net effect, so that a
 * thousand keystrokes keep two strings. It is of no more use once the step's paths have shifted.
 */
export function createRecorder(step: Step): (edit: Edit) => void {
  const root: Place = {};
  /** Most steps have one edit, so it is given a place only when a second comes. */
  let only: Edit | undefined;

  function add(edit: Edit): void {
    let place = root;
    let keysLeft = edit.path.length;
    for (const key of edit.path) {
      const goesInside = --keysLeft > 0 || edit.op === 'arrange';
      if (goesInside && removesItem(place, key)) return;
      const below = (place.below ??= new Map<Key, Place>());
      if (!below.has(key)) below.set(key, {});
      place = below.get(key)!;
      if (goesInside && place.edit?.op === 'remove') return;
    }

    const last = place.below ? undefined : place.edit;
    const outcome = last ? absorb(last, edit) : 'apart';
    if (outcome === 'cancelled') {
      step.edits.delete(last!);
      place.edit = undefined;
    } else if (outcome === 'apart') {
      step.edits.add(edit);
      place.edit = edit;
      place.below = undefined;
    }
  }

  return (made) => {
    const edit = invert(made);
    if (!step.edits.size && !root.below && !root.edit) return void step.edits.add((only = edit));
    if (only) add(only);
    only = undefined;
    add(edit);
  };
}
