import { hasOwn, isObject, type Container } from '../path/container';
import { toKey } from '../path/parse';
import type { Key } from '../path/types';
import type { Change } from '../store/types';
import { align } from './align';
import { createGate, isCopy } from './comparable';
import { haveOtherIds } from './match';

/** More changes than this become one replacement, unless the container mostly stayed the same. */
const MANY = 100;

export interface NarrowChange extends Change {
  /** Whether the last key is an index, so that an addition or a removal shifts the later items. */
  readonly inArray: boolean;
}

/** Roughly what repeating a value would cost, counted in changes. An object may be of any size. */
const weightOf = (value: unknown): number =>
  isObject(value) ? Infinity : typeof value === 'string' ? 1 + value.length / 100 : 1;

/**
 * The smallest changes that, applied in order, do what `change` does; none if its values are equal.
 * They lead to equal state, and do not say which item is which: `refine` does.
 */
export function narrow(change: Change & { inArray?: boolean }): NarrowChange[] {
  const { inArray = false } = change;
  if (!isObject(change.before) || !isObject(change.after)) return [{ ...change, inArray }];
  const changes: NarrowChange[] = [];
  const mayEnter = createGate(change.path);

  function note(op: 'add' | 'remove', path: Key[], value: unknown, inArray: boolean): void {
    const [before, after] = op === 'add' ? [undefined, value] : [value, undefined];
    changes.push({ op, path, before, after, inArray });
  }

  // Each of these three gives the weight of what stayed the same.
  function compare(
    path: readonly Key[],
    before: unknown,
    after: unknown,
    inArray: boolean,
  ): number {
    if (isCopy(before, after)) return weightOf(before);
    const first = changes.length;
    let kept: number | undefined;
    // An edit of the `id` would hide from the receiver's history that another item has come.
    const isOtherItem = inArray && haveOtherIds(before, after);
    if (!isOtherItem && mayEnter(path, before, after)) {
      kept = Array.isArray(before)
        ? compareArrays(path, before, after as unknown[])
        : compareObjects(path, before as Container, after as Container);
    }
    if (kept === undefined || changes.length - first > Math.max(kept, MANY)) {
      changes.length = first;
      changes.push({ op: 'replace', path, before, after, inArray });
    }
    return kept ?? 0;
  }

  function compareArrays(path: readonly Key[], before: unknown[], after: unknown[]): number {
    const pairs = align(before, after);
    let shift = 0;
    // Items come and go first, in one run, which can be applied in one step.
    for (const [from, to] of pairs) {
      if (from < 0) {
        note('add', [...path, to], after[to], true);
        shift++;
      } else if (to < 0) note('remove', [...path, from + shift--], before[from], true);
    }

    let kept = 0;
    const arrived = new Set(pairs.map(([, to]) => after[to]));
    for (const [from, to] of pairs) {
      if (from < 0 || to < 0) continue;
      const [at, old] = [[...path, to], before[from]] as const;
      // An item that moved was not edited, and putting it back whole keeps its identity.
      if (!arrived.has(old)) kept += compare(at, old, after[to], true);
      else changes.push({ op: 'replace', path: at, before: old, after: after[to], inArray: true });
    }
    const touched = new Set(pairs.map(([from]) => from));
    for (let at = 0; at < before.length && kept < Infinity; at++) {
      if (!touched.has(at)) kept += weightOf(before[at]);
    }
    return kept;
  }

  function compareObjects(path: readonly Key[], before: Container, after: Container): number {
    const at = (key: string): Key[] => [...path, toKey(key)];
    const oldKeys = Object.keys(before);
    // Last key first, so that the inverse adds them in their order.
    for (const key of oldKeys.filter((old) => !hasOwn(after, old)).reverse()) {
      note('remove', at(key), before[key], false);
    }
    for (const key of Object.keys(after)) {
      if (!hasOwn(before as unknown, key)) note('add', at(key), after[key], false);
    }
    let kept = 0;
    for (const key of oldKeys.filter((old) => hasOwn(after, old))) {
      const same = Object.is(before[key], after[key]);
      kept += same ? weightOf(after[key]) : compare(at(key), before[key], after[key], false);
    }
    return kept;
  }

  compare(change.path, change.before, change.after, inArray);
  return changes;
}
