import { StoreError } from '../error';
import { basisOf } from './basis';
import { follow } from './follow';
import { oncePerPass } from './pass';
import {
  initialOf,
  read,
  sameOutcome,
  unwrap,
  type Derivation,
  type Outcome,
  type Reading,
  type Source,
} from './source';

/** The `get` that a computed's function is handed, without its types. */
export type AnyGetter = (target: unknown, fallback?: unknown) => unknown;

export const lateGet = (): StoreError =>
  new StoreError(
    'INVALID_ARGUMENT',
    'get was called after the function that it was handed to had returned, too late to be ' +
      'followed. Read everything before any await or callback, or use store.get there.',
  );

const holds = ({ source, outcome }: Reading): boolean => sameOutcome(outcome, read(source));

function depthOf(readings: readonly Reading[]): number {
  let depth = 0;
  for (const { source } of readings) {
    if (source.kind === 'computed') depth = Math.max(depth, source.depth + 1);
  }
  return depth;
}

/**
 * Caches what `compute` gives. `resolve` finds the source that an argument of its `get` names.
 *
 * Nothing ever marks the cache as stale: each read compares what was read last time with what is
 * there now. That is why it is right in a batch, after a rollback and after a silent write, none of
 * which a subscription would hear of.
 */
export function createDerivation(
  compute: (get: AnyGetter) => unknown,
  resolve: (target: unknown) => Source,
  equals?: (previous: unknown, value: unknown) => boolean,
): Derivation {
  let outcome: Outcome | undefined;
  let twin: Derivation | undefined;

  function run(): Outcome {
    const readings: Reading[] = [];
    let isRunning = true;
    try {
      const value = compute((target, fallback) => {
        if (!isRunning) throw lateGet();
        const source = resolve(target);
        const result = read(source);
        readings.push({ source, outcome: result });
        return unwrap(result) === undefined ? fallback : result.value;
      });
      if (outcome && !outcome.failed && equals?.(outcome.value, value)) return outcome;
      return { value };
    } catch (error) {
      return { value: error, failed: true };
    } finally {
      isRunning = false;
      derivation.readings = readings;
    }
  }

  function refresh(): Outcome {
    if (outcome && derivation.basis?.every(holds)) return outcome;
    derivation.basis = undefined;
    // In order, and only up to the first change: a later source may no longer be safe to read.
    if (!outcome || !derivation.readings.every(holds)) outcome = run();
    else if (outcome.failed) {
      // A failure is tried again, but failing again on the same inputs is not a change.
      const retried = run();
      if (!retried.failed) outcome = retried;
    }
    derivation.depth = depthOf(derivation.readings);
    if (!outcome.failed) derivation.basis = basisOf(derivation);
    return outcome;
  }

  const derivation: Derivation = {
    kind: 'computed',
    readings: [],
    depth: 0,
    basis: undefined,
    refresh: oncePerPass(refresh),
    sources: () => (derivation.basis ?? derivation.readings).map(({ source }) => source),
    follow: (listener, hearing) => follow(derivation, listener, hearing),
    initial: () => (twin ??= createDerivation(compute, (target) => initialOf(resolve(target)))),
  };
  return derivation;
}
