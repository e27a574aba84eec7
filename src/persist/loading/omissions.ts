/** Where a rule has kept stored data out of the store, which so differs from the replica. */
import { equal } from '../../changes/equal';
import { shiftPath, type Shift } from '../../changes/shift';
import type { LeftOut } from '../../changes/valid-part';
import { sameItems, type Container } from '../../path/container';
import { lastOf, parentOf, startsWith } from '../../path/keys';
import type { Key } from '../../path/types';
import { containerOf, nameOf, shiftOf, writing, type Edit } from '../edits/edit';
import { ABSENT, find, moved, type Keys } from '../edits/values';
import { WHOLE } from '../scope';
import type { Session } from '../session';
import { fillCopy } from './copies';
import { readStore } from './store-edits';
import { viewWithUnsaved } from './view';

export interface Omission {
  /** As in the replica. */
  readonly path: Keys;
  /** Whether it is an item that the store's array lacks, so that the later indexes differ. */
  readonly isGap: boolean;
  /** What the store would hold there. `ABSENT` if it is a removal that was refused. */
  readonly stored: unknown;
  /** What it holds instead. */
  readonly shown: unknown;
}

/** Records what the commit that has just been made left out. */
export function noteOmissions(session: Session, leftOut: readonly LeftOut[]): void {
  const { scope, store, replica, omissions } = session;
  if (!leftOut.length) return;
  const prefix = scope.takesWhole && store.kindOf([]) !== 'object' ? [WHOLE] : [];
  const entries = Object.fromEntries(replica.tree.names().map((name) => [name, true]));
  const values: Container = Object.create(null);
  function storedAt(path: Keys): unknown {
    const name = nameOf({ path });
    if (!(name in values)) values[name] = viewWithUnsaved(session, [name]).get(name).value;
    return find(values, path);
  }
  const gaps: Keys[] = [];
  const inStore = (path: Keys): Keys =>
    gaps.reduceRight(
      (keys, gap) => shiftPath(keys, { op: 'remove', path: gap, inArray: true }) ?? keys,
      path,
    );
  for (const { path: place, restored, inArray } of leftOut) {
    const wrapped = [...prefix, ...place];
    const isGap = inArray && !restored;
    for (const path of scope.rootOf(wrapped) ? [wrapped] : scope.rootsAt(wrapped, entries)) {
      const name = nameOf({ path });
      const shown = isGap ? ABSENT : readStore(session, inStore(path));
      if (!omissions.has(name)) omissions.set(name, []);
      omissions.get(name)!.push({ path, isGap, stored: storedAt(path), shown });
    }
    if (isGap) gaps.push(wrapped);
  }
}

/** Whether two omissions are of the same value, wherever its item has moved. */
function isRepeat(one: Omission, other: Omission): boolean {
  const [first, second] = [one, other].map(({ path }) =>
    path.filter((key) => typeof key === 'string'),
  );
  return sameItems(first!, second!) && equal(one.stored, other.stored);
}

/** Whether anything is left out `now` that was not `before`. */
export function hasNewOmission(before: Session['omissions'], now: Session['omissions']): boolean {
  return [...now].some(([name, omissions]) => {
    // Both lists are in the order of the state.
    let repeats = 0;
    for (const earlier of before.get(name) ?? []) {
      if (repeats < omissions.length && isRepeat(earlier, omissions[repeats]!)) repeats++;
    }
    return repeats < omissions.length;
  });
}

/** The index in the replica of the store's item `index`, in the array at `path`. */
function pastGaps(omissions: readonly Omission[], path: Keys, index: number): number {
  return omissions
    .filter((omission) => omission.isGap && sameItems(parentOf(omission.path), path))
    .map((omission) => lastOf(omission.path) as number)
    .sort((a, b) => a - b)
    .reduce((at, gap) => (gap <= at ? at + 1 : at), index);
}

function toReplica(omissions: readonly Omission[], edit: Edit): Edit {
  const path: Key[] = [];
  for (const key of edit.path) {
    path.push(typeof key === 'number' ? pastGaps(omissions, path, key) : key);
  }
  if (edit.op !== 'move') return { ...edit, path };
  // The gaps stay where they are, and every item that changes places is named.
  const { from = [], to = [] } = edit;
  const length = [...from, ...to].reduce((a, b) => Math.max(a, b)) + 1;
  const places = Array.from({ length }, (_, at) => pastGaps(omissions, path, at));
  return { op: 'move', path, from: moved(places, from, to), to: places };
}

/** The edits that do what one of the store did, and the omissions that are left after them. */
type Outcome = [edits: Edit[], remaining: readonly Omission[]];

function aroundShift(known: readonly Omission[], edit: Edit, shift: Shift): Outcome {
  const remaining = known.flatMap((omission) => {
    const path = shiftPath(omission.path, shift);
    return path ? [{ ...omission, path }] : [];
  });
  return [[edit], remaining];
}

function aroundWrite(
  { scope, initial }: Session,
  known: readonly Omission[],
  edit: Edit,
  before: unknown,
): Outcome {
  const { op, path, value } = edit;
  const isBelow = (omission: Omission): boolean => startsWith(omission.path, path);
  const others = known.filter((omission) => !isBelow(omission));
  // Only a reset writes the value that is there already.
  if (op === 'unset' || Object.is(before, value)) return [[edit], others];
  const succession = { before, after: value, initial: scope.defaultAt(initial, path) };
  const inside = known.filter(
    (omission) => isBelow(omission) && omission.path.length > path.length,
  );
  const filled = fillCopy(path, succession, inside);
  return [[writing(path, filled.value)], [...others, ...filled.omissions]];
}

function around(
  session: Session,
  known: readonly Omission[],
  edit: Edit,
  before: unknown,
): Outcome {
  const entered = edit.op === 'open' ? edit.path : containerOf(edit);
  const standIn = known.find(({ path, isGap }) => !isGap && startsWith(entered, path));
  if (standIn) {
    const others = known.filter((omission) => omission !== standIn);
    return [[writing(standIn.path, standIn.shown), edit], others];
  }
  if (edit.op === 'open') return [[edit], known];
  const shift = shiftOf(edit);
  return shift ? aroundShift(known, edit, shift) : aroundWrite(session, known, edit, before);
}

/**
 * An edit of the store, which replaced `before`, as edits of the replica. Items that were left out
 * keep their places. A value that was left out gives way to the one that the user saw, once the
 * user edits that, and goes with a parent that is replaced by anything but a copy.
 */
export function aroundOmissions(session: Session, edit: Edit, before: unknown): Edit[] {
  const { omissions } = session;
  const name = nameOf(edit);
  const known = omissions.get(name);
  if (!known) return [edit];
  const [edits, remaining] = around(session, known, toReplica(known, edit), before);
  if (remaining.length) omissions.set(name, [...remaining]);
  else omissions.delete(name);
  return edits;
}
