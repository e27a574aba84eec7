import { childOf } from '../path/read';
import type { Key } from '../path/types';
import { createTable, type Table } from './table';

/** What the trie needs of its entries. Those on one path form a linked list, newest first. */
export interface Entry<E> {
  readonly keys: readonly Key[];
  previous: { next: E | undefined } | undefined;
  next: E | undefined;
}

/** A write, as far as the trie cares. */
export interface Touch {
  readonly path: readonly Key[];
  readonly before?: unknown;
  readonly after?: unknown;
  /** If the last key is in an array whose items moved, the greater of its two lengths. */
  readonly span?: number;
}

export interface Trie<E> {
  add(entry: E): void;
  remove(entry: E): void;
  /** The entries on exactly this path: all of them, or those with this handle. */
  find(keys: readonly Key[], handle?: unknown): E[];
  /** The entries on all paths. */
  entries(): E[];
  /** Begins a pass, in which `mark` visits each entry once at most. */
  begin(visit?: (entry: E) => void): void;
  /**
   * Visits the entries whose value a write may have changed or, with `force`, all those above, at
   * and below it. In a pass with no visitor, it remembers them for the next write that comes by.
   */
  mark(touch: Touch, force?: boolean): void;
}

interface Node<E> {
  children: Table<Node<E>> | undefined;
  next: E | undefined;
  /** How many entries are at or below this node. At 0 it is pruned. */
  size: number;
  /** The last pass that visited this node's entries. */
  pass: number;
  /** A value at or below this node changed without its entries being visited. */
  stale: boolean;
  /** Entries by handle. Built on the first lookup, since most paths never have one. */
  index: Map<unknown, Set<E>> | undefined;
}

const createNode = <E>(): Node<E> => ({
  children: undefined,
  next: undefined,
  size: 0,
  pass: 0,
  stale: false,
  index: undefined,
});

/** Files entries by path, so that a write finds those it concerns without looking at the rest. */
export function createTrie<E extends Entry<E>>(handlesOf: (entry: E) => unknown[]): Trie<E> {
  const root = createNode<E>();
  let pass = 0;
  let visit: ((entry: E) => void) | undefined;

  function updateIndex({ index }: Node<E>, entry: E): void {
    if (!index) return;
    for (const handle of handlesOf(entry)) {
      const entries = index.get(handle) ?? new Set();
      if (entry.previous) entries.add(entry);
      else entries.delete(entry);
      if (entries.size) index.set(handle, entries);
      else index.delete(handle);
    }
  }

  function add(entry: E): void {
    let node = root;
    for (const key of entry.keys) {
      node = (node.children ??= createTable())[key] ??= createNode();
      node.size++;
    }
    entry.previous = node;
    entry.next = node.next;
    if (node.next) node.next.previous = entry;
    node.next = entry;
    updateIndex(node, entry);
  }

  function remove(entry: E): void {
    const { previous, next } = entry;
    if (!previous) return;
    previous.next = next;
    if (next) next.previous = previous;
    entry.previous = entry.next = undefined;

    let node = root;
    for (const key of entry.keys) {
      const children = node.children!;
      node = children[key]!;
      if (!--node.size) return void delete children[key];
    }
    updateIndex(node, entry);
  }

  function find(keys: readonly Key[], handle?: unknown): E[] {
    let node: Node<E> | undefined = root;
    for (const key of keys) node = node?.children?.[key];
    const entries: E[] = [];
    if (handle === undefined || !node?.index) {
      for (let entry = node?.next; entry; entry = entry.next) entries.push(entry);
    }
    if (handle === undefined || !node) return entries;
    node.index ??= new Map();
    for (const entry of entries) updateIndex(node, entry);
    return [...(node.index.get(handle) ?? [])];
  }

  function markNode(node: Node<E> | undefined): void {
    if (!node) return;
    if (!visit) node.stale = true;
    else if (node.next && node.pass !== pass) {
      node.pass = pass;
      for (let entry: E | undefined = node.next; entry; entry = entry.next) visit(entry);
    }
  }

  /** Marks a node and those below it where the values differ or, with `all`, everywhere. */
  function markBelow(
    node: Node<E> | undefined,
    all?: boolean,
    before?: unknown,
    after?: unknown,
  ): void {
    if (!node || (!all && !node.stale && Object.is(before, after))) return;
    const { children, stale } = node;
    node.stale = false;
    markNode(node);
    if (!children) return;
    if (
      !all &&
      !stale &&
      Array.isArray(before) &&
      Array.isArray(after) &&
      before.length < node.size * 16
    ) {
      // Counting through two arrays is many times faster than listing the table's keys.
      for (let at = 0; at < before.length || at < after.length; at++) {
        if (!Object.is(before[at], after[at])) markBelow(children[at], all, before[at], after[at]);
      }
      markBelow(children.length, all, before.length, after.length);
    } else {
      for (const key in children)
        markBelow(children[key], all, childOf(before, key), childOf(after, key));
    }
  }

  function mark({ path, before, after, span }: Touch, force?: boolean): void {
    let node: Node<E> | undefined = root;
    let siblings: Node<E>['children'];
    for (const key of path) {
      markNode(node);
      siblings = node?.children;
      node = siblings?.[key];
    }
    markBelow(node, force, before, after);
    if (span && siblings) {
      markNode(siblings.length);
      for (let at = path[path.length - 1] as number; at < span; at++) markBelow(siblings[at], true);
    }
  }

  function begin(visitor?: typeof visit): void {
    pass++;
    visit = visitor;
  }

  function entries(): E[] {
    const found: E[] = [];
    begin((entry) => found.push(entry));
    markBelow(root, true);
    begin();
    return found;
  }

  return { add, remove, find, entries, begin, mark };
}
