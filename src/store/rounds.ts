import { refusal, StoreError } from '../error';
import type { Key } from '../path/types';
import type { StateTree } from './state-tree';
import { byTurn, deliver, type Cause, type Subscription } from './subscription';
import type { StoreOptions } from './types';

const enum Limit {
  Rounds = 100,
  /** Observers that write on every commit never end their round, so their calls are counted. */
  Backlog = 1e5,
}

/** Calls the user's listeners and observers: in order, one at a time, whatever they throw. */
export interface Rounds {
  readonly tree: StateTree;
  readonly options: StoreOptions;
  /** How many batches are open. No round starts until they have all ended. */
  depth: number;
  /** 0 unless a listener or observer is on the stack. */
  round: number;
  /** The subscriptions that are due in the next round. */
  queue?: Subscription[];
  /** The observers' calls that are under way, and those that follow from them. */
  backlog?: (() => void)[];
  cycle?: StoreError;
  /** What no `onError` has taken. */
  readonly thrown: unknown[];
}

type Task<R, A> = (rounds: R, argument: A) => void;

const report = (rounds: Rounds, error: unknown): void => {
  try {
    if (rounds.options.onError) return rounds.options.onError(error);
  } catch (thrown) {
    error = thrown;
  }
  rounds.thrown.push(error);
};

const attempt = <R extends Rounds, A>(rounds: R, task: Task<R, A>, argument?: A): void => {
  try {
    task(rounds, argument!);
  } catch (error) {
    // Every listener in a cycle fails with the one error, which is reported at the end.
    if (!error || error !== rounds.cycle) report(rounds, error);
  }
};

/** Refuses a write that may not start now. So every write that was made is heard, in a cycle too. */
export const admit = (rounds: Rounds, keys: Key[], value: unknown): void => {
  if (rounds.round && rounds.options.allowConcurrent === false) {
    throw refusal(
      'CONCURRENT_WRITE',
      'no new value from a listener',
      value,
      'Write later, or set allowConcurrent',
      keys,
    );
  }
  if (rounds.cycle || rounds.round >= Limit.Rounds || rounds.backlog?.[Limit.Backlog]) {
    throw (rounds.cycle ??= refusal(
      'CYCLE',
      'no new value from a cycle of listeners',
      value,
      'Write only on a change',
      keys,
    ));
  }
};

/** Makes a subscription due, unless this cause has done so already. */
export const enqueue = (rounds: Rounds, entry: Subscription, cause: Cause): boolean => {
  if (entry.cause === cause) return false;
  const subscription = entry.owner ?? entry;
  if (!subscription.cause && !rounds.queue?.push(subscription)) rounds.queue = [subscription];
  subscription.cause = cause;
  if (cause.forced) subscription.forced = true;
  return true;
};

/** Makes these calls before any listener's, in order, and never one inside another. */
export const announce = (rounds: Rounds, calls: (() => void)[]): void => {
  if (rounds.backlog) rounds.backlog.push(...calls);
  else {
    for (const call of (rounds.backlog = calls)) attempt(rounds, call);
    rounds.backlog = undefined;
  }
};

// A deferred subscription stays due until its call, which is how its calls coalesce.
const takeTurn = (rounds: Rounds, subscription: Subscription): void => {
  const defer = subscription.options.defer;
  const round = rounds.round + 1;
  if (!subscription.listener || (!defer && defer !== 0)) deliver(rounds, subscription);
  // Microtasks go on counting rounds, since a cycle of them would hang as a synchronous one does.
  else if (defer === true) queueMicrotask(() => run(rounds, deliver, subscription, round));
  else subscription.timer = setTimeout(() => run(rounds, deliver, subscription), defer);
};

/** Runs `task`, then every round that follows from it, and throws what was thrown in them. */
export const run = <R extends Rounds, A>(
  rounds: R,
  task: Task<R, A>,
  argument: A,
  round = 1,
): void => {
  if (rounds.round) return attempt(rounds, task, argument);
  rounds.round = round;
  attempt(rounds, task, argument);
  for (let due; !rounds.depth && (due = rounds.queue); rounds.round++) {
    rounds.queue = undefined;
    if (due.length > 1) due.sort(byTurn);
    for (const subscription of due) attempt(rounds, takeTurn, subscription);
  }
  if (rounds.cycle) report(rounds, rounds.cycle);
  rounds.round = 0;
  rounds.cycle = undefined;
  if (!rounds.thrown.length) return;
  const errors = rounds.thrown.splice(0);
  if (errors.length < 2) throw errors[0];
  throw new StoreError('LISTENERS_FAILED', `${errors.length} listeners threw. See "errors".`, {
    errors,
  });
};
