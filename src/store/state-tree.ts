import { refusal } from '../error';
import { copyContainer, hasOwn, isContainer, isObject, type Container } from '../path/container';
import { valueAt } from '../path/read';
import type { Key } from '../path/types';
import { createTable } from './table';

/** Has a key for each child container that the tree made itself and has not handed out. */
interface Owned {
  [key: Key]: Owned | undefined;
}

/**
 * Holds the state, and copies only what has been seen.
 *
 * A container is mutated in place only while it is owned. An owned container's parent is owned
 * too, and one that is given up is never owned again, so no caller can reach an owned container.
 */
export interface StateTree {
  /** The root is item 0, so that it is replaced and given up like any other value. */
  readonly holder: unknown[];
  readonly owned: Owned;
  /** Takes each value that goes in or comes out. */
  readonly protect: ((value: unknown) => void) | undefined;
}

/** How many keys a container gains: a removal, a replacement or an addition. */
export type Growth = -1 | 0 | 1;

/** A write to the tree: what is asked for and, once it is applied, what it did. */
export interface Edit {
  readonly keys: Key[];
  /** 0 sets the key, adding it if need be; 1 inserts into an array; -1 removes; else nothing. */
  readonly wanted: Growth | undefined;
  /** `undefined` if the state already was as asked. */
  growth: Growth | undefined;
  /** `keys`, up to the first one that had to be created. */
  path: Key[];
  before: unknown;
  after: unknown;
  /** If an array grew or shrank, the last index that may hold another item now; otherwise -1. */
  lastMoved: number;
  /** The number of keys down to where an owned container was mutated, and what it held there. */
  depth: number;
  original: unknown;
}

export const createStateTree = (initial: unknown, protect?: StateTree['protect']): StateTree => ({
  holder: [initial],
  owned: createTable(),
  protect,
});

/** Reads for the store's own use. The result must not reach a caller. */
export const peek = (tree: StateTree, keys: readonly Key[]): unknown =>
  valueAt(tree.holder[0], keys);

/** Reads a snapshot: a value that the tree will never mutate. */
export const read = (tree: StateTree, keys: readonly Key[]): unknown => {
  const value = peek(tree, keys);
  if (isObject(value)) {
    let table: Owned | undefined = tree.owned;
    let key: Key = 0;
    for (const next of keys) {
      table = table?.[key];
      key = next;
    }
    if (table?.[key]) table[key] = undefined;
    tree.protect?.(value);
  }
  return value;
};

/**
 * Applies an edit at or below `parent[key]`, and gives `parent` or, if that is not owned, its
 * copy. Checks happen on the way down and changes on the way up, so a throw changes nothing.
 */
const put = (edit: Edit, parent: Container, table: Owned, key: Key, depth: number): Container => {
  const owned = depth === edit.depth;
  const isArray = Array.isArray(parent);
  const length = isArray ? (parent.length as number) : 0;
  if (isArray && (typeof key !== 'number' || (key > length && !edit.wanted))) {
    throw refusal(
      'INVALID_INDEX',
      `an index from 0 to ${length}`,
      key,
      'Use an object instead',
      edit.keys,
    );
  }
  if (!owned && !isContainer(parent)) {
    throw refusal(
      'NOT_A_CONTAINER',
      'an array or plain object',
      parent,
      'Replace it whole',
      edit.keys,
    );
  }

  const exists = isArray ? (key as number) < length : hasOwn(parent, key);
  const before = exists ? parent[key] : undefined;
  let after = edit.after;
  let growth: Growth = exists ? 0 : 1;
  let branch: Owned | undefined;
  if (depth === edit.keys.length) {
    growth = edit.wanted || growth;
    if (growth < 0 ? !exists : !growth && Object.is(before, after)) return parent;
  } else {
    const child = (before ?? {}) as Container;
    after = put(edit, child, (branch = createTable()), edit.keys[depth]!, depth + 1);
    if (after === child) return parent;
    // A parent that had to be created becomes the change. Observers get it, so it is not owned.
    if (!before) {
      branch = undefined;
      edit.path = edit.keys.slice(0, depth);
    }
  }
  if (!branch) {
    edit.growth = growth;
    edit.before = before;
    edit.after = after;
  }

  if (!owned) parent = copyContainer(parent);
  if (isArray && growth) {
    if (growth < 0) (parent as unknown as unknown[]).splice(key as number, 1);
    else (parent as unknown as unknown[]).splice(key as number, 0, after);
    edit.lastMoved = length;
    // Items that moved are no longer where the table has them.
    for (let at = key as number; at < length; at++) if (table[at]) table[at] = undefined;
  } else if (growth < 0) {
    delete parent[key];
    delete table[key];
  } else {
    parent[key] = after;
    // An array that was just copied is likely to be handed out again, so its item is not adopted yet.
    if (table[key] !== branch && (owned || !isArray)) table[key] = branch;
  }
  return parent;
};

export const apply = (tree: StateTree, edit: Edit): void => {
  let parent = tree.holder as unknown as Container;
  let table = tree.owned;
  let key: Key = 0;
  let depth = 0;
  // Owned containers need no checks and no copies, so the edit starts at the last of them.
  for (let branch; depth < edit.keys.length && (branch = table[key]); key = edit.keys[depth++]!) {
    parent = parent[key] as Container;
    table = branch;
  }
  edit.depth = depth;
  edit.original = parent[key];
  put(edit, parent, table, key, depth);
  tree.protect?.([edit.before, edit.after]);
};

/**
 * Takes back the newest edit that is still in force. That is itself an edit, so a snapshot taken
 * in between stays whole. Putting back the topmost container that was copied, rather than the
 * leaf, brings identities back too.
 */
export const undo = (tree: StateTree, edit: Edit): void => {
  if (edit.growth === undefined) return;
  apply(tree, {
    ...edit,
    keys: edit.path.slice(0, edit.depth),
    after: edit.original,
    wanted: (edit.depth < edit.path.length ? 0 : -edit.growth) as Growth,
  });
};
