import type { Key } from '../../path/types';
import { createTable, lookUp } from '../table';
import { fileListing, unfileListing } from './directory';
import type { Listing, TrieNode } from './trie-types';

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

export function addListing(root: TrieNode, listing: Listing): void {
  let node = root;
  node.count++;
  for (const key of listing.keys) {
    node = childNode(node, key) ?? addChild(node, key);
    node.count++;
  }
  listing.node = node;
  listing.older = node.newest;
  if (node.newest) node.newest.newer = listing;
  node.newest = listing;
  if (node.directory) fileListing(node.directory, listing);
}

/** Takes a listing out, if it is in. */
export function removeListing(listing: Listing): void {
  const { node: home, newer, older } = listing;
  if (!home) return;
  if (newer) newer.older = older;
  else home.newest = older;
  if (older) older.newer = newer;
  listing.node = listing.newer = listing.older = undefined;
  if (home.directory) unfileListing(home.directory, listing);

  for (let node: TrieNode | undefined = home; node; node = node.parent) {
    const parent: TrieNode | undefined = node.parent;
    if (--node.count || !parent) continue;
    if (parent.firstChild === node) parent.firstChild = undefined;
    else delete parent.otherChildren![node.key];
  }
}

/** The listings at and below a node. */
export function listingsBelow(root: TrieNode): Listing[] {
  const listings: Listing[] = [];
  const nodes = [root];
  for (const node of nodes) {
    for (let listing = node.newest; listing; listing = listing.older) listings.push(listing);
    for (const child of childNodes(node)) nodes.push(child);
  }
  return listings;
}
