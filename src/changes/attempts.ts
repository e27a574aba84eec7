import type { AnyStore, BatchOptions } from '../store/types';

export interface Attempts extends BatchOptions {
  /** Makes all the writes. It is called once for each attempt. */
  write(): void;
  /** Is told why an attempt was undone. It leaves more out of the next, or throws to give up. */
  leaveOut(error: unknown, attempt: number): void;
}

/**
 * Makes one commit of data that has arrived, trying again for as long as the store refuses it.
 * `onEnd` is called once, for the attempt that stands. Throws what `leaveOut` does, and what a
 * listener does once the commit stands.
 */
export function commitInAttempts(store: AnyStore, attempts: Attempts): void {
  const { write, leaveOut, meta, origin, onEnd } = attempts;
  let stage = 'trying' as 'trying' | 'waiting' | 'committed';

  function end(committed: boolean): void {
    if (committed) stage = 'committed';
    // Inside someone else's batch, the end comes after this has returned.
    if (stage !== 'trying') onEnd?.(committed);
  }

  for (let attempt = 1; ; attempt++) {
    try {
      store.batch(write, { meta, origin, onEnd: end });
      stage = 'waiting';
      return;
    } catch (error) {
      if (stage === 'committed') throw error;
      leaveOut(error, attempt);
    }
  }
}
