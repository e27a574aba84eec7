/** Brings the store in step with the document. */
import { isEmpty } from '../address-tree';
import type { Binding } from '../binding';
import { noteChange } from '../gaps';
import type { Transaction } from '../layout/yjs';
import { createChangeReader } from './changes';
import { commitChanges } from './commit';
import { unreadableDefaults } from './faults';
import type { Turns } from './turns';

export interface Receiver {
  /** Notes what someone else's transaction has changed, and catches up. */
  hear(transaction: Transaction): void;
  /** Takes what has been noted, now or at the next turn. */
  catchUp(): void;
  /** Takes in the defaults that have been published. */
  readDefaults(): void;
  stop(): void;
}

export function createReceiver(binding: Binding, turns: Turns): Receiver {
  const { defaults, gaps, settings } = binding;
  const readChanges = createChangeReader(binding);
  let state: 'idle' | 'waiting' | 'stopped' = 'idle';
  let hasNewDefaults = false;

  function readDefaults(): void {
    hasNewDefaults = false;
    const differ = defaults.refresh((cause) => settings.report(unreadableDefaults(cause)));
    if (differ) noteChange(gaps, []);
  }

  function receive(): void {
    if (state === 'stopped') return;
    state = 'idle';
    if (hasNewDefaults) readDefaults();
    if (!isEmpty(gaps.changed) && !commitChanges(binding)) Promise.resolve().then(catchUp);
  }

  function catchUp(): void {
    if (state !== 'idle' || (!hasNewDefaults && isEmpty(gaps.changed))) return;
    state = 'waiting';
    turns.take(receive);
  }

  return {
    hear(transaction) {
      if (readChanges(transaction)) hasNewDefaults = true;
      catchUp();
    },
    catchUp,
    readDefaults,
    stop: () => void (state = 'stopped'),
  };
}
