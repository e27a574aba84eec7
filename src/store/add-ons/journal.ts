import { parentOf, startsWith } from '../../path/keys';
import type { Key } from '../../path/types';
import type { EditLog } from '../dispatcher';
import type { Edit } from '../tree/edit-types';
import type { Touch } from '../types';
import { changesOfSplice } from './splice-changes';

const CAPACITY = 1024;
/** A splice of more items than this is noted as a reordering of its array, not item by item. */
const MAX_SPLICED = 256;
const NO_TOUCHES: readonly Touch[] = [];

/** A ring of the latest edits, for `track`. It holds no values, so it keeps no old state alive. */
export interface Journal extends EditLog {
  readonly touches: Touch[];
  /** For each touch, whether it renumbered the later items of an array. */
  readonly shifts: boolean[];
  /** How many touches there have ever been. */
  count: number;
}

function log(journal: Journal, op: Touch['op'], path: readonly Key[], inArray: boolean): void {
  const slot = journal.count++ % CAPACITY;
  journal.touches[slot] = { op, path };
  journal.shifts[slot] = inArray && op !== 'replace';
}

function logEdit(journal: Journal, edit: Edit): void {
  if (edit.op !== 'splice') {
    log(journal, edit.op, edit.path, edit.arrayLength !== undefined);
    return;
  }
  const size = edit.runs.reduce((sum, run) => sum + run.before.length + run.after.length, 0);
  const touches: Touch[] =
    size > MAX_SPLICED
      ? [{ op: 'move', path: edit.path }]
      : changesOfSplice(edit, { target: edit.path, origin: undefined });
  for (const { op, path } of touches) log(journal, op, path, op !== 'move');
}

const INVERSE = { add: 'remove', remove: 'add', replace: 'replace' } as const;

function logReverted(journal: Journal, edit: Edit): void {
  if (edit.op === 'splice') log(journal, 'move', edit.path, false);
  // A key that is put back goes to its old place, and not last as an added one does.
  else if (edit.keyOrder) log(journal, 'move', parentOf(edit.path), false);
  else log(journal, INVERSE[edit.op], edit.path, edit.arrayLength !== undefined);
}

export function createJournal(): Journal {
  const journal: Journal = {
    touches: [],
    shifts: [],
    count: 0,
    made: (edit) => logEdit(journal, edit),
    reverted: (edit) => logReverted(journal, edit),
  };
  return journal;
}

/** Whether adding or removing the item at `item` makes `keys` lead to something else. */
function isShiftedBy(keys: readonly Key[], item: readonly Key[]): boolean {
  const depth = item.length - 1;
  const key = keys[depth];
  const isLater = typeof key === 'number' ? key >= (item[depth] as number) : key === 'length';
  return isLater && startsWith(keys, parentOf(item));
}

/** Gives a function that lists the touches below `keys` since its last call, if it can. */
export function track(journal: Journal, keys: readonly Key[]): () => readonly Touch[] | undefined {
  let seen = journal.count;
  return () => {
    const first = seen;
    seen = journal.count;
    if (seen - first > CAPACITY) return undefined;
    let below: Touch[] | undefined;
    for (let at = first; at < seen; at++) {
      const touch = journal.touches[at % CAPACITY]!;
      const { path } = touch;
      if (path.length > keys.length && startsWith(path, keys)) {
        if (below) below.push(touch);
        else below = [touch];
      } else if (startsWith(keys, path)) return undefined;
      else if (journal.shifts[at % CAPACITY] && isShiftedBy(keys, path)) return undefined;
    }
    return below ?? NO_TOUCHES;
  };
}
