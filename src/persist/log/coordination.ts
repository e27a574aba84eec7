import type { Task } from '../tasks';
import type { SaveRecord } from './format/record';

/** A save that is ready to be stored. */
export interface Encoded {
  readonly record: SaveRecord;
  readonly text: string;
}

/** Why a writer cannot wait: it is stopping, or its page is being left. */
export type Haste = 'stopping' | 'leaving' | undefined;

/**
 * How writers keep out of each other's way: by the storage's transactions (`locks.ts`) or, where
 * it has none, by timed leases (`leases/`).
 */
export interface Coordination {
  /** Has the others know of this writer, which comes before any write. It catches up if need be. */
  join(): Task;
  /** Whether this writer may write pages now. With `isOverdue`, it does not wait for its turn. */
  lockPages(isOverdue: boolean): Task<boolean>;
  /** Comes before a migration's page is written. */
  beforeUpgrade?(): Task;
  /** Comes before records are deleted, and gives the age in ms that they have to have. */
  beforeDeleting(isFull: boolean): Task<number>;
  /** Whether pages keep traces. */
  keepsTraces(): boolean;
  /** Only for a storage in which that saves room. */
  readonly inPlace?: InPlace;
  /** Says that this writer has done, so that the next one need not wait for it. */
  leave(hasUnsaved: boolean): Task;
}

/** Saving straight into a page, which may mean waiting for other writers. */
export interface InPlace {
  /** Stores a save in its page if that is `needed` or is better, and may be done. Tells if it did. */
  save(encoded: Encoded, isNeeded: boolean, haste: Haste): Task<boolean>;
  /** How long this writer has been told to wait since `endWait`, in ms. */
  wait(): number;
  endWait(): void;
  /** Runs a save once more, keeping nothing for the sake of others, if it knows of none. */
  lastResort<T>(save: () => Task<T>, haste: Haste): Task<T | undefined>;
}
