/**
 * Finds a moment at which the store can take an update. No batch may be open, since that could undo
 * the update or give it its own meta. And every commit must have reached the document, since the
 * update would shift the indexes that it is written in.
 */
import type { Binding } from '../binding';

export interface Turns {
  /** Calls `act` now if it can, or else as soon as it can. */
  take(act: () => void): void;
  /** To be told of each commit that the store is about to make. */
  expectCommit(): void;
}

export function createTurns({ store }: Binding): Turns {
  let commits = 0;

  function take(act: () => void): void {
    const phase = store.phase();
    if (phase === 'idle' || phase === 'notifying') return act();
    const commitsBefore = commits;
    // An empty batch ends once those around it have, and the commits before it have been observed.
    store.batch(() => {}, {
      onEnd: (committed) => (committed && commits === commitsBefore ? act() : take(act)),
    });
  }

  return { take, expectCommit: () => void commits++ };
}
