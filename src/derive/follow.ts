import { StoreError } from '../error';
import { withAddOnMethods } from '../store/add-ons/methods';
import type { CoreStore } from '../store/types';
import { createLinks, type Turn } from './links';
import { sameOutcome, type Derived, type Hearing, type Outcome } from './source';

const MAX_ROUNDS = 100;

/** `waiting` is for a batch to end, in a store that the commit which woke it was not in. */
type State = 'idle' | 'updating' | 'waiting' | 'ended';

const endlessWrites = (): StoreError =>
  new StoreError(
    'CYCLE',
    `A listener has changed what its own readable reads ${MAX_ROUNDS} times in a row. ` +
      'Write only when the value has to change.',
  );

/** Calls `listener` now, and with each new outcome of `derived` or after each commit behind it. */
export function follow(
  derived: Derived,
  listener: (outcome: Outcome, meta: unknown) => void,
  hearing: Hearing = 'changes',
): () => void {
  const links = createLinks(derived, hearing, wake);
  let state: State = 'idle';
  let seen: Outcome | undefined;
  let meta: unknown;
  /** An input changed during an update. It waits, so that the listener is never entered twice. */
  let isOutdated = false;
  /** The store whose commit has ended the wait. It is still `observing`, but needs no new wait. */
  let committing: CoreStore | undefined;

  function wake(turn?: Turn): void {
    if (state !== 'waiting') meta = turn?.connection.meta;
    if (state === 'idle') return update(turn, 1);
    if (turn) links.keep(turn);
    if (state === 'updating') isOutdated = true;
  }

  function resume(store: CoreStore, committed: boolean): void {
    if (state !== 'waiting') return;
    state = 'idle';
    // A batch that failed may have been inside another, so only a commit settles the matter.
    committing = committed ? store : undefined;
    try {
      update(undefined, 1);
    } finally {
      committing = undefined;
    }
  }

  /** Puts the update off if it would show half of a batch. The first call cannot be put off. */
  function waitsForBatch(turn: Turn | undefined): boolean {
    if (!seen) return false;
    for (const store of links.otherStores(turn)) {
      // A store from an older copy of the library cannot say.
      const phase = withAddOnMethods(store).phase?.() ?? 'idle';
      if (store === committing || phase === 'idle' || phase === 'notifying') continue;
      state = 'waiting';
      store.batch(() => {}, { onEnd: (committed) => resume(store, committed) });
      return true;
    }
    return false;
  }

  function deliver(turn: Turn | undefined, round: number): void {
    if (waitsForBatch(turn)) {
      if (turn) links.keep(turn);
      return;
    }
    const outcome = derived.refresh();
    if (state === 'ended') return;
    links.renew(turn);
    if (round > MAX_ROUNDS) {
      isOutdated = false;
      throw endlessWrites();
    }
    // Subscribing may have changed a lazy readable, and the refresh may have reached a new store.
    if (isOutdated || waitsForBatch(turn)) return;
    if (hearing === 'changes' && sameOutcome(seen, outcome)) return;
    seen = outcome;
    listener(outcome, meta);
  }

  function update(turn: Turn | undefined, round: number): void {
    state = 'updating';
    isOutdated = false;
    try {
      deliver(turn, round);
    } finally {
      if (state === 'updating') {
        state = 'idle';
        if (isOutdated) update(undefined, round + 1);
      }
    }
  }

  function end(): void {
    state = 'ended';
    links.end();
  }

  try {
    update(undefined, 1);
  } catch (error) {
    // The caller never gets the function that would end it.
    end();
    throw error;
  }
  return end;
}
