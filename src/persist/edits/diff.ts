/**
 * Works out edits where there is no record of them, as after another writer has tidied. `narrow`
 * and `refine` compare snapshots, which share what did not change. These values were parsed apart,
 * so an item is known by its id, or else its contents, or else a likeness.
 */
import { NOWHERE } from '../../changes/arrangement';
import { equal } from '../../changes/equal';
import { tagOf } from '../../error';
import { longestAscending } from '../../longest-ascending';
import {
  hasOwn,
  isContainer,
  isObject,
  isPlain,
  plainSlice,
  type Container,
} from '../../path/container';
import { isUnsafeKey } from '../../path/guard';
import { lastOf } from '../../path/keys';
import { toKey } from '../../path/parse';
import { writing, type Edit } from './edit';
import { ABSENT, child, type Keys } from './values';

/** How many levels are compared. Deeper values are replaced whole. */
const MAX_LEVELS = 100;

/** `equal`, and several times as fast on the small plain values that most rows are. */
function same(a: unknown, b: unknown, levels = 4): boolean {
  if (!isObject(a) || !isObject(b) || a === b) return Object.is(a, b);
  if (!levels || !isContainer(a) || !isContainer(b)) return equal(a, b);
  const [keys, others] = [Object.keys(a), Object.keys(b)];
  return (
    Array.isArray(a) === Array.isArray(b) &&
    keys.length === others.length &&
    keys.every((key, at) => key === others[at] && same(a[key], b[key], levels - 1))
  );
}

/** A short text that equal values share. */
function sketch(value: unknown, levels = 3): string {
  if (!isObject(value)) return typeof value + String(value);
  if (!levels || !isContainer(value)) return tagOf(value) === 'Date' ? `${+value}` : '';
  return Object.values(value)
    .map((field) => sketch(field, levels - 1))
    .join();
}

/** What tells a row from the others even after an edit, if it has such a field. */
export function identityOf(row: unknown): unknown {
  const key = ['id', '_id', 'key', 'uuid'].find((name) => hasOwn(row, name));
  return key ? (row as Container)[key] : ABSENT;
}

/** Whether one could be an edit of the other: rows with no ids, and half their fields alike. */
function resemble(a: unknown, b: unknown): boolean {
  if (Array.isArray(a) && Array.isArray(b)) return true;
  if (!isPlain(a) || !isPlain(b)) return !isObject(a) && !isObject(b);
  if (identityOf(a) !== ABSENT || identityOf(b) !== ABSENT) return false;
  const keys = Object.keys(a);
  const alike = keys.filter((key) => same(a[key], child(b, key)));
  return keys.length === 1 ? hasOwn(b, keys[0]!) : alike.length * 2 >= keys.length;
}

/** For each item of `after`, the index of the item of `before` that it is, or `NOWHERE`. */
function matchItems(before: readonly unknown[], after: readonly unknown[]): number[] {
  const sources = Array.from(after, () => NOWHERE);
  const free = new Set(before.keys());
  function pair(from: number, to: number): void {
    sources[to] = from;
    free.delete(from);
  }

  function matchBy(labelOf: (item: unknown) => unknown, fits: typeof resemble): void {
    // Last first, so that of several twins the first is taken from the end of its list.
    const labelled = new Map<unknown, number[]>();
    for (const from of [...free].reverse()) {
      const label = labelOf(before[from]);
      if (labelled.has(label)) labelled.get(label)!.push(from);
      else if (label !== ABSENT) labelled.set(label, [from]);
    }
    for (let to = 0; to < after.length; to++) {
      const twins = sources[to] === NOWHERE ? labelled.get(labelOf(after[to])) : undefined;
      if (twins?.length && fits(before[lastOf(twins)!], after[to])) pair(twins.pop()!, to);
    }
  }
  matchBy(identityOf, () => true);
  matchBy(sketch, same);

  // What is left may have been edited where it stands: after the same neighbour.
  let next = 0;
  for (let to = 0; to < after.length; to++) {
    const isOpen = sources[to] === NOWHERE && free.has(next);
    if (isOpen && resemble(before[next], after[to])) pair(next, to);
    if (sources[to] !== NOWHERE) next = sources[to]! + 1;
  }
  return sources;
}

/** The new keys from the first that is added or out of turn. Indexes order themselves. */
function outOfOrder(oldKeys: readonly string[], newKeys: readonly string[]): string[] {
  const names = newKeys.filter((key) => typeof toKey(key) === 'string');
  let previous = -1;
  for (const [at, name] of names.entries()) {
    previous = oldKeys.indexOf(name, previous + 1);
    if (previous < 0) return names.slice(at);
  }
  return [];
}

/**
 * The edits that turn `before` into `after`, either of which may be `ABSENT`. With `ordered`, they
 * also leave keys in the order of `after`, by removing some and setting them again.
 */
export function diff(path: Keys, before: unknown, after: unknown, ordered = false): Edit[] {
  const edits: Edit[] = [];
  const deepest = path.length + MAX_LEVELS;
  // Entering each container once bounds the work where values are cyclic or shared.
  const entered = new Set<unknown>();

  function compare(path: Keys, before: unknown, after: unknown): void {
    if (isContainer(before) && isContainer(after) && before !== after) {
      const isNew = path.length < deepest && !entered.has(before);
      entered.add(before);
      if (isNew && Array.isArray(before) && Array.isArray(after)) {
        return compareArrays(path, before, after);
      }
      if (isNew && isPlain(before) && isPlain(after)) return compareObjects(path, before, after);
    }
    if (!same(before, after)) edits.push(writing(path, after));
  }

  function compareObjects(path: Keys, before: Container, after: Container): void {
    const [oldKeys, newKeys] = [Object.keys(before), Object.keys(after)];
    // No write can name an unsafe key.
    const differs = (key: string): boolean => !same(child(before, key), child(after, key));
    if ([...oldKeys, ...newKeys].filter(isUnsafeKey).some(differs)) {
      edits.push(writing(path, after));
      return;
    }
    for (const key of oldKeys) {
      if (!hasOwn(after, key)) edits.push(writing([...path, toKey(key)], ABSENT));
    }
    const misplaced = new Set(ordered ? outOfOrder(oldKeys, newKeys) : []);
    for (const key of newKeys) {
      const isSetAgain = misplaced.has(key) && hasOwn(before, key) && !isUnsafeKey(key);
      if (isSetAgain) edits.push(writing([...path, key], ABSENT));
      const old = isSetAgain ? ABSENT : child(before, key);
      if (!same(old, after[key])) compare([...path, toKey(key)], old, after[key]);
    }
  }

  function compareArrays(path: Keys, before: unknown[], after: unknown[]): void {
    const shorter = Math.min(before.length, after.length);
    let [start, end] = [0, 0];
    while (start < shorter && same(before[start], after[start])) start++;
    const fromEnd = (items: unknown[]): unknown => items[items.length - 1 - end];
    while (start + end < shorter && same(fromEnd(before), fromEnd(after))) end++;
    const old = plainSlice(before, start, before.length - end);
    const next = plainSlice(after, start, after.length - end);

    const sources = matchItems(old, next);
    const kept = sources.filter((source) => source !== NOWHERE);
    const ranks = new Map([...kept].sort((a, b) => a - b).map((source, rank) => [source, rank]));
    for (let at = old.length - 1; at >= 0; at--) {
      if (!ranks.has(at)) edits.push({ op: 'remove', path: [...path, start + at] });
    }
    const staying = longestAscending(kept);
    const targets = [...kept.keys()].filter((at) => !staying.has(at));
    if (targets.length) {
      const from = targets.map((at) => start + ranks.get(kept[at]!)!);
      edits.push({ op: 'move', path, from, to: targets.map((at) => start + at) });
    }
    sources.forEach((source, at) => {
      const place = [...path, start + at];
      if (source === NOWHERE) edits.push({ op: 'insert', path: place, value: next[at] });
      else if (!same(old[source], next[at])) compare(place, old[source], next[at]);
    });
  }

  compare(path, before, after);
  return edits;
}
