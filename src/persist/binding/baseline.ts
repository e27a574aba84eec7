// What the store holds when nothing is unsaved: the stored entries, laid over the defaults.
// States here are as `selection.wrap` gives them.

import { sameContents } from '../../deep-equal';
import { isPlain } from '../../path/container';
import { toKey } from '../../path/parse';
import { nameOf, valueAfter, type SavedEdit } from '../log/edits';
import { createTree, entryOf, type Entry, type ReadonlyTree, type Tree } from '../log/tree';
import {
  ABSENT,
  assign,
  child,
  find,
  findRemoved,
  mayEnter,
  put,
  removedFrom,
  type Keys,
} from '../values';
import type { Selection } from './selection';

export interface Baseline {
  readonly selection: Selection;
  readonly stored: ReadonlyTree;
  readonly initial: unknown;
  /** The initial state, and what was written before `persist`. Their removal is recorded. */
  defaults: unknown;
  /** What the store holds where nothing is stored: the defaults or, after a `clear`, what was left. */
  unstored: unknown;
}

/**
 * Lays `stored` over `defaults`, deeply for plain objects, leaving out the `removed` defaults.
 *
 * @example
 * withDefaults({ a: 1, b: 2, c: 3 }, { b: 20 }, { c: true }); // { b: 20, a: 1 }
 */
export function withDefaults(
  defaults: unknown,
  stored: unknown,
  removed?: unknown,
  above: unknown[] = [],
): unknown {
  if (stored === ABSENT && removed === true) return ABSENT;
  if (stored === ABSENT && !(isPlain(removed) && isPlain(defaults))) return defaults;
  const own = stored === ABSENT ? {} : stored;
  // A value that equals its default keeps the default's identity, so its listeners stay quiet.
  if (!isPlain(defaults) || !isPlain(own)) return sameContents(defaults, own) ? defaults : own;
  if (defaults === own || !mayEnter(own, above)) return own;

  const entered = [...above, own];
  const names = Object.keys(defaults);
  let laid = own;
  for (const key of names) {
    const value = withDefaults(
      defaults[key],
      child(own, key),
      findRemoved(removed, [key]),
      entered,
    );
    if (Object.is(value, child(own, key))) continue;
    if (laid === own) laid = { ...own };
    assign(laid, key, value);
  }
  const isDefault = (key: string, at: number): boolean =>
    key === names[at] && Object.is(laid[key], defaults[key]);
  if (!names.length || !names.every(isDefault)) return laid;
  const keys = Object.keys(laid);
  return keys.length === names.length && keys.every(isDefault) ? defaults : laid;
}

/** What the store holds for the entry called `name`, if `entry` is what is stored. */
export function viewOf(
  baseline: Baseline,
  name: string,
  entry: Entry,
  defaults = baseline.initial,
): unknown {
  const { selection, unstored } = baseline;
  // Above a root there are only objects, as in the log.
  let view: unknown = ABSENT;
  for (const root of selection.rootsAt([toKey(name)])) {
    const rest = root.slice(1);
    const stored = selection.strip(root, find(entry.value, rest));
    const removed = findRemoved(entry.removed, rest);
    const isStored = stored !== ABSENT || removed !== ABSENT;
    const value = isStored
      ? withDefaults(find(defaults, root), stored, removed)
      : find(unstored, root);
    for (let depth = 0; depth < rest.length; depth++) {
      const parent = rest.slice(0, depth);
      if (!isPlain(find(view, parent))) view = put(view, parent, {});
    }
    view = put(view, rest, value);
  }
  return view;
}

/** A tree of what the store holds for these entries once `edits` have been made. */
export function viewTree(
  baseline: Baseline,
  names: Iterable<string>,
  edits: readonly SavedEdit[],
  defaults?: unknown,
): Tree {
  const [tree, wanted] = [createTree(), new Set(names)];
  for (const name of wanted) {
    tree.set(name, entryOf(viewOf(baseline, name, baseline.stored.get(name), defaults)));
  }
  for (const edit of edits) if (wanted.has(nameOf(edit))) tree.apply(edit);
  return tree;
}

/** The edit, with the defaults that it removes. */
export function withRemovals({ selection, defaults }: Baseline, edit: SavedEdit): SavedEdit {
  if (edit.op === 'arrange') return edit;
  const removed = removedFrom(selection.defaultAt(defaults, edit.path), valueAfter(edit));
  return removed === ABSENT ? edit : { ...edit, removed };
}

/** Forgets what a `clear` had left in the store around these paths, now that the storage has a say. */
export function releaseUnstored(baseline: Baseline, places: readonly { path: Keys }[]): void {
  const { selection, initial } = baseline;
  if (baseline.unstored === initial) return;
  for (const { path } of places) {
    const root = selection.rootOf(path);
    if (root) baseline.unstored = put(baseline.unstored, root, find(initial, root));
  }
}
