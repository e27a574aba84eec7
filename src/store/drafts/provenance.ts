// Which item of an array's base each of its items is. An updater may have moved one by assigning
// it, or by putting it into a new array, and only the item's own draft tells where it came from.

import type { Container } from '../../path/container';
import { ArrayDraft } from './array-draft';
import { Draft, REMOVED, toEntry } from './draft';

/** Whether an entry is the draft of something that the base of `draft` holds. */
export const isChildOf = (draft: Draft, entry: unknown): entry is Draft =>
  entry instanceof Draft &&
  entry.update === draft.update &&
  entry.parent?.base === draft.base &&
  !entry.isAssigned;

/**
 * For each item in the draft's region, its index in the base, or -1 if it is new. The region is
 * first widened to take in what was moved. Gives `undefined` if the array has become irregular.
 */
export function traceItems(draft: ArrayDraft): number[] | undefined {
  for (const slot of draft.slotsOutside()) {
    const entry = draft.entryIn(slot);
    if (typeof slot !== 'number' || entry === REMOVED) return undefined;
    if (!isChildOf(draft, entry) || entry.key === slot) continue;
    const { start = Infinity, end = -1 } = draft.region ?? {};
    // An earlier turn of this loop may have taken it in.
    if (slot >= start && slot < end) continue;
    const index = draft.placeOf(slot) as number;
    draft.cover(index, index + 1);
  }
  if (!draft.region) return [];

  const { start, end, ids } = draft.region;
  const origins: number[] = [];
  const isTaken = new Uint8Array(end - start);
  function claim(at: number, origin: number): void {
    if (origins[at]! >= 0 || origin < start || origin >= end || isTaken[origin - start]) return;
    isTaken[origin - start] = 1;
    origins[at] = origin;
  }

  // An item may now be in several places. The one where it was left is the item, or else the first
  // that it was put in. Last, a value that was assigned over an item replaces that item.
  const assigned: [at: number, entry: unknown][] = [];
  for (let at = 0; at < ids.length; at++) {
    const id = ids[at];
    if (id === undefined) return undefined;
    origins.push(-1);
    if (!draft.entries?.has(id)) {
      claim(at, id);
      continue;
    }
    const entry = draft.entryIn(id);
    if (entry === REMOVED) return undefined;
    if (isChildOf(draft, entry) && entry.key === id) claim(at, id);
    else assigned.push([at, entry]);
  }
  for (const [at, entry] of assigned) if (isChildOf(draft, entry)) claim(at, entry.key as number);
  for (const [at] of assigned) claim(at, ids[at]!);
  return origins;
}

/** The entries of an array that an updater made, or of the draft of one. */
function entriesOf(entry: object): unknown[] | undefined {
  if (Array.isArray(entry)) return entry.map(toEntry);
  if (!(entry instanceof ArrayDraft) || !entry.isAssigned || entry.isIrregular) return undefined;
  return Array.from({ length: entry.length() }, (_, at) => toEntry(entry.entryAt(at)));
}

/**
 * If `entry` is a new array with drafts of the items of `old`, as `filter` makes, gives a draft of
 * `old` that has been rearranged into it.
 */
export function rebuildFrom(entry: object, old: unknown): ArrayDraft | undefined {
  const entries = Array.isArray(old) ? entriesOf(entry) : undefined;
  const item = entries?.find(
    (one): one is Draft => one instanceof Draft && one.parent?.base === old,
  );
  const first = item?.parent;
  // A hole would become `undefined`, and a draft of another updater is no part of this record.
  if (!entries || !first || first.isAssigned || entries.includes(undefined)) return undefined;
  if (!first.update.isPlanning) return undefined;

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
  draft.region = { start: 0, end: length, ids };
  draft.isTouched = true;
  return draft;
}
