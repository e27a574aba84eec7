// The edit that rearranges an array. Updaters and add-ons make it, and a core store's methods do not.

import { replaceRange, type Container } from '../../path/container';
import type { Keys } from '../../path/keys';
import { markAbove, markLength, markNode, markRange, markReplaced } from '../listeners/marking';
import type { Visit } from '../listeners/marking-types';
import type { TrieNode } from '../listeners/trie-types';
import type { Run, SpliceEdit } from '../tree/edit-types';
import { giveUpItems } from '../tree/edits';
import { SMALL, type OwnedState } from '../tree/ownership';
import { makeWritable } from '../tree/place';
import { ownedAt, peek } from '../tree/state-tree';

/** The runs that take these back. No one is told of them, so they need no sources. */
function invert(runs: readonly Run[]): Run[] {
  let shift = 0;
  return runs.map(({ start, before, after }) => {
    const inverse = { start: start + shift, before: after, after: before, sources: [] };
    shift += after.length - before.length;
    return inverse;
  });
}

function revert(this: SpliceEdit, tree: OwnedState): SpliceEdit {
  return splice(tree, this.path, invert(this.runs));
}

function mark(this: SpliceEdit, root: TrieNode, visit: Visit): void {
  const { path, items, runs, arrayLength } = this;
  const node = markAbove(root, path, path.length, visit);
  if (!node) return;
  if (items) return markReplaced(node, items[0], items[1], visit);
  markNode(node, visit);
  let shift = 0;
  runs.forEach(({ start, before, after }, at) => {
    shift += after.length - before.length;
    // Up to the next run, the items have shifted if the array has grown or shrunk so far.
    const end = shift ? (runs[at + 1]?.start ?? arrayLength) : start + before.length;
    markRange(node, start, end + Math.max(shift, 0), visit);
  });
  if (shift) markLength(node, visit);
}

/** The runs as one replacement, with the items between them. */
function joinRuns(array: readonly unknown[], runs: readonly Run[]): Omit<Run, 'sources'> {
  const { start } = runs[0]!;
  const after: unknown[] = [];
  let next = start;
  for (const run of runs) {
    while (next < run.start) after.push(array[next++]);
    for (const item of run.after) after.push(item);
    next += run.before.length;
  }
  return { start, before: array.slice(start, next), after };
}

/** Replaces runs of the items of the array at `path`. */
export function splice(tree: OwnedState, path: Keys, runs: readonly Run[]): SpliceEdit {
  const old = peek(tree, path) as Container & unknown[];
  const arrayLength = old.length;
  const oldItems = arrayLength <= SMALL ? [...old] : undefined;
  const found = { container: old, depth: path.length, owned: ownedAt(tree, path) };
  const { container, owned, copied } = makeWritable(tree, path, found);
  const array = container as typeof old;
  // Each run shifts all the later items, so many of them would take quadratic time.
  const steps = runs.length > SMALL ? [joinRuns(array, runs)] : [...runs].reverse();
  for (const { start, before, after } of steps) {
    giveUpItems(owned, start, before.length === after.length ? start + after.length : array.length);
    replaceRange(array, start, before.length, after);
  }
  const items: SpliceEdit['items'] = oldItems && [oldItems, [...array]];
  return { op: 'splice', path, runs, arrayLength, items, copied, revert, mark };
}
