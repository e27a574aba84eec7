import { createEditor, MISSING } from '../changes/editor';
import { equal } from '../changes/equal';
import { parentOf } from '../path/keys';
import type { NarrowChange } from '../changes/narrow';
import { mayBeItem } from '../changes/probe';
import { describe, StoreError } from '../error';
import { sameItems } from '../path/container';
import type { Key } from '../path/types';
import type { AnyStore } from '../store/types';

export interface StepChange extends Omit<NarrowChange, 'inArray'> {
  /** The change is part of a write to a parent, which may be gone when the value is put back. */
  readonly createsParents?: boolean;
}

export interface Step {
  changes: StepChange[];
  /** A path of the step's that an unrecorded write has made lead to another array item. */
  shifted?: readonly Key[];
}

/** A write made to the store: `MISSING` is the value of a removal. */
export type Write = [path: readonly Key[], value: unknown];

export const conflict = (path: readonly Key[]): StoreError =>
  new StoreError(
    'HISTORY_CONFLICT',
    `Expected ${describe(path.join('.'))} to be as the step left it, but an unrecorded write has ` +
      'changed or moved it. Nothing was changed. Call clear() to start the history afresh.',
    { path },
  );

const continues = (last: StepChange, next: StepChange): boolean =>
  last.op === 'replace' &&
  next.op === 'replace' &&
  Object.is(last.after, next.before) &&
  sameItems(last.path, next.path);

/**
 * `changes`, which it may mutate, followed by the parts of each write. Writes in a row that replace
 * the same values become one, so that a thousand keystrokes keep two strings.
 */
export function join(changes: StepChange[], writes: StepChange[][]): StepChange[] {
  if (!changes.length && writes.length === 1) return writes[0]!;
  for (const parts of writes) {
    const start = changes.length - parts.length;
    const merges = start >= 0 && parts.every((part, at) => continues(changes[start + at]!, part));
    const earlier = merges ? changes.splice(start) : [];
    parts.forEach((part, at) => {
      const last = earlier[at];
      if (!last) changes.push(part);
      else if (!Object.is(last.before, part.after)) changes.push({ ...last, after: part.after });
    });
  }
  return changes;
}

/** Makes `changes` in the open batch, and gives the writes that took. Throws if one does not fit. */
export function replay(store: AnyStore, changes: StepChange[]): Write[] {
  const writes: Write[] = [];
  const editor = createEditor(store, (...write) => writes.push(write));

  function apply({ op, path, before, after, position, createsParents }: StepChange): boolean {
    if (op === 'add') {
      if (!mayBeItem(store, path) && store.has(path)) return false;
      return editor.add(path, after, position) || (!!createsParents && editor.put(path, after));
    }
    const current = editor.read(path);
    if (current === MISSING || !equal(current, before)) return false;
    if (op === 'remove') return editor.remove(path);
    return Object.is(current, after) || editor.replace(path, after);
  }

  let parent: Key[] = [];
  for (const change of changes) {
    // `apply` asks the store itself, which has to be up to date about any other parent.
    if (!sameItems(parent, (parent = parentOf(change.path)))) editor.flush();
    if (!apply(change)) throw conflict(change.path);
  }
  editor.flush();
  return writes;
}
