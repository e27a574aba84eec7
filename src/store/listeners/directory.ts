// Looks up the subscriptions on one path by listener or name, however many there are.

import type { Directory, Listing, Subscription, TrieNode } from './trie-types';

/** Up to this many subscriptions are cheaper to go through again than to keep a directory of. */
const FEW = 8;

const handlesOf = ({ listener, options: { name } }: Subscription): unknown[] =>
  name === undefined ? [listener] : [listener, name];

export function fileListing({ counts, byHandle }: Directory, listing: Listing): void {
  const subscription = listing.owner ?? listing;
  counts.set(subscription, (counts.get(subscription) ?? 0) + 1);
  for (const handle of handlesOf(subscription)) {
    byHandle.set(handle, (byHandle.get(handle) ?? new Set()).add(subscription));
  }
}

export function unfileListing({ counts, byHandle }: Directory, listing: Listing): void {
  const subscription = listing.owner ?? listing;
  const left = counts.get(subscription)! - 1;
  if (left) {
    counts.set(subscription, left);
    return;
  }
  counts.delete(subscription);
  for (const handle of handlesOf(subscription)) {
    const others = byHandle.get(handle);
    others?.delete(subscription);
    if (!others?.size) byHandle.delete(handle);
  }
}

/** A node's directory. It is made when first needed, and the trie then keeps it up to date. */
export function directoryOf(node: TrieNode | undefined): Directory {
  if (node?.directory) return node.directory;
  const directory: Directory = { counts: new Map(), byHandle: new Map() };
  for (let listing = node?.newest; listing; listing = listing.older)
    fileListing(directory, listing);
  if (directory.counts.size > FEW) node!.directory = directory;
  return directory;
}
