import { NOWHERE } from '../../changes/arrangement';
import { isContainer, isObject } from '../../path/container';
import { idOf } from '../../path/keys';
import { child } from '../values';
import { isFill, valueAfter, type SavedEdit } from './edits';
import type { Replacement } from './format/page';
import type { ReadonlyTree } from './tree';

/** What the records that are not in an entry's page yet come to. Compaction goes by it. */
export interface Backlog {
  /** The length of their text. */
  size: number;
  /** That, what reading them costs, and the length of what they have made obsolete. */
  weight: number;
  /** Whether the page should be written without waiting, as when it holds what was deleted. */
  isUrgent: boolean;
}

/** An item costs about as much to read and to keep as this many characters. */
export const ITEM_WEIGHT = 400;
const MAX_WEIGHED = 1e6;
const MAX_REPLACEMENTS = 4;

/** Roughly the length of a value's text. */
function weigh(value: unknown): number {
  if (!isObject(value)) return typeof value === 'string' ? value.length : 0;
  let weight = 0;
  const entered = new Set<object>([value]);
  for (const each of entered) {
    for (const item of each instanceof Map || each instanceof Set ? each : Object.values(each)) {
      weight += typeof item === 'string' ? item.length + 10 : 10;
      if (isObject(item) && entered.size < MAX_WEIGHED) entered.add(item);
    }
  }
  return weight;
}

/** Notes an edit that is about to be made in `tree`, and tells whether it discards a container. */
export function weighEdit(backlog: Backlog, tree: ReadonlyTree, edit: SavedEdit): boolean {
  if (isFill(edit)) return false;
  const { op, path } = edit;
  const old = tree.peek(path);
  if (op === 'arrange') {
    for (const { from, to } of edit.taken)
      if (to === NOWHERE) backlog.weight += weigh(child(old, from));
    return false;
  }
  backlog.weight += weigh(old);
  const isWiped = op === 'remove' || (isContainer(old) && !isContainer(valueAfter(edit)));
  backlog.isUrgent ||= isWiped && path.length === 1;
  // An index would soon mean another item.
  const isInArray = (_: unknown, depth: number): boolean =>
    Array.isArray(tree.peek(path.slice(0, depth)));
  return isContainer(old) && !path.some(isInArray);
}

/** `list` with one more. Those nearest the root are kept, since they have the most below them. */
export const withReplacement = (list: readonly Replacement[], next: Replacement): Replacement[] =>
  [next, ...list.filter(([, path]) => idOf(path) !== idOf(next[1]))]
    .sort((a, b) => a[1].length - b[1].length)
    .slice(0, MAX_REPLACEMENTS);
