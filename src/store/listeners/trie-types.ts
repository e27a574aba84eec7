// What the trie is made of. A node and its listings point at each other, so their types are together.

import type { Key } from '../../path/types';
import type { Table } from '../table';
import type { SubscribeOptions } from '../types';

/** One path that is listened to, or that lies on the way to one. */
export interface TrieNode {
  readonly parent: TrieNode | undefined;
  readonly key: Key;
  /** Most nodes have one child. Keeping that out of the table spares them a table. */
  firstChild: TrieNode | undefined;
  otherChildren: Table<TrieNode> | undefined;
  /** The listings on this path, as a linked list, newest first. */
  newest: Listing | undefined;
  /** How many listings are at or below this node. At 0 it is pruned. */
  count: number;
  /** A value at or below this node has changed, by a silent write, without its listings hearing. */
  isStale: boolean;
  /** The id of the last visit to go through its listings. */
  lastVisit: number;
  directory: Directory | undefined;
}

/** The subscriptions on one path; see directory.ts. */
export interface Directory {
  /** How many listings each subscription has here. One that follows several paths may repeat one. */
  readonly counts: Map<Subscription, number>;
  /** The subscriptions that have each listener, and each name. */
  readonly byHandle: Map<unknown, Set<Subscription>>;
}

export type AnyListener = (value: unknown, previous: unknown, meta: unknown) => void;

/** What the trie keeps of each of its listings. */
interface Link {
  readonly keys: readonly Key[];
  /** Set while it is in the trie. */
  node: TrieNode | undefined;
  newer: Listing | undefined;
  older: Listing | undefined;
}

/** A listener, and the value that it last saw. One that follows a single path is its own listing. */
export interface Subscription extends Link {
  readonly owner: undefined;
  /** Rises with each subscription, so that it gives their age. */
  readonly id: number;
  readonly options: Readonly<SubscribeOptions<unknown>>;
  /** `undefined` once it has ended. */
  listener: AnyListener | undefined;
  seen: unknown;
  /** When `forced`, its turn is coming, and the listener is called even if its value is the same. */
  turn: 'none' | 'due' | 'forced';
  /** That of the last write to make it due. */
  meta: unknown;
  end: () => void;
  timer?: ReturnType<typeof setTimeout>;
  /** Set if it follows several paths. */
  group?: Group;
}

/** The paths of a `watch` or a `connect`. */
export interface Group {
  readonly standIns: StandIn[];
  /** How many of them count. The rest are a receiver's from its last run, which it may ask for again. */
  size: number;
  /** Reads them all. It gives the same object until one has changed. */
  gather(): unknown;
}

/** The listing for one of a group's paths. */
export interface StandIn extends Link {
  readonly owner: Subscription;
  readonly position: number;
  /** If not, it came from `follow`, and every write that may concern it counts as a change. */
  readonly isRead: boolean;
  seen: unknown;
}

export type Listing = Subscription | StandIn;
