import { invert } from '../changes/narrow';
import { checkStore } from '../store/is-store';
import type { Readable } from '../derive/readable';
import { checkArgument } from '../error';
import { isObject, sameItems } from '../path/container';
import type { Key, Path, PathsIn } from '../path/types';
import type { Change, Commit, Store } from '../store/types';
import { createMoves } from './moves';
import { createScope } from './scope';
import { markShifted } from './shifts';
import { createStatus, type HistoryStatus } from './status';
import { conflict, join, replay, type Step } from './step';

export interface HistoryOptions<S = unknown, M extends readonly Path[] = readonly Path[]> {
  /** How many steps are kept; the oldest go first. Default: 100. */
  limit?: number;
  /** The paths to record, with all that lies below them. Default: the whole state. */
  paths?: PathsIn<S, M>;
  /** Makes one step of writes to one path that follow each other within this many ms. */
  groupWithin?: number;
}

/** The undo steps of one store. Every method works when destructured. */
export interface History {
  /**
   * Takes back the newest step, or gives `false` if there is none. If an unrecorded write has since
   * changed the same values, it changes nothing and throws `HISTORY_CONFLICT`.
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

/**
 * Records each commit of `store` as a step that can be undone. Only what changed is kept. A commit
 * whose `meta` has `history: false` is not recorded.
 *
 * @example
 * const history = createHistory(store, { paths: ['todos'], groupWithin: 500 });
 * store.set('todos.0.done', true);
 * history.undo();
 */
export function createHistory<S, const M extends readonly Path[] = readonly Path[]>(
  store: Store<S>,
  options?: HistoryOptions<S, M>,
): History;
export function createHistory(target: unknown, options: HistoryOptions = {}): History {
  checkStore(target);
  const store = target;
  checkArgument(isObject(options as unknown), 'an object of options', options);
  const { limit = 100, paths = [[]], groupWithin = 0 } = options;
  checkArgument(limit >= 0 && Math.floor(limit) === limit, 'a whole number as the limit', limit);
  checkArgument(typeof groupWithin === 'number' && groupWithin >= 0, 'a time in ms', groupWithin);

  const scope = createScope(store, paths);
  const moves = createMoves(store);
  const [status, setStatus] = createStatus();
  // Steps before `position` can be undone, and the rest redone. Both follow commits, not calls to
  // `undo`, so they stay true to the state whatever becomes of a batch.
  let steps: Step[] = [];
  let position = 0;
  /** The one path that the newest step wrote to, and when, while another write may join it. */
  let group: { path: readonly Key[]; time: number } | undefined;

  /** Whether a commit with these changes belongs to the newest step. */
  function joinsGroup(changes: Change[]): boolean {
    const [last, path, time] = [group, changes[0]!.path, Date.now()];
    group = changes.every((other) => sameItems(other.path, path)) ? { path, time } : undefined;
    if (!last || !group || steps[position - 1]?.shifted) return false;
    return sameItems(last.path, path) && time >= last.time && time - last.time <= groupWithin;
  }

  function record(changes: readonly Change[]): void {
    const parts = changes.map(scope.partsOf);
    let recorded = join([], parts);
    if (!recorded.length) return;

    if (steps.length > position) steps.length = position;
    if (groupWithin && joinsGroup(changes.filter((_, at) => parts[at]!.length)) && position) {
      recorded = join(steps.pop()!.changes, parts);
    }
    if (!recorded.length) group = undefined;
    else if (steps.push({ changes: recorded }) > limit) steps.shift();
    position = steps.length;
  }

  function observe({ changes, meta }: Commit): void {
    const records = !isObject(meta) || meta.history !== false;
    const [moved, others] = moves.claim(changes);
    // A batch that both undoes and makes recorded writes is one new step, like any other batch.
    const isRecorded = (change: Change): boolean => scope.partsOf(change).length > 0;
    if (moved !== undefined && !(records && others.some(isRecorded))) {
      position = moved;
      group = undefined;
    } else if (records) record(changes);
    if (steps.length) {
      const unrecorded = records ? others.filter(scope.mayShift) : others;
      if (unrecorded.length) markShifted(store, steps, unrecorded);
    }
    setStatus(position > 0, position < steps.length);
  }

  function move(forward: boolean): boolean {
    const from = moves.position() ?? position;
    const step = steps[forward ? from : from - 1];
    if (!step) return false;
    if (step.shifted) throw conflict(step.shifted);
    const changes = forward ? step.changes : invert(step.changes);
    moves.run(() => ({ writes: replay(store, changes), position: forward ? from + 1 : from - 1 }), {
      type: forward ? 'history/redo' : 'history/undo',
    });
    return true;
  }

  function clear(): void {
    steps = [];
    position = 0;
    group = undefined;
    moves.clear();
    setStatus(false, false);
  }

  const stopObserving = store.onCommit(observe);
  return {
    undo: () => move(false),
    redo: () => move(true),
    clear,
    stop() {
      stopObserving();
      clear();
    },
    status,
  };
}
