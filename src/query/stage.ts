import { oncePerPass } from '../derive/pass';
import { unwrap, type Outcome, type Source } from '../derive/source';
import type { ChangeLog } from './change-log';
import type { SlotMap } from './slot-map';

/**
 * Where a row stands in a stage's order. A place never changes: a row that moves gets a new one.
 * So a reader can still find a row in its own sorted list by the place that it last saw.
 */
export interface Place {
  /** The row's key. */
  readonly key: unknown;
  /** A small number that stands for the row in every stage. A later row may be given it again. */
  readonly slot: number;
  /** What it is sorted by. */
  readonly by: unknown;
  /** Its place in the order that decides a tie. */
  readonly tie: Place | undefined;
}

/** What every stage of one query shares. */
export interface Scope {
  /** The row that is at this place, as of the last refresh. */
  rowOf(place: Place): unknown;
  /** The source that the argument of a callback's `get` names. */
  resolve(target: unknown): Source;
}

/**
 * One step of a query: some rows, and their order. Nothing is pushed to it. When it is refreshed,
 * it refreshes the stage before it, and catches up with that one's log.
 */
export interface Stage {
  readonly scope: Scope;
  readonly log: ChangeLog;
  /** Whether it may hold much of the table. A window or a group is one of many, and is not. */
  readonly isDense: boolean;
  /** Brings it up to date, or throws what a callback threw. The rest is as of the last refresh. */
  refresh(): void;
  /** What has to be followed to hear of its next change. It is the same list until it differs. */
  sources(): readonly Source[];
  size(): number;
  /** The place of a row, or `undefined` if the row is not in this stage. */
  placeOf(slot: number): Place | undefined;
  /** Visits each row's place, in no particular order. */
  forEach(visit: (place: Place) => void): void;
  /** The stage's order, in which no two rows tie. */
  compare(a: Place, b: Place): number;
}

/**
 * Calls `visit` for each row of `stage` that may have changed since `position` in its log, with no
 * place for one that has left. `known` has the slots of the rows that the reader holds.
 */
export function catchUp(
  stage: Stage,
  position: number,
  known: Pick<SlotMap<unknown>, 'forEach'>,
  visit: (slot: number, place: Place | undefined) => void,
): void {
  const { log } = stage;
  if (log.reaches(position)) {
    for (let at = position; at < log.end; at++) {
      const slot = log.at(at);
      visit(slot, stage.placeOf(slot));
    }
    return;
  }
  known.forEach((_, slot) => {
    if (!stage.placeOf(slot)) visit(slot, undefined);
  });
  stage.forEach((place) => visit(place.slot, place));
}

const DONE: Outcome = { value: undefined };

/** Wraps a refresh that runs the user's code, so that it runs once in a read, and never in itself. */
export function guarded(refresh: () => void): () => void {
  const attempt = oncePerPass(() => {
    try {
      refresh();
      return DONE;
    } catch (error) {
      return { value: error, failed: true };
    }
  });
  return () => void unwrap(attempt());
}
