/**
 * Decides when the store takes what the document has changed. That is at once, unless a batch is
 * open, which could undo it or give it its own meta, or a commit has yet to reach the document,
 * whose indexes it would shift.
 */
import { isEmpty } from '../address-tree';
import type { Binding } from '../binding';
import { noteChange } from '../gaps';
import type { Transaction } from '../layout/yjs';
import { createChangeReader } from './changes';
import { commitChanges } from './commit';
import { listenersFailed, unreadableDefaults } from './faults';

export interface Receiver {
  /** Notes what someone else's transaction has changed, and catches up. */
  hear(transaction: Transaction): void;
  /** Brings the store in step with the document, now or as soon as it can be. */
  catchUp(): void;
  /** To be told of each commit that the store is about to make. */
  expectCommit(): void;
  /** Takes in the defaults that have been published. */
  readDefaults(): void;
  stop(): void;
}

const nothing = (): void => {};

export function createReceiver(binding: Binding): Receiver {
  const { store, defaults, gaps, settings } = binding;
  const readChanges = createChangeReader(binding);
  let state: 'idle' | 'waiting' | 'stopped' = 'idle';
  let hasNewDefaults = false;
  let commits = 0;

  function readDefaults(): void {
    hasNewDefaults = false;
    const differ = defaults.refresh((cause) => settings.report(unreadableDefaults(cause)));
    if (differ) noteChange(gaps, []);
  }

  function take(): void {
    if (hasNewDefaults) readDefaults();
    if (!isEmpty(gaps.changed) && !commitChanges(binding)) Promise.resolve().then(catchUp);
  }

  function catchUp(): void {
    if (state !== 'idle' || (!hasNewDefaults && isEmpty(gaps.changed))) return;
    state = 'waiting';
    const commitsBefore = commits;
    // An empty batch ends once those around it have, and the commits before it have been observed.
    function onEnd(committed: boolean): void {
      if (state === 'stopped') return;
      state = 'idle';
      if (committed && commits === commitsBefore) take();
      else catchUp();
    }
    try {
      store.batch(nothing, { onEnd });
    } catch (error) {
      settings.report(listenersFailed(error));
    }
  }

  return {
    hear(transaction) {
      if (readChanges(transaction)) hasNewDefaults = true;
      catchUp();
    },
    catchUp,
    expectCommit: () => void commits++,
    readDefaults,
    stop: () => void (state = 'stopped'),
  };
}
