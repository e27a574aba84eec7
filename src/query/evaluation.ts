import { lateGet, type AnyGetter } from '../derive/derivation';
import { unwrap, type Source } from '../derive/source';
import { createDependencies, type Dependency, type Use } from './dependencies';
import { NEVER_READ } from './change-log';
import { createSlotMap, type SlotMap } from './slot-map';
import { catchUp, guarded, type Place, type Stage } from './stage';

/** A query's callback, without its types. */
export type RowFunction = (row: unknown, get: AnyGetter, key: unknown) => unknown;

/** What is known of one row. `Held` is what the user of the evaluation keeps for it. */
export interface Cell<Held> {
  /** Its place in the stage before. */
  place: Place;
  row: unknown;
  /** What the callback gave for it. */
  result: unknown;
  /** `undefined` until it is first settled. */
  held: Held | undefined;
  /** The first of what the callback read for it. */
  uses: Use<Cell<Held>> | undefined;
  /** Something that the callback read for it has changed since. */
  isStale: boolean;
}

/** Takes the changes of an evaluation. Neither function may throw. */
export interface Sink<Held> {
  /** A row has come, or has a new place, result or, with `isEdited`, contents. */
  settle(cell: Cell<Held>, isEdited: boolean): void;
  /** A row has left. It may never have been settled, if the callback threw for it. */
  drop(cell: Cell<Held>): void;
}

export interface Evaluation<Held> extends Pick<Stage, 'refresh' | 'sources'> {
  readonly cells: SlotMap<Cell<Held>>;
}

const NONE: readonly never[] = [];

/**
 * Keeps what `fn` gives for each row of `stage`, and tells `sink` of each change. `fn` runs again
 * only for a row that was edited, or for which something that it read with `get` has changed.
 */
export function evaluate<Held>(stage: Stage, fn: RowFunction, sink: Sink<Held>): Evaluation<Held> {
  const { rowOf, resolve } = stage.scope;
  const cells = createSlotMap<Cell<Held>>(stage.isDense);
  const dependencies = createDependencies<Cell<Held>>();
  /** What `fn` threw, for each row for which it did, and the count of `refreshes` at the time. */
  const failures = new Map<Cell<Held>, { error: unknown; refreshes: number }>();
  const stale: Cell<Held>[] = [];
  let position = NEVER_READ;
  let refreshes = 0;

  let isRunning = false;
  /** What the run in progress has read. One list serves all runs. */
  const reads: Dependency<Cell<Held>>[] = [];
  // Most callbacks read one thing for every row, so this spares them parsing and finding it.
  let lastTarget: unknown;
  let lastFound: Dependency<Cell<Held>> | undefined;

  const get: AnyGetter = (target, fallback) => {
    if (!isRunning) throw lateGet();
    if (!lastFound || target !== lastTarget || Array.isArray(target)) {
      lastFound = dependencies.on(resolve(target));
      lastTarget = target;
    }
    reads.push(lastFound);
    const value = unwrap(lastFound.outcome);
    return value === undefined ? fallback : value;
  };

  function depend(cell: Cell<Held>, next: readonly Dependency<Cell<Held>>[]): void {
    cell.uses = dependencies.replace(cell, cell.uses, next);
    if (lastFound?.uses.length === 0) lastFound = undefined;
  }

  /** Runs `fn` for a row, and settles the row unless that throws. */
  function run(cell: Cell<Held>, isEdited: boolean): void {
    isRunning = true;
    try {
      cell.result = fn(cell.row, get, cell.place.key);
    } catch (error) {
      // Failing again on the same inputs is not a change, so the first error stays.
      failures.set(cell, { error: cell.isStale ? error : failures.get(cell)!.error, refreshes });
      return;
    } finally {
      isRunning = false;
      cell.isStale = false;
      depend(cell, reads);
      while (reads.length > 0) reads.pop();
    }
    // The sink has not heard of any edits that were made while the row was failing.
    const hadFailed = failures.size > 0 && failures.delete(cell);
    sink.settle(cell, isEdited || hadFailed);
  }

  function remove(cell: Cell<Held>): void {
    cells.delete(cell.place.slot);
    failures.delete(cell);
    cell.isStale = false;
    depend(cell, NONE);
    sink.drop(cell);
  }

  function visit(slot: number, place: Place | undefined): void {
    let cell = cells.get(slot);
    // The row has left, and another may have its slot by now.
    if (cell && cell.place.key !== place?.key) {
      remove(cell);
      cell = undefined;
    }
    if (!place) return;
    const row = rowOf(place);
    if (!cell) {
      cell = { place, row, result: undefined, held: undefined, uses: undefined, isStale: true };
      cells.set(slot, cell);
    }
    const isEdited = !Object.is(cell.row, row);
    const hasMoved = cell.place !== place;
    cell.row = row;
    cell.place = place;
    if (isEdited) cell.isStale = true;
    if (cell.isStale) run(cell, isEdited);
    else if (hasMoved && !failures.has(cell)) sink.settle(cell, false);
  }

  function markStale(cell: Cell<Held>): void {
    if (!cell.isStale) stale.push(cell);
    cell.isStale = true;
  }

  /** Tries the rows that failed in earlier refreshes again, and throws at the first that still does. */
  function retry(): void {
    for (const [cell, failure] of failures) {
      if (failure.refreshes !== refreshes) run(cell, false);
      if (failures.has(cell)) throw failure.error;
    }
  }

  function refresh(): void {
    stage.refresh();
    refreshes++;
    dependencies.refresh(markStale);
    catchUp(stage, position, cells, visit);
    position = stage.log.end;
    if (stale.length > 0) {
      for (const cell of stale.splice(0)) if (cell.isStale) run(cell, false);
    }
    if (failures.size > 0) retry();
  }

  let before: readonly Source[] | undefined;
  let own: readonly Source[] | undefined;
  let all: readonly Source[] = NONE;

  function sources(): readonly Source[] {
    if (before !== stage.sources() || own !== dependencies.sources()) {
      before = stage.sources();
      own = dependencies.sources();
      all = [...before, ...own];
    }
    return all;
  }

  return { cells, refresh: guarded(refresh), sources };
}
