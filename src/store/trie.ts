import { childOf } from '../path/read';
import type { Key } from '../path/types';
import { createTable, type Table } from './table';

/** What the trie needs of its entries. Those on one path form a linked list, newest first. */
export interface Entry<E> {
  readonly keys: readonly Key[];
  previous: { next: E | undefined } | undefined;
  next: E | undefined;
}

/** Files entries by path, so that a write finds those it concerns without looking at the rest. */
export interface Trie<E> {
  children: Table<Trie<E>> | undefined;
  next: E | undefined;
  /** How many entries are at or below this node. At 0 it is pruned. */
  count: number;
  /** A value at or below this node has changed without its entries being visited. */
  stale: boolean;
}

/** A write, as far as the trie cares. */
interface Touch {
  readonly path: readonly Key[];
  readonly before?: unknown;
  readonly after?: unknown;
  /** If the last key is in an array that grew or shrank, the last index concerned. */
  readonly lastMoved?: number;
}

/** Takes the entries of one path until it returns a falsy value. */
export type Visitor<E> = (entry: E) => unknown;

export const createTrie = <E>(): Trie<E> => ({
  children: undefined,
  next: undefined,
  count: 0,
  stale: false,
});

export const addEntry = <E extends Entry<E>>(node: Trie<E>, entry: E): void => {
  for (const key of entry.keys) {
    const children = node.children ?? (node.children = createTable());
    node = children[key] ?? (children[key] = createTrie());
    node.count++;
  }
  entry.previous = node;
  entry.next = node.next;
  if (node.next) node.next.previous = entry;
  node.next = entry;
};

export const removeEntry = <E extends Entry<E>>(node: Trie<E>, entry: E): void => {
  if (!entry.previous) return;
  entry.previous.next = entry.next;
  if (entry.next) entry.next.previous = entry.previous;
  entry.previous = entry.next = undefined;
  for (const key of entry.keys) {
    const children = node.children!;
    node = children[key]!;
    if (!--node.count) {
      delete children[key];
      break;
    }
  }
};

/** The entries on exactly this path. */
export const entriesAt = <E extends Entry<E>>(
  node: Trie<E> | undefined,
  keys: readonly Key[],
  andBelow?: boolean,
): E[] => {
  const entries: E[] = [];
  for (const key of keys) node = node?.children?.[key];
  (andBelow ? visitBelow : visitNode)(node, (entry) => entries.push(entry), true);
  return entries;
};

const visitNode = <E extends Entry<E>>(node: Trie<E> | undefined, visit?: Visitor<E>): void => {
  if (visit) for (let entry = node?.next; entry && visit(entry);) entry = entry.next;
  else if (node) node.stale = true;
};

/** Visits a node and those below it where the values differ or, with `all`, everywhere. */
const visitBelow = <E extends Entry<E>>(
  node: Trie<E> | undefined,
  visit?: Visitor<E>,
  all?: boolean,
  before?: unknown,
  after?: unknown,
): void => {
  if (!node) return;
  const { children, stale } = node;
  if (!all && !stale && Object.is(before, after)) return;
  node.stale = false;
  visitNode(node, visit);
  if (!children) return;
  let keys: Key[] = ['length'];
  if (
    !all &&
    !stale &&
    Array.isArray(before) &&
    Array.isArray(after) &&
    before.length < node.count * 16
  ) {
    // Counting through two arrays is many times faster than listing the table's keys.
    for (let at = 0; at < before.length || at < after.length; at++) {
      if (!Object.is(before[at], after[at])) keys.push(at);
    }
  } else keys = Object.keys(children);
  for (const key of keys)
    visitBelow(children[key], visit, all, childOf(before, key), childOf(after, key));
};

/**
 * Visits the entries whose value a write may have changed or, with `all`, every one above, at and
 * below it. With no visitor, it leaves them to be visited by the next write that passes them.
 */
export const visitTouched = <E extends Entry<E>>(
  node: Trie<E> | undefined,
  touch: Touch,
  visit?: Visitor<E>,
  all?: boolean,
): void => {
  let siblings: Trie<E>['children'];
  let key: Key;
  for (key of touch.path) {
    visitNode(node, visit);
    siblings = node?.children;
    node = siblings?.[key];
  }
  try {
    visitBelow(node, visit, all, touch.before, touch.after);
  } catch {
    // A getter threw. It will again for its own listeners, and must not keep the others from theirs.
    visitBelow(node, visit, true);
  }
  if (touch.lastMoved! >= 0 && siblings) {
    visitNode(siblings.length, visit);
    for (let at = key! as number; at <= touch.lastMoved!; at++)
      visitBelow(siblings[at], visit, true);
  }
};
