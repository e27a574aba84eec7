import { checkFunction } from '../../mistakes';
import { checkSync } from '../check-sync';
import { attempt, run } from '../listeners/rounds';
import { forgetUndone } from '../listeners/subscription';
import type { Edit } from '../tree/edit-types';
import { revert } from '../tree/revert';
import type { BatchOptions, ExactCommit } from '../types';
import { commit, runChecks } from './commit';
import type { Dispatcher } from '../dispatcher';

/** How much the batches around one had gathered when it began. */
interface Start {
  readonly writes: number;
  readonly newcomers: number;
  readonly endings: number;
  readonly origin: unknown;
}

/** Takes back edits, which come oldest first, so that no one need hear of them. */
function undoEdits(dispatcher: Dispatcher, edits: Edit[]): void {
  const { tree, journal } = dispatcher;
  dispatcher.writtenNode = undefined;
  revert(tree, edits.reverse());
  if (journal) for (const edit of edits) journal.reverted(edit);
}

function close(dispatcher: Dispatcher, start: Start): void {
  dispatcher.origin = start.origin;
  dispatcher.openBatches--;
  if (!dispatcher.openBatches && dispatcher.newcomers.length) dispatcher.newcomers.length = 0;
}

/** Undoes a batch that has failed. It throws nothing, since the batch has its own error to throw. */
function rollBack(dispatcher: Dispatcher, start: Start): void {
  const newcomers = dispatcher.newcomers.slice(start.newcomers);
  const endings = dispatcher.endings.splice(start.endings).reverse();
  const writes = dispatcher.writes.splice(start.writes);
  close(dispatcher, start);
  undoEdits(
    dispatcher,
    writes.flatMap((write) => write.edits),
  );
  try {
    run(
      dispatcher,
      () => {
        for (const subscription of newcomers) attempt(dispatcher, forgetUndone, subscription);
        for (const onEnd of endings) attempt(dispatcher, () => onEnd(false), undefined);
      },
      undefined,
    );
  } catch (error) {
    console.error(error);
  }
}

function commitBatch(dispatcher: Dispatcher, exact: ExactCommit | undefined): void {
  const writes = dispatcher.writes.splice(0);
  if (!dispatcher.endings.length) return commit(dispatcher, writes, exact);
  // Taken first, since an observer may open a batch of its own.
  const calls = dispatcher.endings.splice(0).map((onEnd) => () => onEnd(true));
  commit(dispatcher, writes, exact, calls);
}

/** Runs `fn`, and then commits its writes, leaves them to the batch around it, or undoes them. */
export function batch<R>(dispatcher: Dispatcher, fn: () => R, options?: BatchOptions): R {
  checkFunction(fn, 'the batch');
  const { writes, newcomers, endings, origin } = dispatcher;
  const start = {
    writes: writes.length,
    newcomers: newcomers.length,
    endings: endings.length,
    origin,
  };
  if (options?.onEnd !== undefined) {
    checkFunction(options.onEnd, 'the onEnd option');
    endings.push(options.onEnd);
  }
  dispatcher.origin = options?.origin ?? origin;
  const isOutermost = dispatcher.openBatches++ === 0;

  let result: R;
  let exact: ExactCommit | undefined;
  try {
    result = fn();
    checkSync(result, 'A batch');
    const meta = options?.meta;
    if (meta !== undefined && meta !== null) {
      for (let at = start.writes; at < writes.length; at++) writes[at]!.meta = meta;
    }
    if (isOutermost) exact = runChecks(dispatcher);
  } catch (error) {
    rollBack(dispatcher, start);
    throw error;
  }
  close(dispatcher, start);
  if (isOutermost) run(dispatcher, commitBatch, exact);
  return result;
}
