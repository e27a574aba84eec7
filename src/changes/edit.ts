import { sameItems } from '../path/container';
import { lastOf, parentOf, type Keys } from '../path/keys';
import type { Key } from '../path/types';
import type { ExactChange } from '../store/types';
import { ABSENT } from './absent';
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

/** The edit that leaves `value` at `path`, whatever is there. `ABSENT` deletes the key. */
export function writing(path: Keys, value: unknown): ValueEdit {
  const [op, after] = value === ABSENT ? (['remove'] as const) : (['replace', value] as const);
  return { op, path, before: undefined, after, inArray: false };
}

const INVERSE = { add: 'remove', remove: 'add', replace: 'replace' } as const;

export function invert(edit: Edit): Edit {
  if (edit.op === 'arrange') return reverse(edit);
  return { ...edit, op: INVERSE[edit.op], before: edit.after, after: edit.before };
}

export function toEdit(change: ExactChange): Edit {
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

/** Makes one of each run of arrangements of one array, as far as `mayJoin` allows. */
export function joinRuns<Other extends { op: string }>(
  edits: readonly (Arrangement | Other)[],
  mayJoin: (first: Arrangement, second: Arrangement) => boolean = () => true,
): (Arrangement | Other)[] {
  const isArrangement = (edit: { op: string }): edit is Arrangement => edit.op === 'arrange';
  const runs = runsOf(
    edits,
    (a, b) => isArrangement(a) && isArrangement(b) && sameItems(a.path, b.path) && mayJoin(a, b),
  );
  return runs
    .map((run) => (run.length === 1 ? run[0]! : compose(run as Arrangement[])))
    .filter((edit) => !isArrangement(edit) || !isEmpty(edit));
}

/** `changes` as edits. Removals, moves and insertions in a row in one array become one. */
export const editsOf = (changes: readonly ExactChange[]): Edit[] =>
  joinRuns<ValueEdit>(changes.map(toEdit));
