import { sameItems } from '../path/container';
import { lastOf, parentOf } from '../path/keys';
import type { Key } from '../path/types';
import type { ExactChange } from '../store/types';
import {
  arrange,
  compose,
  insertion,
  isEmpty,
  removal,
  reverse,
  type Arrangement,
} from './arrangement';
import { runsOf } from './runs';

/** A key was added or removed, or a value replaced. Nothing is renumbered. */
export interface ValueEdit {
  op: 'add' | 'replace' | 'remove';
  path: readonly Key[];
  before: unknown;
  after: unknown;
  inArray: boolean;
  /** Lists the keys that follow this one while it is there. */
  laterKeys?: () => string[];
  /** The edit is part of a write to a parent, which may be gone when the value is put back. */
  createsParents?: boolean;
}

/** A change, in the form in which it is inverted, followed past others and made again. */
export type Edit = ValueEdit | Arrangement;

const INVERSE = { add: 'remove', remove: 'add', replace: 'replace' } as const;

export function invert(edit: Edit): Edit {
  if (edit.op === 'arrange') return reverse(edit);
  return { ...edit, op: INVERSE[edit.op], before: edit.after, after: edit.before };
}

function toEdit(change: ExactChange): Edit {
  const { path } = change;
  if (change.op === 'move') {
    const { from, to, items } = change;
    const moved = to.map((index, at) => ({ from: from[at]!, to: index, value: items[at] }));
    return arrange(path, moved);
  }
  const { op, before, after, inArray, target } = change;
  // Putting a key back in its place rewrites its object, which undoing an `unset` must not cost.
  const laterKeys = target.length < path.length ? change.laterKeys : undefined;
  if (op === 'replace' || !inArray) return { op, path, before, after, inArray, laterKeys };
  const index = lastOf(path) as number;
  return op === 'add'
    ? insertion(parentOf(path), index, after)
    : removal(parentOf(path), index, before);
}

const arrangeOneArray = (a: Edit, b: Edit): boolean =>
  a.op === 'arrange' && b.op === 'arrange' && sameItems(a.path, b.path);

/** `changes` as edits. Removals, moves and insertions in a row in one array become one. */
export function editsOf(changes: readonly ExactChange[]): Edit[] {
  const edits: Edit[] = [];
  for (const run of runsOf(changes.map(toEdit), arrangeOneArray)) {
    const edit = run.length === 1 ? run[0]! : compose(run as Arrangement[]);
    if (edit.op !== 'arrange' || !isEmpty(edit)) edits.push(edit);
  }
  return edits;
}
