import { hasOwn, isContainer, isObject, sameItems, type Container } from '../path/container';
import { isUnsafeKey } from '../path/guard';
import { MAX_KEYS, toKey } from '../path/parse';
import type { Key } from '../path/types';
import type { Change } from '../store/types';
import { align } from './align';

/** How many levels below a change are compared. Deeper values are replaced whole. */
const MAX_DEPTH = 100;
/** More changes than this become one replacement, unless the container mostly stayed the same. */
const MANY = 100;

export interface NarrowChange extends Change {
  /** Whether the last key is an index, so that an addition or a removal shifts the later items. */
  readonly inArray: boolean;
  /** Where an added or removed key stands among its object's keys, unless it is the last. */
  readonly position?: number;
}

/** Roughly what repeating a value would cost, counted in changes. An object may be of any size. */
const weightOf = (value: unknown): number =>
  isObject(value) ? Infinity : typeof value === 'string' ? 1 + value.length / 100 : 1;

/**
 * The smallest changes that, applied in order, do what `change` does; none if its values are equal.
 * With `ordered`, they also keep the order of keys.
 */
export function narrow(change: Change & { inArray?: boolean }, ordered?: boolean): NarrowChange[] {
  const { inArray = false } = change;
  if (!isObject(change.before) || !isObject(change.after)) return [{ ...change, inArray }];
  const changes: NarrowChange[] = [];
  // Entering each container once bounds the work where values are cyclic or shared.
  const entered = new Set<unknown>();
  const maxKeys = Math.min(change.path.length + MAX_DEPTH, MAX_KEYS);

  // Each of these three gives the weight of what stayed the same.
  function compare(
    path: readonly Key[],
    before: unknown,
    after: unknown,
    inArray: boolean,
  ): number {
    if (Object.is(before, after)) return weightOf(before);
    const first = changes.length;
    let kept: number | undefined;
    if (
      isContainer(before) &&
      isContainer(after) &&
      path.length < maxKeys &&
      !entered.has(before)
    ) {
      entered.add(before);
      if (Array.isArray(before) && Array.isArray(after)) kept = compareArrays(path, before, after);
      else if (!Array.isArray(before) && !Array.isArray(after)) {
        kept = compareObjects(path, before, after);
      }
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
    // Items come and go first, in one run, so that applying them copies the array only once.
    for (const [from, to] of pairs) {
      if (from < 0) {
        changes.push({
          op: 'add',
          path: [...path, to],
          before: undefined,
          after: after[to],
          inArray: true,
        });
        shift++;
      } else if (to < 0) {
        const at = [...path, from + shift--];
        changes.push({
          op: 'remove',
          path: at,
          before: before[from],
          after: undefined,
          inArray: true,
        });
      }
    }

    let kept = 0;
    const arrived = new Set(pairs.map(([, to]) => after[to]));
    for (const [from, to] of pairs) {
      if (from < 0 || to < 0) continue;
      const at = [...path, to];
      // An item that moved was not edited, and putting it back whole keeps its identity.
      if (!arrived.has(before[from])) kept += compare(at, before[from], after[to], true);
      else
        changes.push({
          op: 'replace',
          path: at,
          before: before[from],
          after: after[to],
          inArray: true,
        });
    }
    const touched = new Set(pairs.map(([from]) => from));
    for (let at = 0; at < before.length && kept < Infinity; at++) {
      if (!touched.has(at)) kept += weightOf(before[at]);
    }
    return kept;
  }

  /** Gives `undefined` if only replacing the object will do. */
  function compareObjects(
    path: readonly Key[],
    before: Container,
    after: Container,
  ): number | undefined {
    const [oldKeys, newKeys] = [Object.keys(before), Object.keys(after)];
    const shared = oldKeys.filter((key) => hasOwn(after, key));
    const sharedNow = newKeys.filter((key) => hasOwn(before, key));
    if (ordered && !sameItems(shared, sharedNow)) return;
    // No write can name an unsafe key.
    const differs = (key: string): boolean =>
      hasOwn(before, key) !== hasOwn(after, key) || !Object.is(before[key], after[key]);
    if ([...oldKeys, ...newKeys].filter(isUnsafeKey).some(differs)) return;

    const note = (op: Change['op'], name: string, at: number, last: number): void => {
      const key = toKey(name);
      changes.push({
        op,
        path: [...path, key],
        before: op === 'add' ? undefined : before[name],
        after: op === 'add' ? after[name] : undefined,
        inArray: false,
        position: ordered && at < last && typeof key === 'string' ? at : undefined,
      });
    };
    // Last key first, so that each position holds both for the change and for its inverse.
    let count = oldKeys.length;
    for (let at = count; at--;) {
      if (!hasOwn(after, oldKeys[at]!)) note('remove', oldKeys[at]!, at, --count);
    }
    newKeys.forEach((key, at) => hasOwn(before, key) || note('add', key, at, count++));

    let kept = 0;
    for (const key of shared) {
      const same = Object.is(before[key], after[key]);
      kept += same
        ? weightOf(after[key])
        : compare([...path, toKey(key)], before[key], after[key], false);
    }
    return kept;
  }

  compare(change.path, change.before, change.after, inArray);
  return changes;
}

/** The changes that take `changes` back. */
export const invert = (changes: readonly Change[]): Change[] =>
  changes
    .map<Change>((change) => ({
      ...change,
      op: change.op === 'add' ? 'remove' : change.op === 'remove' ? 'add' : 'replace',
      before: change.after,
      after: change.before,
    }))
    .reverse();
