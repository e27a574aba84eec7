// Works out the edits that make the state what the drafts are. It reads the drafts' bases, which the
// edits may mutate, so the whole plan is made before its first step is taken.

import { hasOwn, isObject, sameItems } from '../../path/container';
import { isUnsafeKey } from '../../path/guard';
import { MAX_KEYS, toKey } from '../../path/parse';
import type { Key } from '../../path/types';
import type { Run } from '../tree/edit-types';
import { SMALL } from '../tree/ownership';
import { ArrayDraft } from './array-draft';
import { ContainerDraft } from './container-draft';
import { REMOVED } from './draft';
import { findSources, isChildOf, rebuildFrom } from './item-sources';
import type { ObjectDraft } from './object-draft';
import type { Settler } from './settler';

/** What to do to one value. To enter it is to splice its `runs`, and then take its `steps`. */
export type Action =
  { readonly op: 'put'; readonly value: unknown } | { readonly op: 'remove' } | Entering;

interface Entering {
  readonly op: 'enter';
  readonly draft: ContainerDraft;
  readonly runs: readonly Run[];
  readonly steps: readonly Step[];
}

interface Step {
  readonly key: Key;
  readonly action: Action;
}

/** What planning needs of the updater's call. */
interface Planner {
  readonly settler: Settler;
  /** Whether an observer or a check wants each thing that is done as a change of its own. */
  readonly isObservedExactly: boolean;
}

const NO_RUNS: readonly Run[] = [];

/** Gives `undefined` if a symbol or an unsafe key changed, so that the whole object is replaced. */
function planObject(planner: Planner, draft: ObjectDraft, depth: number): Entering | undefined {
  const { base } = draft;
  const steps: Step[] = [];
  for (const slot of draft.entries!.keys()) {
    const entry = draft.entryIn(slot);
    const isRemoved = entry === REMOVED || !!draft.readded?.has(slot);
    const old = hasOwn(base, slot) && !isRemoved ? base[slot as Key] : REMOVED;
    if (!isRemoved && planner.settler.isSame(entry, old)) continue;
    if (typeof slot === 'symbol' || isUnsafeKey(slot)) return undefined;
    const key = toKey(slot);
    if (isRemoved) steps.push({ key, action: { op: 'remove' } });
    if (entry === REMOVED) continue;
    const isOwn = !isRemoved && isChildOf(draft, entry) && entry.key === slot;
    steps.push({ key, action: plan(planner, entry, old, isOwn, depth + 1) });
  }
  return { op: 'enter', draft, runs: NO_RUNS, steps };
}

/** A run without the items at either end that stay where they are. */
function trim({ start, before, after, sources }: Run): Run {
  const shortest = Math.min(before.length, after.length);
  let head = 0;
  let tail = 0;
  while (head < shortest && sources[head] === start + head) head++;
  const end = start + before.length;
  while (head + tail < shortest && sources[after.length - 1 - tail] === end - 1 - tail) tail++;
  return {
    start: start + head,
    before: before.slice(head, before.length - tail),
    after: after.slice(head, after.length - tail),
    sources: sources.slice(head, after.length - tail),
  };
}

/** Whether so many items were touched that one copy of the array costs less than their edits. */
function isMostlyTouched({ entries, base }: ArrayDraft): boolean {
  const touched = entries?.keys().length ?? 0;
  return touched > SMALL && touched * 2 > (base.length as number);
}

/** Gives `undefined` if the array is to be replaced whole. */
function planArray(planner: Planner, draft: ArrayDraft, depth: number): Entering | undefined {
  const { base, regions } = draft;
  if (!planner.isObservedExactly && isMostlyTouched(draft)) return undefined;
  const allSources = findSources(draft);
  if (!allSources) return undefined;

  const steps: Step[] = [];
  /** Plans what is done to the item that is at `index` now, and was at `source` in the base. */
  function planItem(index: number, source: number, entry: unknown): void {
    if (planner.settler.isSame(entry, base[source])) return;
    const isOwn = isChildOf(draft, entry) && entry.key === source;
    steps.push({ key: index, action: plan(planner, entry, base[source], isOwn, depth + 1) });
  }
  draft.forEachOutside((id, index) => planItem(index as number, id as number, draft.entryIn(id)));

  let shift = 0;
  const runs = regions.map(({ start, end, ids }, which): Run => {
    const sources = allSources[which]!;
    const after = sources.map((source, at) => {
      const id = ids[at]!;
      if (source < 0) return planner.settler.settle(draft.entryIn(id));
      if (draft.entries?.has(id)) planItem(start + shift + at, source, draft.entryIn(id));
      return base[source];
    });
    const before: unknown[] = [];
    for (let id = start; id < end; id++) before.push(base[id]);
    shift += after.length - before.length;
    return trim({ start, before, after, sources });
  });
  steps.sort((a, b) => (a.key as number) - (b.key as number));
  const isRearranged = runs.some(({ before, after }) => !sameItems(before, after));
  return { op: 'enter', draft, runs: isRearranged ? runs : NO_RUNS, steps };
}

/**
 * What turns `old`, which is `depth` keys below the root, into `entry`. With `isOwn`, the entry is
 * the draft of `old` itself.
 */
export function plan(
  planner: Planner,
  entry: unknown,
  old: unknown,
  isOwn: boolean,
  depth: number,
): Action {
  const { settler } = planner;
  const draft = isOwn ? entry : isObject(entry) && rebuildFrom(entry, old);
  let entering: Entering | undefined;
  if (draft instanceof ContainerDraft && depth < MAX_KEYS && settler.isChanged(draft)) {
    entering =
      draft instanceof ArrayDraft
        ? planArray(planner, draft, depth)
        : planObject(planner, draft as ObjectDraft, depth);
  }
  return entering ?? { op: 'put', value: settler.settle(entry, old) };
}
