/** Where a rule has kept stored data out of the store, which so differs from the replica. */
import { shiftPath } from '../../changes/shift';
import type { LeftOut } from '../../changes/valid-part';
import { idOf, lastOf, parentOf, startsWith } from '../../path/keys';
import type { Key } from '../../path/types';
import { containerOf, nameOf, shiftOf, writing, type Edit } from '../edits/edit';
import { moved, type Keys } from '../edits/values';
import { WHOLE } from '../scope';
import type { Session } from '../session';
import { readStore } from './store-edits';

export interface Omission {
  /** As in the replica. */
  readonly path: Keys;
  /** Whether it is an item that the store's array lacks, so that the later indexes differ. */
  readonly isGap: boolean;
  /** What the store holds there instead. */
  readonly shown: unknown;
}

/** Records what the commit that has just been made left out. */
export function noteOmissions(session: Session, leftOut: readonly LeftOut[]): void {
  const { scope, store, replica, omissions } = session;
  if (!leftOut.length) return;
  const prefix = scope.takesWhole && store.kindOf([]) !== 'object' ? [WHOLE] : [];
  const entries = Object.fromEntries(replica.tree.names().map((name) => [name, true]));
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
      if (!omissions.has(name)) omissions.set(name, []);
      omissions.get(name)!.push({ path, isGap, shown: isGap || readStore(session, inStore(path)) });
    }
    if (isGap) gaps.push(wrapped);
  }
}

/** The index in the replica of the store's item `index`, in the array at `path`. */
function pastGaps(omissions: readonly Omission[], path: Keys, index: number): number {
  return omissions
    .filter((omission) => omission.isGap && idOf(parentOf(omission.path)) === idOf(path))
    .map((omission) => lastOf(omission.path) as number)
    .sort((a, b) => a - b)
    .reduce((at, gap) => (gap <= at ? at + 1 : at), index);
}

function toReplica(omissions: readonly Omission[], edit: Edit): Edit {
  const path: Key[] = [];
  for (const key of edit.path)
    path.push(typeof key === 'number' ? pastGaps(omissions, path, key) : key);
  if (edit.op !== 'move') return { ...edit, path };
  // The gaps stay where they are, and every item that changes places is named.
  const { from = [], to = [] } = edit;
  const length = [...from, ...to].reduce((a, b) => Math.max(a, b)) + 1;
  const places = Array.from({ length }, (_, at) => pastGaps(omissions, path, at));
  return { op: 'move', path, from: moved(places, from, to), to: places };
}

/**
 * An edit of the store as edits of the replica. Items that were left out keep their places. A value
 * that was left out gives way to the one that the user saw, once the user edits that.
 */
export function aroundOmissions({ omissions }: Session, given: Edit): Edit[] {
  const name = nameOf(given);
  const known = omissions.get(name);
  if (!known) return [given];
  const edit = toReplica(known, given);
  const shift = shiftOf(edit);
  const edits = [edit];
  const remaining = known.flatMap((omission) => {
    const entered = edit.op === 'open' ? edit.path : containerOf(edit);
    if (!omission.isGap && startsWith(entered, omission.path)) {
      edits.unshift(writing(omission.path, omission.shown));
      return [];
    }
    if (!shift) return edit.op !== 'open' && startsWith(omission.path, edit.path) ? [] : [omission];
    const path = shiftPath(omission.path, shift);
    return path ? [{ ...omission, path }] : [];
  });
  if (remaining.length) omissions.set(name, remaining);
  else omissions.delete(name);
  return edits;
}
