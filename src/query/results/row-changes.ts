import { unwrap } from '../../derive/source';
import { asOneError } from '../../error';
import { NEVER_READ } from '../change-log';
import { createSlotMap } from '../slot-map';
import { catchUp, type Stage } from '../stage';
import { createView, type Result } from './result';

export type RowListener = (key: unknown, row: unknown, previous: unknown, meta: unknown) => void;

/** A row as the listener last heard of it. */
interface Sighting {
  readonly key: unknown;
  readonly row: unknown;
}

interface RowChange {
  readonly before?: Sighting;
  readonly after?: Sighting;
}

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
  const seen = createSlotMap<Sighting>(stage.isDense);
  let position = NEVER_READ;
  let isStopped = false;

  /** Brings `seen` up to date, and calls `note` for each row that it gains or loses. */
  function look(note: (side: keyof RowChange, sighting: Sighting) => void): void {
    catchUp(stage, position, seen, (slot, place) => {
      const before = seen.get(slot);
      const after = place && { key: place.key, row: stage.scope.rowOf(place) };
      if (before?.key === after?.key && Object.is(before?.row, after?.row)) return;
      if (before) note('before', before);
      if (after) {
        note('after', after);
        seen.set(slot, after);
      } else seen.delete(slot);
    });
    position = stage.log.end;
  }

  function report(meta: unknown): void {
    // All are found before the first call, since the listener may write or read. They are paired
    // by key, since a row that was removed and put back may have another slot.
    const changes = new Map<unknown, RowChange>();
    look((side, sighting) =>
      changes.set(sighting.key, { ...changes.get(sighting.key), [side]: sighting }),
    );
    const errors: unknown[] = [];
    for (const [key, { before, after }] of changes) {
      if (isStopped) break;
      if (before && after && Object.is(before.row, after.row)) continue;
      try {
        listener(key, after?.row, before?.row, meta);
      } catch (error) {
        errors.push(error);
      }
    }
    if (errors.length) {
      const message = `The listener of onChange threw for ${errors.length} rows. See "errors".`;
      throw asOneError(errors, message);
    }
  }

  const progress = progressOf(stage);
  const stop = createView(progress, () => progress).follow((outcome, meta) => {
    unwrap(outcome);
    if (position === NEVER_READ) look(() => {});
    else report(meta);
  });
  return () => {
    isStopped = true;
    stop();
  };
}
