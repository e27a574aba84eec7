import type { Readable } from '../derive/readable';
import type { Path, PathsIn } from '../path/types';
import type { Abortable } from '../signal';

export interface HistoryOptions<
  S = unknown,
  M extends readonly Path[] = readonly Path[],
> extends Abortable {
  /** How many steps are kept; the oldest go first. Default: 100. */
  limit?: number;
  /** The paths to record, with all that lies below them. Default: the whole state. */
  paths?: PathsIn<S, M>;
  /** Makes one step of writes to one path that follow each other within this many ms. */
  groupWithin?: number;
  /** With `'skip'`, a step that no longer fits is dropped for the next. Default: `'throw'`. */
  onConflict?: 'throw' | 'skip';
}

/** What an undo button and a redo button need to know. */
export interface HistoryStatus {
  readonly canUndo: boolean;
  readonly canRedo: boolean;
}

/** The undo steps of one store. Every method works when destructured. */
export interface History {
  /**
   * Takes back the newest step, or gives `false` if there is none. If an unrecorded write has since
   * changed the same values, it changes nothing and throws `HISTORY_CONFLICT`: see `onConflict`.
   */
  undo(): boolean;
  /** Repeats the step last undone, or gives `false` if there is none. It can throw as `undo` can. */
  redo(): boolean;
  /** Forgets every step, and goes on recording. */
  clear(): void;
  /** Forgets every step, and stops recording. */
  stop(): void;
  /** Whether there is anything to undo or redo. */
  readonly status: Readable<HistoryStatus>;
}
