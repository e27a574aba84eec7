// Finds the subscriptions whose value an edit may have changed. Finding too many does no harm,
// since each compares its value when its turn comes.

import { childOf } from '../../path/read';
import type { Key } from '../../path/types';
import type { Edit, KeyEdit } from '../tree/edit-types';
import type { Marks, Visit } from './marking-types';
import { makeDue } from './subscription';
import { childNode, childNodes, nodeAt } from './trie';
import type { TrieNode } from './trie-types';

export const createVisit = (rounds: Marks, effect: Visit['effect'], meta: unknown): Visit => ({
  rounds,
  id: ++rounds.lastVisit,
  effect,
  meta,
});

export function markNode(node: TrieNode, visit: Visit): void {
  if (visit.effect === 'stale') node.isStale = true;
  else if (node.newest && node.lastVisit !== visit.id) {
    node.lastVisit = visit.id;
    for (let listing: TrieNode['newest'] = node.newest; listing; listing = listing.older) {
      makeDue(visit.rounds, listing, visit.meta, visit.effect === 'forced');
    }
  }
}

/** Marks the nodes above the one at the first `depth` keys, and gives that one. */
export function markAbove(
  root: TrieNode,
  keys: readonly Key[],
  depth: number,
  visit: Visit,
): TrieNode | undefined {
  let node: TrieNode | undefined = root;
  for (let at = 0; node && at < depth; at++) {
    markNode(node, visit);
    node = childNode(node, keys[at]!);
  }
  return node;
}

function markAll(node: TrieNode | undefined, visit: Visit): void {
  if (!node) return;
  node.isStale = false;
  markNode(node, visit);
  for (const child of childNodes(node)) markAll(child, visit);
}

/** Going through two arrays costs less than listing the children, unless those are this rare. */
const SPARSE = 16;

/** Marks a node and those below it, as far as the two values differ or the nodes are stale. */
function markDiffering(
  node: TrieNode | undefined,
  before: unknown,
  after: unknown,
  visit: Visit,
): void {
  if (!node) return;
  const { isStale, firstChild, otherChildren } = node;
  if (!isStale && Object.is(before, after)) return;
  node.isStale = false;
  markNode(node, visit);
  if (!firstChild && !otherChildren) return;

  const areArrays = Array.isArray(before) && Array.isArray(after);
  if (areArrays && !isStale && Math.max(before.length, after.length) < node.count * SPARSE) {
    markDiffering(childNode(node, 'length'), before.length, after.length, visit);
    markItems(node, before, after, visit);
    return;
  }
  for (const child of childNodes(node)) {
    markDiffering(child, childOf(before, child.key), childOf(after, child.key), visit);
  }
}

function markItems(
  node: TrieNode,
  before: readonly unknown[],
  after: readonly unknown[],
  visit: Visit,
): void {
  const length = Math.max(before.length, after.length);
  for (let at = 0; at < length; at++) {
    if (Object.is(before[at], after[at])) continue;
    markDiffering(childNode(node, at), before[at], after[at], visit);
  }
}

export function markReplaced(
  node: TrieNode | undefined,
  before: unknown,
  after: unknown,
  visit: Visit,
): void {
  try {
    markDiffering(node, before, after, visit);
  } catch {
    // A getter threw. It will again for its own listeners, and must not keep others from theirs.
    markAll(node, visit);
  }
}

/** Marks the items of the array at `node` from `start` up to `end`. */
export function markRange(node: TrieNode, start: number, end: number, visit: Visit): void {
  if (node.count >= end - start) {
    for (let at = start; at < end; at++) markAll(childNode(node, at), visit);
    return;
  }
  for (const child of childNodes(node)) {
    if (typeof child.key === 'number' && child.key >= start && child.key < end) {
      markAll(child, visit);
    }
  }
}

export function markLength(node: TrieNode, visit: Visit): void {
  const length = childNode(node, 'length');
  if (length) markNode(length, visit);
}

/** Gives the node at the edit's path, unless items have shifted there. */
function markKey(root: TrieNode, edit: KeyEdit, visit: Visit): TrieNode | undefined {
  const { op, path, before, after, arrayLength } = edit;
  if (op === 'replace' || arrayLength === undefined) {
    const node = markAbove(root, path, path.length, visit);
    markReplaced(node, before, after, visit);
    return node;
  }
  const array = markAbove(root, path, path.length - 1, visit);
  if (!array) return undefined;
  markNode(array, visit);
  markLength(array, visit);
  markRange(array, path[path.length - 1] as number, arrayLength + 1, visit);
  return undefined;
}

export function markEdit(root: TrieNode, edit: Edit, visit: Visit): void {
  const { rounds } = visit;
  rounds.writtenNode = undefined;
  if (edit.op === 'splice') return edit.mark(root, visit);
  // Edits are marked in order, so what the last one leaves here is current until there is another.
  rounds.writtenNode = markKey(root, edit, visit);
  rounds.writtenValue = edit.after;
}

/** Marks what is stale at and below `keys`. */
export function markStale(root: TrieNode, keys: readonly Key[], visit: Visit): void {
  markDiffering(nodeAt(root, keys), undefined, undefined, visit);
}

/** Marks everything above, at and below `keys`. */
export function markForced(root: TrieNode, keys: readonly Key[], visit: Visit): void {
  markAll(markAbove(root, keys, keys.length, visit), visit);
}
