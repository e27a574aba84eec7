/**
 * Finds a moment at which the store can take an update. No batch may be open, since that could undo
 * the update or give it its own meta. And every commit must have reached the document, since the
 * update would shift the indexes that it is written in.
 */
import type { Binding } from '../binding';
import { listenersFailed } from './faults';

export interface Turns {
  /** Calls `act` now if it can, or else as soon as it can. */
  take(act: () => void): void;
  /** To be told of each commit that the store is about to make. */
  expectCommit(): void;
}

const nothing = (): void => {};

export function createTurns({ store, settings }: Binding): Turns {
  let commits = 0;

  function take(act: () => void): void {
    const commitsBefore = commits;
    let answer = 'asking' as 'asking' | 'now' | 'later';
    function onEnd(committed: boolean): void {
      if (!committed || commits !== commitsBefore) take(act);
      // Acting in here would count as writing from a listener, which a store may forbid.
      else if (answer === 'asking') answer = 'now';
      else act();
    }
    try {
      // An empty batch ends once those around it have, and the commits before it have been observed.
      store.batch(nothing, { onEnd });
    } catch (error) {
      settings.report(listenersFailed(error));
    }
    if (answer === 'now') act();
    else answer = 'later';
  }

  return { take, expectCommit: () => void commits++ };
}
