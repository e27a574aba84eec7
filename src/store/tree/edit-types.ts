import type { Container } from '../../path/container';
import type { Key } from '../../path/types';
import type { Visit } from '../listeners/marking-types';
import type { TrieNode } from '../listeners/trie-types';
import type { KeyOrder } from './key-order';
import type { OwnedState } from './ownership';

/** The topmost container that an edit had to copy. Putting it back undoes the edit. */
export interface Copied {
  readonly depth: number;
  readonly original: Container;
}

/** One key or item was added, replaced or removed. */
export interface KeyEdit {
  readonly op: 'add' | 'replace' | 'remove';
  /** The path that was asked for, up to the first key that had to be created. */
  readonly path: readonly Key[];
  readonly before: unknown;
  readonly after: unknown;
  /** The length that the parent had, if it is an array. */
  readonly arrayLength: number | undefined;
  /** The order that the parent's keys had, if it is an object that lost one. */
  readonly keyOrder: KeyOrder | undefined;
  readonly copied: Copied | undefined;
}

/** Adjacent items of an array, from `start` on, give way to others. */
export interface Run {
  readonly start: number;
  readonly before: readonly unknown[];
  readonly after: readonly unknown[];
  /** For each item of `after`, the index that it had in the array, or -1 if it is new. */
  readonly sources: readonly number[];
}

/**
 * Items of the array at `path` were added, removed and moved. Only the layers above the engine make
 * one, so it brings the code that the engine needs for it.
 */
export interface SpliceEdit {
  readonly op: 'splice';
  readonly path: readonly Key[];
  /** In ascending order, each with its `start` in the array as it was. */
  readonly runs: readonly Run[];
  readonly arrayLength: number;
  /** If the array is small: all of its items, before and after. They are not to be handed out. */
  readonly items: readonly [before: unknown[], after: unknown[]] | undefined;
  readonly copied: Copied | undefined;
  /** Takes it back, and gives the edit that did so. */
  revert(tree: OwnedState): SpliceEdit;
  /** Finds the subscriptions that it may concern. */
  mark(root: TrieNode, visit: Visit): void;
}

export type Edit = KeyEdit | SpliceEdit;
