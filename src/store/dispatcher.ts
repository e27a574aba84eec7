import type { Key } from '../path/types';
import type { Rounds } from './listeners/rounds';
import type { Subscription, TrieNode } from './listeners/trie-types';
import type { Edit } from './tree/edit-types';
import type { StateTree } from './tree/state-tree';
import type { BatchOptions, Change, Commit, ExactCommit, Authorship, StoreOptions } from './types';

/** One call of `set`, `insert`, `unset` or `dispatch`, and what it did. */
export interface Write extends Authorship {
  /** None if it changed nothing. Only an updater makes several. */
  readonly edits: readonly Edit[];
  /** Whether it is a `dispatch`, whose edits may lie anywhere below its target. */
  isUpdate: boolean;
  /** What an updater did as one change, if an observer wants it so. */
  whole: Change | undefined;
  /** A batch overrides this with its own. */
  meta: unknown;
  readonly silent: boolean;
  readonly force: boolean;
}

/** A commit as the engine has it. Each description is made once, by the first that asks for it. */
export interface CommitRecord {
  readonly writes: readonly Write[];
  exact: ExactCommit | undefined;
  whole: Commit | undefined;
}

export interface Observer<Description = unknown> {
  /** Is called as the commit is made, and `hear` with its result when the observer's turn comes. */
  describe(record: CommitRecord): Description;
  hear(description: Description): void;
  /** Which description it asks for, if any. An updater has to keep what that needs. */
  readonly wants?: 'exact' | 'whole';
}

/** Hears of each edit as it is made or taken back, committed or not. */
export interface EditLog {
  made(edit: Edit): void;
  reverted(edit: Edit): void;
}

/**
 * All that a store consists of. The functions of `commits` and `listeners` take it first. The core
 * leaves the observers, checks, journal and updaters empty, for the layers above it to fill.
 */
export interface Dispatcher extends Rounds {
  readonly trie: TrieNode;
  readonly observers: Set<Observer>;
  readonly checks: Set<(record: CommitRecord) => void>;
  isChecking: boolean;
  /** Made at the first call of `track`. */
  journal: EditLog | undefined;
  /** The updaters that are running. Each is told of a write before it is made. */
  readonly updating: { shieldFrom(keys: readonly Key[]): void }[];
  /** The id of the newest subscription, and of the newest that `unsubscribeAll` has ended. */
  lastId: number;
  lastEndedId: number;

  // What the open batches have gathered, oldest first. A batch that fails cuts each list back.
  readonly writes: Write[];
  readonly newcomers: Subscription[];
  readonly endings: NonNullable<BatchOptions['onEnd']>[];
  /** That of the innermost open batch that has one. */
  origin: unknown;
}

export function hasObserver({ observers }: Dispatcher, wants: Observer['wants']): boolean {
  if (!observers.size) return false;
  for (const observer of observers) if (observer.wants === wants) return true;
  return false;
}

export const createDispatcher = (
  tree: StateTree,
  trie: TrieNode,
  { onError, allowConcurrent }: StoreOptions,
): Dispatcher => ({
  tree,
  onError,
  allowsConcurrent: allowConcurrent !== false,
  openBatches: 0,
  isRunning: false,
  round: 0,
  due: [],
  backlog: undefined,
  cycle: undefined,
  thrown: [],
  lastVisit: 0,
  writtenNode: undefined,
  writtenValue: undefined,

  trie,
  observers: new Set(),
  checks: new Set(),
  isChecking: false,
  journal: undefined,
  updating: [],
  lastId: 0,
  lastEndedId: 0,
  writes: [],
  newcomers: [],
  endings: [],
  origin: undefined,
});
