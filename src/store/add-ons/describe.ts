// Describes a commit's writes to those who asked. With no one asking, none of this runs.

import { lastOf } from '../../path/keys';
import type { KeyEdit } from '../tree/edit-types';
import { keysAfter } from '../tree/key-order';
import type { Change, Commit, ExactChange, ExactCommit, ValueChange } from '../types';
import type { Write } from '../dispatcher';
import { changesOfSplice } from './splice-changes';

/** The last `meta` that was given to a write that changed something. */
function metaOf(writes: readonly Write[]): unknown {
  let meta: unknown;
  for (const write of writes) if (write.edits.length) meta = write.meta ?? meta;
  return meta;
}

function changeOfKey(edit: KeyEdit, { target, origin, isUpdate }: Write): ValueChange {
  const { op, path, before, after, keyOrder } = edit;
  const inArray = edit.arrayLength !== undefined;
  const change = { op, path, before, after, inArray, target, origin };
  if (op === 'replace' && isUpdate) return { ...change, byUpdater: true };
  if (op !== 'remove' || inArray) return change;
  const laterKeys = (): string[] => (keyOrder ? keysAfter(lastOf(path) as string, keyOrder) : []);
  return { ...change, laterKeys };
}

export function describeExactly(writes: readonly Write[]): ExactCommit {
  const changes: ExactChange[] = [];
  for (const write of writes) {
    for (const edit of write.edits) {
      if (edit.op !== 'splice') changes.push(changeOfKey(edit, write));
      else for (const change of changesOfSplice(edit, write)) changes.push(change);
    }
  }
  return { changes, meta: metaOf(writes) };
}

/** Describes each write as one change. */
export function describeWhole(writes: readonly Write[]): Commit {
  const changes: Change[] = [];
  const note = ({ op, path, before, after }: Change): void => {
    changes.push({ op, path, before, after });
  };
  for (const write of writes) {
    const { edits, whole } = write;
    if (whole) {
      note(whole);
      continue;
    }
    for (const edit of edits) {
      if (edit.op !== 'splice') {
        note(edit);
        continue;
      }
      // The observer came after this updater had run, in the same batch. It knows of no moves.
      const runs = edit.runs.map((run) => ({ ...run, sources: run.sources.map(() => -1) }));
      (changesOfSplice({ ...edit, runs }, write) as ValueChange[]).forEach(note);
    }
  }
  return { changes, meta: metaOf(writes) };
}
