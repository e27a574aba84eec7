import { ABSENT, childOrAbsent } from '../changes/absent';
import type { Edit } from '../changes/edit';
import { isContainer, type Container } from '../path/container';
import { checkHoles } from '../path/holes';
import { toKey } from '../path/parse';
import { ANY, type Pattern } from '../path/pattern';
import type { Key } from '../path/types';
import type { AnyStore } from '../store/types';
import { forEachChild, markEdits, UNCHECKED, type Mark } from './marks';

/** Takes one match. `path` is reused for the next, so it has to be copied to be kept. */
export type Visitor = (path: readonly Key[], value: unknown) => void;

/** One walk down the state. `path` is where it stands. */
interface Walk {
  readonly store: AnyStore;
  readonly pattern: Pattern;
  readonly visit: Visitor;
  readonly path: Key[];
}

const childOr = (value: unknown, key: Key): unknown =>
  value === UNCHECKED ? UNCHECKED : childOrAbsent(value, key);

function compareChild(walk: Walk, key: Key, baseline: unknown, value: unknown): void {
  walk.path.push(key);
  compare(walk, baseline, value);
  walk.path.pop();
}

/** An item that the baseline has at another index has moved, and not changed. */
function compareItems(walk: Walk, baseline: unknown, items: readonly unknown[]): void {
  checkHoles(items);
  const old: readonly unknown[] = Array.isArray(baseline) ? baseline : [];
  const displaced = new Set<unknown>();
  old.forEach((item, at) => Object.is(item, items[at]) || displaced.add(item));
  for (let at = 0; at < items.length; at++) {
    const item = items[at];
    // A set takes 0 and -0 for the same, and a rule may not.
    if (item !== 0 && displaced.has(item)) continue;
    compareChild(walk, at, at < old.length ? old[at] : ABSENT, item);
  }
}

function compareEntries(walk: Walk, baseline: unknown, object: Container): void {
  const old = isContainer(baseline) ? baseline : UNCHECKED;
  for (const key of Object.keys(object)) {
    // An array has a `length` of its own, which was no match.
    const before = key === 'length' && Array.isArray(old) ? ABSENT : childOr(old, key);
    compareChild(walk, toKey(key), before, object[key]);
  }
}

/** Visits the matches at or below `value` that differ from those of `baseline`. */
function compare(walk: Walk, baseline: unknown, value: unknown): void {
  const { pattern, path } = walk;
  // A missing key is no match of a `*`, but is one of a named key, with the value `undefined`.
  if (pattern[path.length - 1] === ANY) {
    if (value === ABSENT) return;
    if (baseline === ABSENT) baseline = UNCHECKED;
  } else {
    if (value === ABSENT) value = undefined;
    if (baseline === ABSENT) baseline = undefined;
  }
  if (Object.is(baseline, value)) return;

  const key = pattern[path.length];
  if (key === undefined) walk.visit(path, value);
  else if (key !== ANY) compareChild(walk, key, childOr(baseline, key), childOr(value, key));
  else if (Array.isArray(value)) compareItems(walk, baseline, value);
  else if (isContainer(value)) compareEntries(walk, baseline, value);
}

/** Reads only what was replaced or is a match, so that no container above is handed out. */
function descend(walk: Walk, mark: Mark): void {
  const { store, path } = walk;
  if (mark.isReplaced) {
    const value = store.get(path);
    compare(walk, mark.baseline, value === undefined && !store.has(path) ? ABSENT : value);
    return;
  }
  forEachChild(mark, (child, key) => {
    path.push(key);
    descend(walk, child);
    path.pop();
  });
}

/** Visits each match of `pattern` that `edits` have changed. The store holds their result. */
export function visitChangedMatches(
  store: AnyStore,
  pattern: Pattern,
  edits: readonly Edit[],
  visit: Visitor,
): void {
  const root = markEdits(pattern, edits);
  if (root) descend({ store, pattern, visit, path: [] }, root);
}

export function visitAllMatches(store: AnyStore, pattern: Pattern, visit: Visitor): void {
  const firstAny = pattern.indexOf(ANY);
  const path = (firstAny < 0 ? [...pattern] : pattern.slice(0, firstAny)) as Key[];
  compare({ store, pattern, visit, path }, UNCHECKED, store.get(path));
}
