// Where a rule has kept stored data out of the store, which so differs from what is stored.

import {
  arrange,
  arrangeItems,
  indexAfter,
  inSteps,
  isEmpty,
  NOWHERE,
  pathAfter,
  removal,
  type Arrangement,
} from '../../changes/arrangement';
import { diff } from '../../changes/diff';
import { writing } from '../../changes/edit';
import { equal } from '../../changes/equal';
import { formerIndexes, haveOtherIds, haveSameId } from '../../changes/rows';
import type { LeftOut } from '../../changes/valid-part';
import { isContainer, sameItems } from '../../path/container';
import { lastOf, parentOf, startsWith } from '../../path/keys';
import type { Key } from '../../path/types';
import { containerOf, nameOf, WHOLE, type SavedEdit } from '../log/edits';
import type { ReadonlyTree } from '../log/tree';
import { ABSENT, child, find, type Keys } from '../values';
import type { Baseline } from './baseline';
import type { Target } from './target';

interface Omission {
  /** As in what is stored. */
  readonly path: Keys;
  /** Whether it is an item that the store's array lacks, so that the later indexes differ. */
  readonly isGap: boolean;
  /** What the store would hold there. `ABSENT` if it is a removal that was refused. */
  readonly stored: unknown;
  /** What it holds instead. */
  readonly shown: unknown;
}

/** By entry, in the order of the state. */
export type Omissions = Map<string, readonly Omission[]>;

/** Records what a commit has left out. `wanted` gives a tree of what it was to write in these entries. */
export function noteOmissions(
  omissions: Omissions,
  { selection, stored }: Baseline,
  { store, read }: Target,
  leftOut: readonly LeftOut[],
  wanted: (names: string[]) => ReadonlyTree,
): void {
  const prefix = selection.takesWhole && store.kindOf([]) !== 'object' ? [WHOLE] : [];
  const entries = Object.fromEntries(stored.names().map((name) => [name, true]));
  const found = new Map<string, [Omission[], value: unknown]>();
  const gaps: Arrangement[] = [];
  const inStore = (path: Keys): Keys =>
    gaps.reduceRight((keys, gap) => pathAfter(gap, keys) ?? keys, path);

  for (const { path: place, restored, inArray } of leftOut) {
    const wrapped = [...prefix, ...place];
    const isGap = inArray && !restored;
    for (const path of selection.rootOf(wrapped)
      ? [wrapped]
      : selection.rootsAt(wrapped, entries)) {
      const name = nameOf({ path });
      if (!found.has(name))
        found.set(name, [[...(omissions.get(name) ?? [])], wanted([name]).get(name).value]);
      const [list, value] = found.get(name)!;
      list.push({
        path,
        isGap,
        stored: find(value, path.slice(1)),
        shown: isGap ? ABSENT : read(inStore(path)),
      });
      omissions.set(name, list);
    }
    if (isGap) gaps.push(removal(parentOf(wrapped), lastOf(wrapped) as number));
  }
}

/** Whether anything is left out `now` that was not `before`, wherever its item has moved. */
export function hasNewOmission(before: Omissions, now: Omissions): boolean {
  const fieldsOf = ({ path }: Omission): Keys => path.filter((key) => typeof key === 'string');
  return [...now].some(([name, omissions]) => {
    let repeats = 0;
    for (const earlier of before.get(name) ?? []) {
      const next = omissions[repeats];
      if (
        next &&
        sameItems(fieldsOf(earlier), fieldsOf(next)) &&
        equal(earlier.stored, next.stored)
      )
        repeats++;
    }
    return repeats < omissions.length;
  });
}

/** Whether `after` has kept something of `before`, as a copy by a spread or `filter` does. */
function isCopy(before: unknown, after: unknown, levels = 8): boolean {
  if (!isContainer(before) || !isContainer(after) || !levels) return false;
  if (haveSameId(before, after)) return true;
  if (haveOtherIds(before, after) || !Object.keys(after).length) return false;
  const sources = Array.isArray(before) && Array.isArray(after) && formerIndexes(before, after);
  const isKept = (key: string): boolean => {
    const old = child(before, sources ? sources[Number(key)]! : key);
    return equal(old, after[key]) || isCopy(old, after[key], levels - 1);
  };
  return !Object.keys(before).length || Object.keys(after).some(isKept);
}

const gapsIn = (known: readonly Omission[], array: Keys): Omission[] =>
  known.filter(({ path, isGap }) => isGap && sameItems(parentOf(path), array));

/** What turns the store's array at `path` into the stored one. */
const fillingOf = (known: readonly Omission[], path: Keys): Arrangement =>
  arrange(
    path,
    gapsIn(known, path).map((gap) => ({
      from: NOWHERE,
      to: lastOf(gap.path) as number,
      value: gap.stored,
    })),
  );

/** A value edit, or one of the steps of an arrangement, with the stored indexes for the store's. */
function pastGaps(known: readonly Omission[], edit: SavedEdit): SavedEdit {
  const path: Key[] = [];
  for (const key of edit.path) {
    path.push(typeof key === 'number' ? indexAfter(fillingOf(known, path), key) : key);
  }
  if (edit.op !== 'arrange') return { ...edit, path };
  const { taken, placed } = edit;
  const filling = fillingOf(known, path);
  const past = (index: number): number => indexAfter(filling, index);
  if (!placed.length)
    return arrange(
      path,
      taken.map((item) => ({ ...item, from: past(item.from) })),
    );
  if (!taken.length)
    return arrange(
      path,
      placed.map((item, at) => ({ ...item, to: past(item.to - at) + at })),
    );
  // The gaps stay where they are, so every item up to the last that moves is named.
  const length = Math.max(lastOf(taken)!.from, lastOf(placed)!.to) + 1;
  const sources = Array.from({ length }, (_, at) => past(at));
  arrangeItems(sources, edit);
  return arrange(
    path,
    sources.map((from, at) => ({ from, to: past(at), value: undefined })),
  );
}

/**
 * An edit of the store, which replaced `before`, as edits of what is stored. A value that was left
 * out stays until the user edits the one that stands in for it, or replaces its parent by no copy.
 */
export function aroundOmissions(
  omissions: Omissions,
  { selection, initial }: Baseline,
  given: SavedEdit,
  before: unknown,
): SavedEdit[] {
  const name = nameOf(given);
  let known = omissions.get(name);
  if (!known) return [given];
  const edits: SavedEdit[] = [];

  function add(edit: SavedEdit): void {
    edits.push(edit);
    if (edit.op === 'arrange') {
      known = known!.flatMap((omission) => {
        const path = pathAfter(edit, omission.path);
        return path ? { ...omission, path } : [];
      });
    } else if (edit.op !== 'open')
      known = known!.filter(({ path }) => !startsWith(path, edit.path));
  }

  function take(step: SavedEdit): void {
    const edit = pastGaps(known!, step);
    if (edit.op === 'arrange' && isEmpty(edit)) return;
    const entered = edit.op === 'open' ? edit.path : containerOf(edit);
    const standIn = known!.find(({ path, isGap }) => !isGap && startsWith(entered, path));
    if (standIn) add(writing(standIn.path, standIn.shown));
    add(edit);
    if (edit.op !== 'arrange' || edit.taken.length) return;
    // A new row takes the place of one with its id that was left out.
    const isReplaced = (gap: Omission) =>
      edit.placed.some(({ value }) => haveSameId(value, gap.stored));
    for (const { path } of gapsIn(known!, edit.path).filter(isReplaced).reverse()) {
      add(removal(edit.path, lastOf(path) as number));
    }
  }

  // The default is no copy, and only a reset writes the value that is there already.
  const enters = (old: unknown, next: unknown, path: Keys): boolean =>
    isCopy(old, next) && !equal(next, selection.defaultAt(initial, path));
  const isCopied =
    given.op === 'replace' && before !== given.after && enters(before, given.after, given.path);
  for (const edit of isCopied
    ? diff(given.path, before, given.after, { enters, isEdited: () => true, keepsRowsApart: true })
    : [given]) {
    (edit.op === 'arrange' ? inSteps(edit) : [edit]).forEach(take);
  }
  if (known.length) omissions.set(name, known);
  else omissions.delete(name);
  return edits;
}
