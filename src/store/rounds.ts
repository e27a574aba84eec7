import { refusal, StoreError } from '../error';
import type { Key } from '../path/types';
import { byTurn, CHECK, deliver, FORCE, type Subscription } from './subscription';
import type { StoreOptions } from './types';

const MAX_ROUNDS = 100;
/** Observers that each write on every commit would double the backlog for a hundred rounds. */
const MAX_BACKLOG = 1e5;

export interface Rounds {
  /** Refuses a write to `keys` if none may start now. */
  admit(keys: Key[]): void;
  /** Makes a subscription due in the next round. */
  enqueue(subscription: Subscription, meta?: unknown, force?: boolean): void;
  /** Makes these calls before any listener's, in order, and never one inside another. */
  announce(calls: (() => void)[]): void;
  /** Runs `task`, then every round that follows from it, and throws what was thrown in them. */
  run<A>(task: (argument: A) => void, argument: A): void;
}

/** Calls the user's listeners and observers: in order, one at a time, whatever they throw. */
export function createRounds(
  inBatch: () => unknown,
  { onError, allowConcurrent = true }: StoreOptions,
): Rounds {
  let queue: Subscription[] = [];
  let backlog: (() => void)[] | undefined;
  /** 0 unless a listener or observer is on the stack. */
  let round = 0;
  let cycle: StoreError | undefined;
  let errors: unknown[] | undefined;

  // A cycle is stopped by refusing its next write, so every write that was made is also heard.
  function admit(keys: Key[]): void {
    if (round && !allowConcurrent) {
      const expected = 'no write from a listener';
      throw refusal('CONCURRENT_WRITE', expected, 1, 'Write later, or set allowConcurrent', keys);
    }
    if (round >= MAX_ROUNDS || (backlog && backlog.length > MAX_BACKLOG)) {
      const expected = `listeners to stop writing within ${MAX_ROUNDS} rounds`;
      throw (cycle ??= refusal('CYCLE', expected, round, 'Write only on a real change', keys));
    }
  }

  function attempt<A>(
    task: (argument: A) => void,
    argument: A,
    handler: typeof onError | null = onError,
  ): void {
    try {
      task(argument);
    } catch (error) {
      if (handler) attempt(handler, error, null);
      // Every listener in a cycle fails with the one error.
      else if (!cycle || error !== cycle || !errors?.includes(error)) (errors ??= []).push(error);
    }
  }

  function enqueue(subscription: Subscription, meta?: unknown, force?: boolean): void {
    if (!subscription.due) queue.push(subscription);
    if (subscription.due !== FORCE) subscription.due = force ? FORCE : CHECK;
    subscription.meta = meta;
  }

  function announce(calls: (() => void)[]): void {
    if (backlog) return void backlog.push(...calls);
    const start = round;
    for (; calls.length; calls = backlog, round++) {
      backlog = [];
      for (const call of calls) attempt(call, undefined);
    }
    backlog = undefined;
    round = start;
  }

  // A deferred subscription stays due until its call, which is how its calls coalesce.
  function takeTurn(subscription: Subscription): void {
    const { defer } = subscription.options;
    if (!subscription.listener || (!defer && defer !== 0)) deliver(subscription);
    // Microtasks go on counting rounds, since a cycle of them would hang as a synchronous one does.
    else if (defer === true)
      queueMicrotask((run<Subscription>).bind(null, deliver, subscription, round + 1));
    else subscription.timer = setTimeout(() => run(deliver, subscription), defer);
  }

  function run<A>(task: (argument: A) => void, argument: A, firstRound = 1): void {
    if (round) return attempt(task, argument);
    let thrown: typeof errors;
    try {
      round = firstRound;
      attempt(task, argument);
      for (; queue.length && !inBatch(); round++) {
        const due = queue;
        queue = [];
        if (due.length > 1) due.sort(byTurn);
        for (const subscription of due) attempt(takeTurn, subscription);
      }
    } finally {
      thrown = errors;
      round = 0;
      errors = cycle = backlog = undefined;
    }
    if (!thrown) return;
    if (thrown.length === 1) throw thrown[0];
    const message = `${thrown.length} listeners threw. See this error's "errors", or pass onError.`;
    throw new StoreError('LISTENERS_FAILED', message, { errors: thrown });
  }

  return { admit, enqueue, announce, run };
}
