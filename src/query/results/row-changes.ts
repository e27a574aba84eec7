import { unwrap } from '../../derive/source';
import { StoreError } from '../../error';
import { NEVER_READ } from '../key-log';
import { catchUp, type Stage } from '../stage';
import { createView, type Result } from './result';

export type RowListener = (key: unknown, row: unknown, previous: unknown, meta: unknown) => void;

/** A result that changes whenever a row of `stage` may have. */
const progressOf = (stage: Stage): Result => ({
  sources: stage.sources,
  value() {
    stage.refresh();
    return stage.log.end;
  },
});

/** Calls `listener` for each row that enters `stage`, changes in it or leaves it, from now on. */
export function onRowChange(stage: Stage, listener: RowListener): () => void {
  const seen = new Map<unknown, unknown>();
  let position = NEVER_READ;
  let isStopped = false;

  /** Brings `seen` up to date, and calls `note` for each row that differed. */
  function compare(note: (key: unknown, row: unknown, previous: unknown) => void): void {
    catchUp(stage, position, seen, (key, place) => {
      const previous = seen.get(key);
      if (!place) {
        if (seen.delete(key)) note(key, undefined, previous);
        return;
      }
      const row = stage.scope.rowOf(key);
      if (Object.is(row, previous) && seen.has(key)) return;
      seen.set(key, row);
      note(key, row, previous);
    });
    position = stage.log.end;
  }

  function report(meta: unknown): void {
    // All are found before the first call, since the listener may write or read.
    const changes: [key: unknown, row: unknown, previous: unknown][] = [];
    compare((...change) => changes.push(change));
    const errors: unknown[] = [];
    for (const [key, row, previous] of changes) {
      if (isStopped) break;
      try {
        listener(key, row, previous, meta);
      } catch (error) {
        errors.push(error);
      }
    }
    if (errors.length === 1) throw errors[0];
    if (errors.length > 1) {
      const message = `The listener of onChange threw for ${errors.length} rows. See "errors".`;
      throw new StoreError('LISTENERS_FAILED', message, { errors });
    }
  }

  const progress = progressOf(stage);
  const stop = createView(progress, () => progress).follow((outcome, meta) => {
    unwrap(outcome);
    if (position === NEVER_READ) compare(() => {});
    else report(meta);
  });
  return () => {
    isStopped = true;
    stop();
  };
}
