import { StoreError } from '../error';
import type { Outcome } from './source';

/**
 * A pass is the outermost read in progress. No state changes during it, so a source is checked once
 * however many routes lead to it. All stores share the count, since a computed may read any of them.
 */
let pass = 0;
let isReading = false;

const cycleError = (): StoreError =>
  new StoreError(
    'CYCLE',
    'A computed or a query reads itself, directly or through others. Read the paths behind it instead.',
  );

/** Wraps `refresh` so that it runs once in a pass, and fails with `CYCLE` if it leads to itself. */
export function oncePerPass(refresh: () => Outcome): () => Outcome {
  let outcome: Outcome;
  let checkedIn = -1;
  let isRunning = false;
  // Kept, so that meeting the same cycle again is not a change.
  let cycle: Outcome | undefined;

  return () => {
    if (isRunning) return (cycle ??= { value: cycleError(), failed: true });
    const wasReading = isReading;
    if (!wasReading) pass++;
    if (checkedIn === pass) return outcome;
    isReading = isRunning = true;
    try {
      outcome = refresh();
      checkedIn = pass;
      return outcome;
    } finally {
      isRunning = false;
      isReading = wasReading;
    }
  };
}
