import type { Key } from '../path/types';

/** One step of a commit. `op` means what it does in JSON Patch. */
export interface Change {
  readonly op: 'add' | 'replace' | 'remove';
  readonly path: readonly Key[];
  readonly before: unknown;
  readonly after: unknown;
}

/** One write or one batch. Its changes, applied in order, redo it. */
export interface Commit {
  readonly changes: readonly Change[];
  readonly meta: unknown;
}

/** What an exact change says of the write that made it. */
export interface Authorship {
  /**
   * The path that the write was given. It is shorter than the change's own for an edit inside an
   * updater, and longer where the write created parents.
   */
  readonly target: readonly Key[];
  /** The `origin` of the write, or else of the innermost batch around it that has one. */
  readonly origin: unknown;
}

/** A value that was added, replaced or removed. */
export interface ValueChange extends Change, Authorship {
  /** Whether the last key is an index, so that an addition or a removal shifts the later items. */
  readonly inArray: boolean;
  /** On a key that an updater replaced, as by returning a copy with some fields changed. */
  readonly byUpdater?: true;
  /**
   * On a removal from an object: lists the keys that came after it, perhaps with some that had gone
   * before. A call costs the size of the object.
   */
  readonly laterKeys?: () => string[];
}

/**
 * Items of the array at `path` that changed places. All are taken out, and the one that was at
 * `from[n]` ends at `to[n]`. The other items keep their order and fill the gaps. `to` ascends.
 */
export interface MoveChange extends Authorship {
  readonly op: 'move';
  readonly path: readonly Key[];
  readonly from: readonly number[];
  readonly to: readonly number[];
  /** The items that moved, in that order, as they were then. */
  readonly items: readonly unknown[];
}

export type ExactChange = ValueChange | MoveChange;

/** A commit as the list of what was done, inside updaters too. Its changes, in order, redo it. */
export interface ExactCommit {
  readonly changes: readonly ExactChange[];
  readonly meta: unknown;
}

/** Where the state was edited, without the values. For a move, `path` is the array's. */
export interface Touch {
  readonly op: ExactChange['op'];
  readonly path: readonly Key[];
}
