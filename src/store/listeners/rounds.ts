import type { StoreError } from '../../error';
import { mistake } from '../../mistakes';
import type { Key } from '../../path/types';
import type { StoreOptions } from '../types';
import { byTurn, deliver, type Turns } from './subscription';
import type { Subscription } from './trie-types';

const MAX_ROUNDS = 100;
/** Observers that write on every commit never end their round, so their calls are counted. */
const MAX_BACKLOG = 100_000;

/** Calls the user's listeners and observers: in order, one at a time, whatever they throw. */
export interface Rounds extends Turns {
  readonly onError: StoreOptions['onError'];
  readonly allowsConcurrent: boolean;
  /** No round starts until every batch has ended. */
  openBatches: number;
  /** Whether a listener or observer may be on the stack. A write then leaves its calls to `run`. */
  isRunning: boolean;
  /** While running, the number of this round, from 1. */
  round: number;
  /** The observers' calls that are under way, and those that follow from them. */
  backlog: (() => void)[] | undefined;
  /** Once a cycle is found, every write is refused with this until the rounds have ended. */
  cycle: StoreError | undefined;
  /** What no `onError` has taken. */
  readonly thrown: unknown[];
}

type Task<R, A> = (rounds: R, argument: A) => void;

function report(rounds: Rounds, error: unknown): void {
  const { onError } = rounds;
  try {
    if (onError) onError(error);
    else rounds.thrown.push(error);
  } catch (thrown) {
    rounds.thrown.push(thrown);
  }
}

/** Runs a task, and reports what it throws. The argument is apart so that no closure is needed. */
export function attempt<R extends Rounds, A>(rounds: R, task: Task<R, A>, argument: A): void {
  try {
    task(rounds, argument);
  } catch (error) {
    // Every listener in a cycle fails with the one error, which is reported at the end.
    if (!rounds.cycle || error !== rounds.cycle) report(rounds, error);
  }
}

/**
 * Refuses a write from a listener or observer, if it may not be made. Refusing it before it starts
 * means that every write that was made is heard, in a cycle too.
 */
export function checkMayWrite(rounds: Rounds, keys: readonly Key[]): void {
  if (!rounds.allowsConcurrent) throw mistake('CONCURRENT_WRITE', 'writeInListener', [keys], keys);
  if (rounds.round >= MAX_ROUNDS || (rounds.backlog?.length ?? 0) > MAX_BACKLOG) {
    rounds.cycle ??= mistake('CYCLE', 'endlessListeners', [keys], keys);
  }
  if (rounds.cycle) throw rounds.cycle;
}

const makeCall = (_rounds: Rounds, call: () => void): void => call();

/** Makes these calls before any listener's, in order, and never one inside another. */
export function announce(rounds: Rounds, calls: (() => void)[]): void {
  if (rounds.backlog) {
    for (const call of calls) rounds.backlog.push(call);
    return;
  }
  rounds.backlog = calls;
  for (const call of calls) attempt(rounds, makeCall, call);
  rounds.backlog = undefined;
}

/** A deferred subscription stays due until its call, which is how its calls become one. */
function putOff(rounds: Rounds, subscription: Subscription, defer: true | number): void {
  // Microtasks go on counting rounds, since a cycle of them would hang as a synchronous one does.
  const round = rounds.round + 1;
  if (defer === true) queueMicrotask(() => run(rounds, deliver, subscription, round));
  else subscription.timer = setTimeout(() => run(rounds, deliver, subscription), defer);
}

function takeTurn(rounds: Rounds, subscription: Subscription): void {
  const { defer } = subscription.options;
  if (subscription.listener && (defer || defer === 0)) putOff(rounds, subscription, defer);
  else deliver(rounds, subscription);
}

function playRound(rounds: Rounds): void {
  const { due } = rounds;
  // Most writes concern one listener, which needs no new list and no sorting.
  if (due.length === 1) return attempt(rounds, takeTurn, due.pop()!);
  rounds.due = [];
  for (const subscription of due.sort(byTurn)) attempt(rounds, takeTurn, subscription);
}

/** Throws the only error itself, or one that lists them all. */
function throwReported(rounds: Rounds): never {
  const errors = rounds.thrown.splice(0);
  if (errors.length === 1) throw errors[0];
  throw Object.assign(mistake('LISTENERS_FAILED', 'listenersThrew', [errors.length]), { errors });
}

/** Runs `task`, then every round that follows from it, and throws what was thrown in them. */
export function run<R extends Rounds, A>(
  rounds: R,
  task: Task<R, A>,
  argument: A,
  firstRound = 1,
): void {
  if (rounds.isRunning) return attempt(rounds, task, argument);
  rounds.isRunning = true;
  rounds.round = firstRound;
  try {
    attempt(rounds, task, argument);
    for (; rounds.due.length && !rounds.openBatches; rounds.round++) playRound(rounds);
    if (rounds.cycle) report(rounds, rounds.cycle);
  } finally {
    rounds.isRunning = false;
    rounds.cycle = rounds.writtenNode = rounds.writtenValue = undefined;
  }
  if (rounds.thrown.length) throwReported(rounds);
}
