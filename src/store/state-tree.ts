import { refusal } from '../error';
import { copyContainer, hasOwn, isContainer, isObject, type Container } from '../path/container';
import { valueAt } from '../path/read';
import type { Key } from '../path/types';
import { createTable } from './table';
import type { Change } from './types';

/** What one write did to the state. */
export interface Edit {
  op: Change['op'];
  /** Ends at the first key that the write had to create. */
  path: Key[];
  before: unknown;
  after: unknown;
  /** If an array grew or shrank, the greater of its two lengths; otherwise 0. */
  span: number;
  /** How many keys down the first container that was copied lies, or -1. */
  copiedAt: number;
  /** That container as it was. */
  original: unknown;
}

export interface StateTree {
  /** Reads for the store's own use. The result must not reach a caller. */
  peek(keys: readonly Key[]): unknown;
  /** Reads a snapshot: a value that the tree will never mutate. */
  read(keys: readonly Key[]): unknown;
  /** Sets or removes the value at `keys`. With no edit, or a throw, nothing has changed. */
  write(keys: Key[], value: unknown, remove?: boolean): Edit | undefined;
  /** Takes back the newest edit that is still in force. */
  undo(edit: Edit): void;
}

/** Has a key for each child container that the tree made itself and has not handed out. */
interface Owned {
  [key: Key]: Owned | undefined;
}

const createEdit = (op: Edit['op'], path: Key[], after?: unknown): Edit => ({
  op,
  path,
  before: undefined,
  after,
  span: 0,
  copiedAt: -1,
  original: undefined,
});

/**
 * Holds the state, and copies only what has been seen.
 *
 * A container is mutated in place only while it is owned. An owned container's parent is owned
 * too, and one that is given up is never owned again, so no caller can reach an owned container.
 */
export function createStateTree(initial: unknown, freeze?: (value: unknown) => void): StateTree {
  // The root lives under a key, so that it is replaced and given up like any other value.
  const holder: Container = { root: initial };
  const owned: Owned = { root: undefined };
  freeze?.(initial);

  const peek = (keys: readonly Key[]): unknown => valueAt(holder.root, keys);

  function disown(keys: readonly Key[]): void {
    let table: Owned | undefined = owned;
    let key: Key = 'root';
    for (const next of keys) {
      table = table?.[key];
      key = next;
    }
    if (table?.[key]) table[key] = undefined;
  }

  function read(keys: readonly Key[]): unknown {
    const value = peek(keys);
    if (isObject(value)) {
      disown(keys);
      freeze?.(value);
    }
    return value;
  }

  /** Checks a write and works out its edit, touching nothing. */
  function plan(keys: Key[], value: unknown, remove?: boolean): Edit | undefined {
    let current = holder.root;
    let exists = true;
    let depth = 0;
    for (; depth < keys.length && current !== undefined && current !== null; depth++) {
      const key = keys[depth]!;
      if (Array.isArray(current)) {
        if (typeof key !== 'number' || (key > current.length && !remove)) {
          const expected = `an index from 0 to ${current.length}`;
          throw refusal('INVALID_INDEX', expected, key, 'Use an object for other keys', keys);
        }
        exists = key < current.length;
      } else if (isContainer(current)) exists = hasOwn(current, key);
      else {
        const remedy = 'Replace that value whole';
        throw refusal('NOT_A_CONTAINER', 'a plain object or array', current, remedy, keys);
      }
      current = exists ? (current as Container)[key] : undefined;
    }

    const reached = depth === keys.length;
    if (remove ? !reached || !exists : reached && exists && Object.is(current, value)) return;
    const op = remove ? 'remove' : exists ? 'replace' : 'add';
    for (let at = keys.length; at > depth;) value = { [keys[--at]!]: value };
    const edit = createEdit(op, reached ? keys : keys.slice(0, depth), value);
    edit.before = current;
    return edit;
  }

  /** Carries an edit out, copying and adopting each container above it that is not owned. */
  function apply(edit: Edit): void {
    const { op, path, after } = edit;
    let parent = holder;
    let table = owned;
    let key: Key = 'root';
    let tableAbove = table;
    let keyAbove: Key = key;
    for (let depth = 0; depth < path.length; depth++) {
      let child = parent[key] as Container;
      let branch: Owned | undefined = table[key];
      if (!branch) {
        if (edit.copiedAt < 0) {
          edit.copiedAt = depth;
          edit.original = child;
        }
        child = parent[key] = copyContainer(child);
        branch = table[key] = createTable();
      }
      tableAbove = table;
      keyAbove = key;
      parent = child;
      table = branch;
      key = path[depth]!;
    }

    if (op === 'remove') delete table[key];
    else if (table[key]) table[key] = undefined;

    if (op !== 'replace' && Array.isArray(parent)) {
      edit.span = parent.length;
      if (op === 'remove') parent.splice(+key, 1);
      else parent.splice(+key, 0, after);
      if (op === 'add') edit.span++;
      // Items that moved are no longer where the table has them.
      if (+key < edit.span - 1) tableAbove[keyAbove] = createTable();
    } else if (op === 'remove') delete parent[key];
    else parent[key] = after;
  }

  function write(keys: Key[], value: unknown, remove?: boolean): Edit | undefined {
    const edit = plan(keys, value, remove);
    if (edit) {
      apply(edit);
      freeze?.(edit.before);
      freeze?.(edit.after);
    }
    return edit;
  }

  // Undoing is itself an edit, so a snapshot taken in between stays whole. Putting back the first
  // container that was copied, rather than the leaf, brings identities back too.
  function undo({ op, path, before, copiedAt, original }: Edit): void {
    if (copiedAt >= 0) apply(createEdit('replace', path.slice(0, copiedAt), original));
    else apply(createEdit(op === 'add' ? 'remove' : op === 'remove' ? 'add' : op, path, before));
  }

  return { peek, read, write, undo };
}
