// Works out the edits that make the state what the drafts are. It reads the drafts' bases, which the
// edits may mutate, so the whole plan is made before its first step is taken.

import { hasOwn, isObject, sameItems } from '../../path/container';
import { isUnsafeKey } from '../../path/guard';
import { MAX_KEYS, toKey } from '../../path/parse';
import type { Key } from '../../path/types';
import type { Splice } from '../tree/edits';
import { SMALL } from '../tree/ownership';
import { ArrayDraft } from './array-draft';
import { ContainerDraft } from './container-draft';
import { REMOVED } from './draft';
import type { ObjectDraft } from './object-draft';
import { isChildOf, rebuildFrom, traceItems } from './provenance';
import type { Settler } from './settler';

/** What to do at one key of a container. To edit is to splice, and then take the inner steps. */
export type Step = { readonly key: Key } & (
  | { readonly op: 'put'; readonly value: unknown }
  | { readonly op: 'remove' }
  | ({ readonly op: 'edit'; readonly draft: ContainerDraft } & Plan)
);

interface Plan {
  readonly splice: Splice | undefined;
  readonly steps: readonly Step[];
}

/** Gives `undefined` if a key that no path may have has changed, so that only replacing will do. */
function planObject(settler: Settler, draft: ObjectDraft, depth: number): Plan | undefined {
  const { base } = draft;
  const steps: Step[] = [];
  for (const slot of draft.entries!.keys()) {
    const entry = draft.entryIn(slot);
    const old = hasOwn(base, slot) && !draft.readded?.has(slot) ? base[slot as Key] : REMOVED;
    if (entry !== REMOVED && settler.isSame(entry, old)) continue;
    if (typeof slot === 'symbol' || isUnsafeKey(slot)) return undefined;
    const key = toKey(slot);
    if (entry === REMOVED || draft.readded?.has(slot)) steps.push({ op: 'remove', key });
    if (entry === REMOVED) continue;
    const isInPlace = old !== REMOVED && isChildOf(draft, entry) && entry.key === slot;
    steps.push(planEntry(settler, key, entry, old, isInPlace, depth + 1));
  }
  return { splice: undefined, steps };
}

/** A splice without the items at either end that stay where they are; none if that is all. */
function trimSplice({ start, before, after, sources }: Splice): Splice | undefined {
  if (sameItems(before, after)) return undefined;
  let head = 0;
  let tail = 0;
  while (sources[head] === head) head++;
  const isLast = (back: number): boolean =>
    back < Math.min(before.length, after.length) - head &&
    sources[after.length - 1 - back] === before.length - 1 - back;
  while (isLast(tail)) tail++;
  return {
    start: start + head,
    before: before.slice(head, before.length - tail),
    after: after.slice(head, after.length - tail),
    sources: sources.slice(head, after.length - tail).map((at) => (at < 0 ? at : at - head)),
  };
}

/** Whether so many items were touched that one copy of the array costs less than their edits. */
function isMostlyTouched({ entries, base }: ArrayDraft): boolean {
  const touched = entries?.keys().length ?? 0;
  return touched > SMALL && touched * 2 > (base.length as number);
}

/** Gives `undefined` if it is to be replaced whole, as it must with a hole or a key that is no index. */
function planArray(settler: Settler, draft: ArrayDraft, depth: number): Plan | undefined {
  if (!draft.update.isObservedExactly && isMostlyTouched(draft)) return undefined;
  const origins = traceItems(draft);
  if (!origins) return undefined;
  const { base, region } = draft;
  const steps: Step[] = [];

  /** Plans what is done to the item at `index`, which was at `origin` in the base. */
  function planItem(index: number, origin: number, entry: unknown): void {
    if (settler.isSame(entry, base[origin])) return;
    const isInPlace = isChildOf(draft, entry) && entry.key === origin;
    steps.push(planEntry(settler, index, entry, base[origin], isInPlace, depth + 1));
  }

  for (const id of draft.slotsOutside() as number[]) {
    planItem(draft.placeOf(id) as number, id, draft.entryIn(id));
  }
  if (!region) return { splice: undefined, steps };

  const { start, end, ids } = region;
  const after = origins.map((origin, at) => {
    const id = ids[at]!;
    if (origin < 0) return settler.settle(draft.entryIn(id));
    if (draft.entries?.has(id)) planItem(start + at, origin, draft.entryIn(id));
    return base[origin];
  });
  const before: unknown[] = [];
  for (let at = start; at < end; at++) before.push(base[at]);
  const sources = origins.map((origin) => (origin < 0 ? origin : origin - start));
  return { splice: trimSplice({ start, before, after, sources }), steps };
}

/**
 * The step that turns `old`, which is `depth` keys below the root, into `entry`. With `isInPlace`,
 * the entry is the draft of `old` itself.
 */
export function planEntry(
  settler: Settler,
  key: Key,
  entry: unknown,
  old: unknown,
  isInPlace: boolean,
  depth: number,
): Step {
  const draft = isInPlace ? entry : isObject(entry) && rebuildFrom(entry, old);
  if (draft instanceof ContainerDraft && depth < MAX_KEYS && settler.isChanged(draft)) {
    const plan =
      draft instanceof ArrayDraft
        ? planArray(settler, draft, depth)
        : planObject(settler, draft as ObjectDraft, depth);
    if (plan) return { op: 'edit', key, draft, splice: plan.splice, steps: plan.steps };
  }
  return { op: 'put', key, value: settler.settle(entry, old) };
}
