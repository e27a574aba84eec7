import type { Edit } from '../changes/edit';
import { createStatus } from '../derive/status';
import { checkArgument, type StoreError } from '../error';
import { isObject } from '../path/container';
import type { Path } from '../path/types';
import { hasAborted, stopOnAbort } from '../signal';
import { storeForAddOn } from '../store/add-ons/methods';
import type { ExactCommit, EitherStore } from '../store/types';
import { disturbs, follow } from './follow';
import { continues, stampOf, type Stamp } from './group';
import { createMoves } from './moves';
import { createRecorder } from './recorder';
import { createScope, type Part } from './scope';
import { take, type Step } from './step';
import type { History, HistoryOptions, HistoryStatus } from './types';

/**
 * Records each commit of `store` as a step that can be undone. Only what changed is kept. A commit
 * whose `meta` has `history: false` is not recorded, and steps follow their items past it.
 *
 * @example
 * const history = createHistory(store, { paths: ['todos'], groupWithin: 500 });
 * store.set('todos.0.done', true);
 * history.undo();
 */
export function createHistory<S, const M extends readonly Path[] = readonly Path[]>(
  store: EitherStore<S>,
  options?: HistoryOptions<S, M>,
): History;
export function createHistory(target: unknown, options: HistoryOptions = {}): History {
  const store = storeForAddOn(target);
  checkArgument(isObject(options as unknown), 'an object of options', options);
  const { limit = 100, paths = [[]], groupWithin = 0, onConflict = 'throw' } = options;
  checkArgument(limit >= 0 && Math.floor(limit) === limit, 'a whole number as the limit', limit);
  checkArgument(typeof groupWithin === 'number' && groupWithin >= 0, 'a time in ms', groupWithin);
  const skips = onConflict === 'skip';
  checkArgument(skips || onConflict === 'throw', "'throw' or 'skip' as onConflict", onConflict);

  // Refuses a bad signal before anything is attached.
  hasAborted(options.signal);
  const scope = createScope(paths);
  const moves = createMoves(store, scope);
  const [status, setStatus] = createStatus<HistoryStatus>({ canUndo: false, canRedo: false });
  // Two stacks, each with its next step last.
  const undos: Step[] = [];
  const redos: Step[] = [];
  /** The step that was recorded last, which the next commit may join, and its recorder. */
  let newest: { step: Step; stamp: Stamp; add?: (edit: Edit) => void } | undefined;

  const report = (): void => setStatus({ canUndo: undos.length > 0, canRedo: redos.length > 0 });

  function passOver(edits: Edit[]): void {
    if (!edits.some(disturbs)) return;
    follow(undos, edits);
    follow(redos, edits);
    if (newest) newest.add = undefined;
  }

  function record(parts: Part[], stamp: Stamp): void {
    const last = newest;
    const isOpen = !!last && last.step === undos[undos.length - 1] && !last.step.lost;
    const joins = isOpen && continues(last.stamp, stamp, groupWithin);
    newest = joins ? { ...last, stamp } : { step: { edits: new Set() }, stamp };
    const { step } = newest;
    if (!joins) undos.push(step);
    for (const { edits, isRecorded } of parts) {
      if (isRecorded) edits.forEach((newest.add ??= createRecorder(step)));
      else passOver(edits);
    }
    if (step.edits.size) {
      redos.length = 0;
      if (undos.length > limit) undos.shift();
    } else {
      undos.pop();
      newest = joins || !last ? undefined : { step: last.step, stamp: last.stamp };
    }
  }

  function observe(commit: ExactCommit): void {
    const { changes, meta } = commit;
    const records = !isObject(meta) || meta.history !== false;
    const others = moves.hear(commit);
    const parts = records ? scope.split(others) : [];
    if (parts.some(({ isRecorded }) => isRecorded)) {
      // A batch that both undoes and makes recorded writes is one new step, like any other batch.
      moves.cancel();
      const stamp = stampOf(changes.filter(scope.overlaps), meta);
      record(others.length < changes.length ? scope.split(changes) : parts, stamp);
    } else if (undos.length || redos.length) passOver(moves.settle(changes));
    report();
  }

  /** Takes the step on top of `from`, or gives `false` if it does not fit and may be skipped. */
  function tryStep(from: Step[], to: Step[], type: string): boolean {
    const step = from[from.length - 1]!;
    const restore = (): void => {
      to.pop();
      from.push(step);
    };
    const move = { step, restore };
    let isTaken = false;
    const onEnd = (committed: boolean): void => {
      moves.end(move, committed);
      if (committed) report();
    };
    try {
      const make = (): void => {
        to.push(take(store, step));
        from.pop();
        moves.start(move);
        isTaken = true;
      };
      store.batch(make, { meta: { type }, origin: move, onEnd });
    } catch (error) {
      if (isTaken || !skips || (error as StoreError).code !== 'HISTORY_CONFLICT') throw error;
    }
    return isTaken;
  }

  function takeNext(from: Step[], to: Step[], type: string): boolean {
    if (!from.length) return false;
    while (from.length) {
      if (tryStep(from, to, type)) return true;
      moves.drop(from);
    }
    store.batch(() => {}, { onEnd: report });
    return false;
  }

  function clear(): void {
    moves.cancel();
    undos.length = redos.length = 0;
    newest = undefined;
    report();
  }

  const stopChecking = store.beforeCommit(moves.check);
  const stopObserving = store.onCommit(observe, { exact: true });
  return {
    undo: () => takeNext(undos, redos, 'history/undo'),
    redo: () => takeNext(redos, undos, 'history/redo'),
    clear,
    stop: stopOnAbort(options.signal, () => {
      stopChecking();
      stopObserving();
      clear();
    }),
    status,
  };
}
