import type { Subscription, TrieNode } from './trie-types';

/** The part of the rounds that marking fills in. */
export interface Marks {
  /** The subscriptions whose turn comes in the next round. */
  due: Subscription[];
  /** The id of the newest visit to the trie. */
  lastVisit: number;
  /**
   * Where the newest edit put a value, and that value, which spares its listeners a read. Any later
   * edit or rollback clears the node.
   */
  writtenNode: TrieNode | undefined;
  writtenValue: unknown;
}

/** One pass over the trie, for one write or several like ones. */
export interface Visit {
  readonly rounds: Marks;
  readonly id: number;
  /**
   * `due` wakes the subscriptions that it finds, and `forced` also has them called whatever their
   * value. `stale`, for a silent write, leaves them to the next write that passes.
   */
  readonly effect: 'due' | 'forced' | 'stale';
  readonly meta: unknown;
}
