import type { Key } from '../../path/types';
import { createTable, lookUp, type Table } from '../table';
import { fileEntry, unfileEntry, type Directory } from './directory';
import type { Entry } from './subscription';

/** One path that is listened to, or that lies on the way to one. */
export interface TrieNode {
  readonly parent: TrieNode | undefined;
  readonly key: Key;
  /** Most nodes have one child. Keeping that out of the table spares them a table. */
  firstChild: TrieNode | undefined;
  otherChildren: Table<TrieNode> | undefined;
  /** The entries on this path, as a linked list, newest first. */
  newest: Entry | undefined;
  /** How many entries are at or below this node. At 0 it is pruned. */
  count: number;
  /** A value at or below this node has changed, by a silent write, without its entries hearing. */
  isStale: boolean;
  /** The id of the last visit to go through its entries. */
  lastVisit: number;
  directory: Directory | undefined;
}

const createNode = (parent: TrieNode | undefined, key: Key): TrieNode => ({
  parent,
  key,
  firstChild: undefined,
  otherChildren: undefined,
  newest: undefined,
  count: 0,
  isStale: false,
  lastVisit: 0,
  directory: undefined,
});

/** Files subscriptions by path, so that a write finds those it concerns and looks at no others. */
export const createTrie = (): TrieNode => createNode(undefined, '');

export function childNode(node: TrieNode, key: Key): TrieNode | undefined {
  const { firstChild, otherChildren } = node;
  if (firstChild !== undefined && firstChild.key === key) return firstChild;
  return otherChildren && lookUp(otherChildren, key);
}

export function childNodes({ firstChild, otherChildren }: TrieNode): TrieNode[] {
  const children = otherChildren ? (Object.values(otherChildren) as TrieNode[]) : [];
  if (firstChild) children.push(firstChild);
  return children;
}

export function nodeAt(root: TrieNode, keys: readonly Key[]): TrieNode | undefined {
  let node: TrieNode | undefined = root;
  for (let at = 0; node && at < keys.length; at++) node = childNode(node, keys[at]!);
  return node;
}

function addChild(node: TrieNode, key: Key): TrieNode {
  const child = createNode(node, key);
  if (node.firstChild) (node.otherChildren ??= createTable())[key] = child;
  else node.firstChild = child;
  return child;
}

export function addEntry(root: TrieNode, entry: Entry): void {
  let node = root;
  node.count++;
  for (const key of entry.keys) {
    node = childNode(node, key) ?? addChild(node, key);
    node.count++;
  }
  entry.node = node;
  entry.older = node.newest;
  if (node.newest) node.newest.newer = entry;
  node.newest = entry;
  if (node.directory) fileEntry(node.directory, entry);
}

/** Takes an entry out, if it is in. */
export function removeEntry(entry: Entry): void {
  const { node: home, newer, older } = entry;
  if (!home) return;
  if (newer) newer.older = older;
  else home.newest = older;
  if (older) older.newer = newer;
  entry.node = entry.newer = entry.older = undefined;
  if (home.directory) unfileEntry(home.directory, entry);

  for (let node: TrieNode | undefined = home; node; node = node.parent) {
    const parent: TrieNode | undefined = node.parent;
    if (--node.count || !parent) continue;
    if (parent.firstChild === node) parent.firstChild = undefined;
    else delete parent.otherChildren![node.key];
  }
}

/** The entries at and below a node. */
export function entriesBelow(root: TrieNode): Entry[] {
  const entries: Entry[] = [];
  const nodes = [root];
  for (const node of nodes) {
    for (let entry = node.newest; entry; entry = entry.older) entries.push(entry);
    for (const child of childNodes(node)) nodes.push(child);
  }
  return entries;
}
