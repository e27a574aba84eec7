// Where a commit has changed the matches of one pattern, as a tree in the final state's indexes.

import { ABSENT } from '../changes/absent';
import { indexAfter, NOWHERE, type Arrangement } from '../changes/arrangement';
import type { Edit } from '../changes/edit';
import { copyContainer, type Container } from '../path/container';
import { ANY, overlaps, type Pattern } from '../path/pattern';
import type { Key } from '../path/types';
import { createIndexMap, type IndexMap } from './index-map';

/** As a baseline: nothing is known to have passed here, so each match below is checked. */
export const UNCHECKED = /* @__PURE__ */ Symbol();

/** A place that was written at or below. */
export interface Mark {
  /** Whether the value was replaced whole. It is then compared with `baseline`, and has no children. */
  isReplaced: boolean;
  /** A value whose matches have all passed, apart from those at or below an `UNCHECKED`. */
  baseline: unknown;
  /** The marks one key down. They move to `items` when an array under a `*` is first renumbered. */
  children: Map<Key, Mark> | undefined;
  items: IndexMap<Mark> | undefined;
}

const createMark = (): Mark => ({
  isReplaced: false,
  baseline: undefined,
  children: undefined,
  items: undefined,
});

export const forEachChild = (mark: Mark, visit: (child: Mark, key: Key) => void): void =>
  (mark.items ?? mark.children)?.forEach(visit);

function childMark(mark: Mark, key: Key): Mark {
  const marks = (mark.items ?? (mark.children ??= new Map())) as Map<Key, Mark>;
  let child = marks.get(key);
  if (!child) marks.set(key, (child = createMark()));
  return child;
}

function itemsOf(mark: Mark): IndexMap<Mark> {
  if (mark.items) return mark.items;
  const items = createIndexMap<Mark>();
  mark.children?.forEach((child, index) => items.set(index as number, child));
  mark.children = undefined;
  return (mark.items = items);
}

function replace(mark: Mark, baseline: unknown): Mark {
  mark.isReplaced = true;
  mark.baseline = baseline;
  mark.children = mark.items = undefined;
  return mark;
}

/**
 * `value` is what a marked place held in the middle of the commit, and so may be invalid. Gives it
 * without what the commit had done to it by then.
 */
function baselineOf(mark: Mark, value: unknown, pattern: Pattern, depth: number): unknown {
  if (mark.isReplaced) return mark.baseline;
  if (!mark.children && !mark.items) return value;
  const container = value as Container;
  // A named key is the only one that will be looked at, and an array's `length` cannot be assigned.
  const key = pattern[depth]!;
  if (key !== ANY) {
    return { [key]: baselineOf(childMark(mark, key), container[key], pattern, depth + 1) };
  }
  const copy = copyContainer(container);
  forEachChild(mark, (child, key) => {
    copy[key] = baselineOf(child, container[key], pattern, depth + 1);
  });
  return copy;
}

/** Whether an arrangement gives a named key of its array another value. */
function displaces(arrangement: Arrangement, key: Key): boolean {
  const { taken, placed } = arrangement;
  if (typeof key === 'number') return indexAfter(arrangement, key) !== key;
  return key === 'length' && taken.length !== placed.length;
}

/** Follows an arrangement of the array that has `mark`. */
function renumber(mark: Mark, arrangement: Arrangement, key: Pattern[number]): void {
  if (key !== ANY) {
    if (displaces(arrangement, key)) replace(childMark(mark, key), UNCHECKED);
    return;
  }
  if (mark.items ?? mark.children) itemsOf(mark).follow(arrangement);
  for (const { from, to } of arrangement.placed) {
    if (from === NOWHERE) itemsOf(mark).set(to, replace(createMark(), ABSENT));
  }
}

function markEdit(root: Mark, pattern: Pattern, edit: Edit): void {
  const { path } = edit;
  // Below a match, and below a value that will be compared whole, nothing more need be known.
  const depth = Math.min(path.length, pattern.length);
  let mark = root;
  for (let at = 0; at < depth && !mark.isReplaced; at++) mark = childMark(mark, path[at]!);
  if (mark.isReplaced) return;

  if (edit.op !== 'arrange' && depth === path.length) {
    replace(mark, baselineOf(mark, edit.op === 'add' ? ABSENT : edit.before, pattern, depth));
  } else if (depth === pattern.length) replace(mark, UNCHECKED);
  else renumber(mark, edit as Arrangement, pattern[depth]!);
}

/** The mark of the root, or `undefined` if no edit is at, above or below a match. */
export function markEdits(pattern: Pattern, edits: readonly Edit[]): Mark | undefined {
  let root: Mark | undefined;
  for (const edit of edits) {
    if (overlaps(pattern, edit.path)) markEdit((root ??= createMark()), pattern, edit);
  }
  return root;
}
