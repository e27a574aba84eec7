// Keeps steps pointing at their own items while unrecorded edits insert, remove and move others.
//
// A step and an unrecorded edit both start from the present state. Each is rewritten as if the other
// had gone first: the step to be taken later, and the edit to meet the next step down.

import { indexAfter, NOWHERE, takenAt } from '../changes/arrangement';
import type { Edit } from '../changes/edit';
import { runsOf } from '../changes/runs';
import { isContainer, sameItems } from '../path/container';
import { lastOf, startsWith } from '../path/keys';
import type { Key } from '../path/types';
import { merge } from './merge';
import { editsToMake, type Step } from './step';

/** Lists of up to this many edits are compared pair by pair. */
const FEW = 8;

/** Whether `edit` can make a path lead elsewhere. Other edits are noticed by the values they leave. */
export const disturbs = (edit: Edit): boolean => edit.op === 'arrange' || isContainer(edit.before);

/** Whether `edit` works inside the value at the path of `outer`. */
const isInside = (edit: Edit, outer: Edit): boolean =>
  startsWith(edit.path, outer.path) &&
  (edit.path.length > outer.path.length || edit.op === 'arrange');

/** The path of `edit` once `other` has been made, or `undefined` if that takes its place away. */
function pathAfter(edit: Edit, other: Edit): readonly Key[] | undefined {
  const { path } = edit;
  if (!isInside(edit, other)) return path;
  if (other.op !== 'arrange') return undefined;
  const depth = other.path.length;
  if (typeof path[depth] !== 'number') return path;
  const index = indexAfter(other, path[depth] as number);
  if (index === NOWHERE) return undefined;
  return index === path[depth] ? path : path.map((key, at) => (at === depth ? index : key));
}

/** Whether `edit` finds its place below `outer` by keys, which mean the same in any object. */
const goesByKeys = (edit: Edit, outer: Edit): boolean =>
  outer.op !== 'arrange' &&
  edit.op !== 'arrange' &&
  !outer.inArray &&
  edit.path.slice(outer.path.length).every((key) => typeof key === 'string');

function groupByKey(edits: Edit[], depth: number): Map<Key, Edit[]> {
  const groups = new Map<Key, Edit[]>();
  for (const edit of edits) {
    const key = edit.path[depth]!;
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)!.push(edit);
  }
  return groups;
}

/** Rewrites `step` and `unrecorded` for each other. Gives the edits that reach past the step. */
export function pass(step: Step, unrecorded: Edit[]): Edit[] {
  const stopped = new Set<Edit>();

  function meet(mine: Edit, theirs: Edit): void {
    if (mine.op === 'arrange' && theirs.op === 'arrange' && sameItems(mine.path, theirs.path)) {
      const twice = mine.taken.find(
        ({ from, to }) => to === NOWHERE && takenAt(theirs, from)?.to === NOWHERE,
      );
      if (twice) step.lost ??= [...mine.path, twice.from];
      const [myPart, theirPart] = merge(mine, theirs);
      Object.assign(mine, myPart);
      Object.assign(theirs, theirPart);
      return;
    }
    const replacesItem = theirs.path.length === mine.path.length + 1 && isInside(theirs, mine);
    if (mine.op === 'arrange' && theirs.op === 'replace' && replacesItem) {
      if (takenAt(mine, lastOf(theirs.path) as number)) step.lost ??= theirs.path;
    }

    const [myPath, theirPath] = [pathAfter(mine, theirs), pathAfter(theirs, mine)];
    if (myPath) mine.path = myPath;
    else if (!goesByKeys(mine, theirs)) {
      step.lost ??= mine.path;
      step.edits.delete(mine);
      stopped.add(mine);
    }
    if (theirPath) theirs.path = theirPath;
    else stopped.add(theirs);
  }

  function meetInPairs(myEdits: Edit[], theirEdits: Edit[]): void {
    for (const mine of myEdits) {
      for (const theirs of theirEdits) {
        if (!stopped.size || !(stopped.has(mine) || stopped.has(theirs))) meet(mine, theirs);
      }
    }
  }

  /** All these edits share `depth` keys. Those that differ in the next have no need to meet. */
  function meetAll(myEdits: Edit[], theirEdits: Edit[], depth: number): void {
    if (Math.min(myEdits.length, theirEdits.length) <= FEW) return meetInPairs(myEdits, theirEdits);
    const isDeeper = (edit: Edit): boolean => edit.path.length > depth;
    const areDeeper = (a: Edit, b: Edit): boolean => isDeeper(a) && isDeeper(b);
    const theirRuns = runsOf(theirEdits, areDeeper);
    for (const myRun of runsOf(myEdits, areDeeper)) {
      for (const theirRun of theirRuns) {
        if (!areDeeper(myRun[0]!, theirRun[0]!)) meetInPairs(myRun, theirRun);
        else {
          const groups = groupByKey(theirRun, depth);
          for (const [key, group] of groupByKey(myRun, depth)) {
            meetAll(group, groups.get(key) ?? [], depth + 1);
          }
        }
      }
    }
  }

  meetAll(editsToMake(step), unrecorded, 0);
  return stopped.size ? unrecorded.filter((edit) => !stopped.has(edit)) : unrecorded;
}

/** Brings a stack of steps up to date with edits that were made, or left in force, unrecorded. */
export function follow(steps: readonly Step[], edits: readonly Edit[]): void {
  let unrecorded = edits.filter(disturbs).map((edit) => ({ ...edit }));
  for (let at = steps.length; at-- && unrecorded.length;) unrecorded = pass(steps[at]!, unrecorded);
}
