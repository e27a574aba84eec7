import type { Update } from './drafts/update';
import type { Rounds } from './listeners/rounds';
import type { Subscription } from './listeners/subscription';
import type { TrieNode } from './listeners/trie';
import type { Edit } from './tree/edits';
import type { StateTree } from './tree/state-tree';
import type { BatchOptions, Change, Commit, ExactCommit, Authorship, StoreOptions } from './types';
import type { Journal } from './commits/journal';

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

export type Observer =
  | { readonly exact: false; readonly hear: (commit: Commit) => void }
  | { readonly exact: true; readonly hear: (commit: ExactCommit) => void };

/** All that a store consists of. The functions of `commits` and `listeners` take it first. */
export interface Dispatcher extends Rounds {
  readonly trie: TrieNode;
  readonly observers: Set<Observer>;
  /** From `beforeCommit`. Each is wrapped, so that one function can be added and stopped twice. */
  readonly checks: Set<{ readonly check: (commit: ExactCommit) => void }>;
  isChecking: boolean;
  /** Made at the first call of `track`. */
  journal: Journal | undefined;
  /** The updaters that are running. */
  readonly updating: Update[];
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
