/**
 * A program that replaces a container by an edited copy, as with a spread or a `filter`, cannot
 * copy what a rule has kept out of it. So that is put back into the copy, before it is saved.
 */
import { equal } from '../../changes/equal';
import { formerIndexes } from '../../changes/rows';
import { copyContainer, isContainer, type Container } from '../../path/container';
import type { Key } from '../../path/types';
import { identityOf } from '../edits/diff';
import { ABSENT, assign, child, type Keys } from '../edits/values';
import type { Omission } from './omissions';

/** A value of the store, the one that takes its place, and the default there. */
export interface Succession {
  readonly before: unknown;
  readonly after: unknown;
  readonly initial: unknown;
}

/** A value to store, and what of it the store lacks. */
interface Filled {
  readonly value: unknown;
  readonly omissions: readonly Omission[];
}

/** How many levels are searched for the signs of a copy. */
const MAX_LEVELS = 8;

const sizeOf = (container: Container): number => Object.keys(container).length;

const fieldOf = ({ before, after, initial }: Succession, key: Key): Succession => ({
  before: child(before, key),
  after: child(after, key),
  initial: child(initial, key),
});

function partsOf(whole: Succession): Succession[] {
  const { before, after } = whole;
  if (!Array.isArray(before))
    return Object.keys(before as Container).map((key) => fieldOf(whole, key));
  return Array.from(formerIndexes(before, after as unknown[]), (from, to) => ({
    before: child(before, from),
    after: child(after, to),
    initial: child(whole.initial, from),
  }));
}

/** Whether it is the same row. A default is shared by every user's data, and so proves nothing. */
function isSameRow({ before, after, initial }: Succession): boolean {
  if (!isContainer(before) || before === initial) return false;
  const id = identityOf(before);
  return before === after || (id !== ABSENT && id === identityOf(after));
}

/**
 * Whether `after` keeps a row of `before`, or half of its values. An empty container, the default,
 * and an object with another id are never copies: that is how a sign-out or a change of user looks.
 */
function isEditedCopy(whole: Succession, levels = MAX_LEVELS): boolean {
  const { before, after, initial } = whole;
  if (!isContainer(before) || !isContainer(after) || !levels) return false;
  if (Array.isArray(before) !== Array.isArray(after)) return false;
  if (!sizeOf(after) || equal(after, initial)) return false;
  const [oldId, newId] = [before, after].map(identityOf);
  if (oldId !== ABSENT && newId !== ABSENT) return equal(oldId, newId);

  const parts = partsOf(whole);
  if (parts.some(isSameRow)) return true;
  const kept = parts.filter(
    (part) => equal(part.before, part.after) || isEditedCopy(part, levels - 1),
  );
  return kept.length * 2 >= sizeOf(before);
}

function groupByKey(omissions: readonly Omission[], depth: number): Map<Key, Omission[]> {
  const groups = new Map<Key, Omission[]>();
  for (const omission of omissions) {
    const key = omission.path[depth]!;
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)!.push(omission);
  }
  return groups;
}

function fillObject(path: Keys, whole: Succession, omissions: readonly Omission[]): Filled {
  const value = copyContainer(whole.after as Container);
  const remaining = [...groupByKey(omissions, path.length)].flatMap(([key, group]) => {
    const filled = fillCopy([...path, key], fieldOf(whole, key), group);
    assign(value, key, filled.value);
    return filled.omissions;
  });
  return { value, omissions: remaining };
}

/** An item that was left out follows the nearest one before it that the copy still has. */
function fillArray(path: Keys, whole: Succession, omissions: readonly Omission[]): Filled {
  const parts = partsOf(whole);
  const [before, after] = [whole.before as unknown[], whole.after as unknown[]];
  const targets = new Map(Array.from(formerIndexes(before, after), (from, to) => [from, to]));
  const ids = new Set(Array.from(after, identityOf).filter((id) => id !== ABSENT));
  const groups = groupByKey(omissions, path.length);

  // Both are by an index of `after`. The gaps at the very start are at -1.
  const inside = new Map<number, Omission[]>();
  const gapsAfter = new Map<number, Omission[]>([[-1, []]]);
  let previous = -1;
  for (let storedAt = 0, from = 0; from <= before.length; storedAt++) {
    const group = groups.get(storedAt) ?? [];
    const gap = group.find(
      (omission) => omission.isGap && omission.path.length === path.length + 1,
    );
    if (gap) {
      if (!ids.has(identityOf(gap.stored))) gapsAfter.get(previous)!.push(gap);
      continue;
    }
    const to = targets.get(from++);
    if (to === undefined) continue;
    inside.set(to, group);
    gapsAfter.set(to, []);
    previous = to;
  }

  const value: unknown[] = [];
  const remaining: Omission[] = [];
  for (let to = -1; to < after.length; to++) {
    if (to >= 0) {
      const filled = fillCopy([...path, value.length], parts[to]!, inside.get(to) ?? []);
      value.push(filled.value);
      for (const omission of filled.omissions) remaining.push(omission);
    }
    for (const gap of gapsAfter.get(to) ?? []) {
      remaining.push({ ...gap, path: [...path, value.length] });
      value.push(gap.stored);
    }
  }
  return { value, omissions: remaining };
}

/** What to store at `path`. `omissions` are those at or below the place where `before` was. */
export function fillCopy(path: Keys, whole: Succession, omissions: readonly Omission[]): Filled {
  const { before, after } = whole;
  const asGiven = { value: after, omissions: [] };
  const [first] = omissions;
  if (!first) return asGiven;
  if (first.path.length === path.length) {
    return equal(before, after)
      ? { value: first.stored, omissions: [{ ...first, path }] }
      : asGiven;
  }
  const isUnchanged = before === after && isContainer(after);
  if (!isUnchanged && !isEditedCopy(whole)) return asGiven;
  return (Array.isArray(after) ? fillArray : fillObject)(path, whole, omissions);
}
