/** Works out edits where there is no record of them, as after another writer has tidied. */
import { longestAscending } from '../../longest-ascending';
import { tagOf } from '../../error';
import { equal } from '../../changes/equal';
import { hasOwn, isContainer, isObject, isPlain, type Container } from '../../path/container';
import { isUnsafeKey } from '../../path/guard';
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

/** For each item of `after`, the index of the item of `before` that it is, or -1. */
function matchItems(before: readonly unknown[], after: readonly unknown[]): number[] {
  const sources = Array.from(after, () => -1);
  const free = new Set(before.keys());
  function matchBy(labelOf: (item: unknown) => unknown, fits: typeof resemble): void {
    const labelled = new Map<unknown, number[]>();
    for (const at of [...free].reverse()) {
      const label = labelOf(before[at]);
      if (labelled.has(label)) labelled.get(label)!.push(at);
      else if (label !== ABSENT) labelled.set(label, [at]);
    }
    sources.forEach((source, at) => {
      const candidates = source < 0 ? labelled.get(labelOf(after[at])) : undefined;
      if (!candidates?.length || !fits(before[candidates[candidates.length - 1]!], after[at]))
        return;
      free.delete((sources[at] = candidates.pop()!));
    });
  }
  matchBy(identityOf, () => true);
  matchBy(sketch, same);

  // What is left may have been edited where it stands: after the same neighbour.
  let next = 0;
  sources.forEach((source, at) => {
    if (source < 0 && free.has(next) && resemble(before[next], after[at])) {
      free.delete((sources[at] = next));
    }
    if (sources[at]! >= 0) next = sources[at]! + 1;
  });
  return sources;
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
      return void edits.push(writing(path, after));
    }
    const kept: string[] = [];
    for (const key of oldKeys) {
      if (!hasOwn(after, key)) edits.push(writing([...path, toKey(key)], ABSENT));
      else if (typeof toKey(key) === 'string') kept.push(key);
    }
    let inOrder = true;
    let next = 0;
    for (const name of newKeys) {
      const key = toKey(name);
      let old = child(before, key);
      if (ordered && typeof key === 'string') {
        if (inOrder && old !== ABSENT) next = kept.indexOf(key, next) + 1;
        inOrder &&= old !== ABSENT && next > 0;
        if (!inOrder && old !== ABSENT && !isUnsafeKey(key)) {
          edits.push(writing([...path, key], ABSENT));
          old = ABSENT;
        }
      }
      if (!same(old, after[key])) compare([...path, key], old, after[key]);
    }
  }

  function compareArrays(path: Keys, before: unknown[], after: unknown[]): void {
    const shorter = Math.min(before.length, after.length);
    let [start, end] = [0, 0];
    while (start < shorter && same(before[start], after[start])) start++;
    const fromEnd = (items: unknown[]): unknown => items[items.length - 1 - end];
    while (start + end < shorter && same(fromEnd(before), fromEnd(after))) end++;
    const [old, next] = [before, after].map((items) => items.slice(start, items.length - end));

    const sources = matchItems(old!, next!);
    const kept = sources.filter((source) => source >= 0);
    const ranks = new Map([...kept].sort((a, b) => a - b).map((source, rank) => [source, rank]));
    for (let at = old!.length - 1; at >= 0; at--) {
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
      if (source < 0) edits.push({ op: 'insert', path: place, value: next![at] });
      else if (!same(old![source], next![at])) compare(place, old![source], next![at]);
    });
  }

  compare(path, before, after);
  return edits;
}
