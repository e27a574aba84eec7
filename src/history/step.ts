import { arrange, itemsOf, NOWHERE, type Arrangement } from '../changes/arrangement';
import { invert, type Edit, type ValueEdit } from '../changes/edit';
import { equal } from '../changes/equal';
import { lengthAt, writeEdits } from '../changes/write';
import { describePath, StoreError } from '../error';
import { isContainer } from '../path/container';
import { lastOf, parentOf } from '../path/keys';
import type { Key } from '../path/types';
import type { AnyStore } from '../store/types';

/** One undo, or one redo. Its paths are as the state is once the steps above it have been taken. */
export interface Step {
  /** The edits to make, the last one first. */
  readonly edits: Set<Edit>;
  /** Where the step had an item that unrecorded writes have removed, or made unrecognisable. */
  lost?: readonly Key[];
}

export const editsToMake = (step: Step): Edit[] => [...step.edits].reverse();

export const copyStep = ({ edits, lost }: Step): Step => ({
  edits: new Set([...edits].map((edit) => ({ ...edit }))),
  lost,
});

const conflict = (path: readonly Key[]): StoreError =>
  new StoreError(
    'HISTORY_CONFLICT',
    `Expected ${describePath(path)} to be as the step left it, but another write has changed or ` +
      "removed it. Nothing was changed. Call clear(), or pass onConflict: 'skip' to drop such steps.",
    { path },
  );

/** A hole in an array counts as an item that is `undefined`, as it does in the exact record. */
function isThere(store: AnyStore, path: readonly Key[]): boolean {
  if (store.has(path)) return true;
  const parent = parentOf(path);
  return store.kindOf(parent) === 'array' && (lastOf(path) as number) < lengthAt(store, parent);
}

/** The value at `path`, which has to be `expected`. A container that goes may have been edited. */
function expectValue(store: AnyStore, path: readonly Key[], expected: unknown, goes: boolean) {
  const found = store.get(path);
  const isEdited = goes && isContainer(found) && isContainer(expected);
  if (!isThere(store, path) || !(isEdited || equal(found, expected))) throw conflict(path);
  return found;
}

/** Whether `set` would add a key at `path`, and create nothing but the parents that it may. */
function hasRoom(store: AnyStore, { path, createsParents }: ValueEdit): boolean {
  if (store.has(path)) return false;
  let parent = parentOf(path);
  while (createsParents && parent.length && store.kindOf(parent) !== 'object') {
    if (store.kindOf(parent) === 'array' || store.get(parent) != null) return false;
    parent = parentOf(parent);
  }
  if (store.kindOf(parent) === 'array') return lastOf(path) === lengthAt(store, parent);
  return store.kindOf(parent) === 'object' || (!!createsParents && store.get(parent) == null);
}

function fitArrangement(store: AnyStore, edit: Arrangement): Arrangement {
  const { path, taken, placed } = edit;
  if (store.kindOf(path) !== 'array') throw conflict(path);
  const length = lengthAt(store, path);
  const newLength = length - taken.length + placed.length;
  if (taken.some(({ from }) => from >= length) || placed.some(({ to }) => to >= newLength)) {
    throw conflict(path);
  }
  const items = itemsOf(edit).map((item) => {
    if (item.to !== NOWHERE) return item;
    return { ...item, value: expectValue(store, [...path, item.from], item.value, true) };
  });
  return arrange(path, items);
}

/** `edit` with the values that it will really remove. Throws if it does not fit the state. */
function fit(store: AnyStore, edit: Edit): Edit {
  if (edit.op === 'arrange') return fitArrangement(store, edit);
  if (edit.op !== 'add') {
    return { ...edit, before: expectValue(store, edit.path, edit.before, edit.op === 'remove') };
  }
  if (!hasRoom(store, edit)) throw conflict(edit.path);
  return edit;
}

/** Makes the step's edits in the open batch, and gives the step that takes them back. */
export function take(store: AnyStore, step: Step): Step {
  if (step.lost) throw conflict(step.lost);
  const edits = new Set<Edit>();
  writeEdits(store, editsToMake(step), (edit) => edits.add(invert(fit(store, edit))));
  return { edits };
}
