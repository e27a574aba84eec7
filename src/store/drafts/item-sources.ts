// Which item of an array's base each of its items is. An updater may have moved one by assigning
// it, or by putting it into a new array, and only the item's own draft tells where it came from.

import type { Container } from '../../path/container';
import { ArrayDraft } from './array-draft';
import { Draft, REMOVED, toEntry } from './draft';
import { cover, indexOutside } from './regions';

/** Whether an entry is the draft of something that the base of `draft` holds. */
export const isChildOf = (draft: Draft, entry: unknown): entry is Draft =>
  entry instanceof Draft &&
  entry.update === draft.update &&
  entry.parent?.base === draft.base &&
  !entry.isAssigned;

/** Puts each item that was moved by assignment in a region. Gives `false` for what no edit can do. */
function coverMoved(draft: ArrayDraft): boolean {
  const moved: number[] = [];
  let isRegular = true;
  draft.forEachOutside((slot, place) => {
    const entry = draft.entryIn(slot);
    if (typeof place !== 'number' || entry === REMOVED) isRegular = false;
    else if (isChildOf(draft, entry) && entry.key !== slot) moved.push(place);
  });
  for (const index of moved) cover(draft.regions, index, index + 1);
  return isRegular;
}

/**
 * For each region, the index in the base of each of its items, or -1 for one that is new. Gives
 * `undefined` if a hole is concerned, or a key that is no index.
 */
export function findSources(draft: ArrayDraft): number[][] | undefined {
  if (!coverMoved(draft)) return undefined;
  const { regions, base } = draft;
  const taken: boolean[] = [];
  function claim(sources: number[], at: number, source: number): void {
    if (sources[at]! >= 0 || source < 0 || taken[source]) return;
    // An item outside the regions has stayed where it was, so this is a copy of it.
    if (indexOutside(regions, source) !== undefined) return;
    taken[source] = true;
    sources[at] = source;
  }

  // An item may now be in several places. The one where it was left is the item, or else the first
  // that it was put in. Last, a value that was assigned over an item replaces that item.
  const assigned: [sources: number[], at: number, id: number, entry: unknown][] = [];
  const all: number[][] = [];
  for (const { start, end, ids } of regions) {
    for (let id = start; id < end; id++) if (!(id in base)) return undefined;
    const sources: number[] = [];
    for (let at = 0; at < ids.length; at++) {
      const id = ids[at];
      const entry = id === undefined ? REMOVED : draft.entries?.get(id);
      if (id === undefined || entry === REMOVED) return undefined;
      const isLeft = !draft.entries?.has(id) || (isChildOf(draft, entry) && entry.key === id);
      sources.push(isLeft ? id : -1);
      if (isLeft) taken[id] = true;
      else assigned.push([sources, at, id, entry]);
    }
    all.push(sources);
  }
  for (const [sources, at, , entry] of assigned) {
    if (isChildOf(draft, entry)) claim(sources, at, entry.key as number);
  }
  for (const [sources, at, id] of assigned) claim(sources, at, id);
  return all;
}

/** The entries of an array that an updater made, or of the draft of one, if it is of the kind of `old`. */
function entriesOf(entry: object, old: unknown[]): unknown[] | undefined {
  const array = entry instanceof ArrayDraft && entry.isAssigned ? entry.base : entry;
  if (!Array.isArray(array) || array.constructor !== old.constructor) return undefined;
  if (!(entry instanceof ArrayDraft)) return ([] as unknown[]).concat(array).map(toEntry);
  if (entry.hasHadHole) return undefined;
  entry.checkBase();
  return Array.from({ length: entry.length() }, (_, at) => toEntry(entry.entryAt(at)));
}

/**
 * If `entry` is a new array with drafts of the items of `old`, as `filter` makes, gives a draft of
 * `old` that has been rearranged into it.
 */
export function rebuildFrom(entry: object, old: unknown): ArrayDraft | undefined {
  const entries = Array.isArray(old) ? entriesOf(entry, old) : undefined;
  const item = entries?.find(
    (one): one is Draft => one instanceof Draft && one.parent?.base === old,
  );
  const first = item?.parent;
  // A hole would become `undefined`, and a draft of another updater is no part of this record.
  if (!entries || !first || first.isAssigned || entries.includes(undefined)) return undefined;
  if (first.update.phase !== 'planning') return undefined;

  // The updater may have kept the first draft, which must go on showing the old items.
  first.release();
  const draft = new ArrayDraft(first.update, old as Container, undefined, undefined, false);
  const { length } = old as unknown[];
  const isTaken = new Uint8Array(length);
  const ownIds = entries.map((one) => {
    if (!isChildOf(draft, one) || isTaken[one.key as number]) return undefined;
    isTaken[one.key as number] = 1;
    if (one.isTouched) draft.setEntry(one.key!, one);
    return one.key as number;
  });
  const ids = ownIds.map((id, at) => {
    if (id !== undefined) return id;
    if (entries.length !== length || isTaken[at]) return draft.addItem(entries[at]);
    // As after `map`, an item that is new stands for the one that was at its index.
    draft.setEntry(at, entries[at]);
    return at;
  });
  draft.regions = [{ start: 0, end: length, ids }];
  draft.isTouched = true;
  return draft;
}
