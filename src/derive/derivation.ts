import { checkArgument, refusal } from '../error';
import { sameItems } from '../path/container';
import { follow } from './follow';
import {
  initialOf,
  read,
  sameOutcome,
  unwrap,
  type Derivation,
  type Input,
  type Outcome,
  type Reading,
  type Source,
} from './source';

/** Without a limit, a chain whose links each add an input would keep a quadratic number of them. */
const MAX_BASIS = 16;

/**
 * Stands for the outermost read in progress. No state changes during it, so a derivation is checked
 * once however many routes lead to it. Shared by all stores, since a computed may read any of them.
 */
let pass: object | undefined;

const holds = ([source, outcome]: Reading): boolean => sameOutcome(outcome, read(source));

const sameInput = (a: Input, b: Input): boolean =>
  a.origin === b.origin && (!a.keys || sameItems(a.keys, b.keys!));

function basisOf(readings: readonly Reading[]): Derivation['basis'] {
  const basis: Reading<Input>[] = [];
  for (const [source, outcome] of readings) {
    const behind = source.origin ? [[source, outcome] as const] : source.basis;
    if (!behind) return;
    for (const reading of behind) {
      const known = basis.some(([input]) => sameInput(input, reading[0]));
      if (!known && basis.push(reading) > MAX_BASIS) return;
    }
  }
  return basis;
}

/**
 * Caches what `compute` gives. `resolve` finds the source that an argument of its `get` names.
 *
 * Nothing ever marks the cache as stale: each read compares what was read last time with what is
 * there now. That is why it is right in a batch, after a rollback and after a silent write, none of
 * which a subscription would hear of.
 */
export function createDerivation(
  compute: (get: (target: unknown, fallback?: unknown) => unknown) => unknown,
  resolve: (target: unknown) => Source,
  equals?: (previous: unknown, value: unknown) => boolean,
): Derivation {
  let outcome: Outcome | undefined;
  let checkedIn: typeof pass;
  let busy = false;
  let cycle: Outcome | undefined;
  let twin: Derivation | undefined;

  function run(): Outcome {
    const readings: Reading[] = [];
    let running = true;
    try {
      const value = compute((target, fallback) => {
        checkArgument(running, 'no call of get after the computed function returned', target);
        const source = resolve(target);
        const result = read(source);
        readings.push([source, result]);
        return unwrap(result) === undefined ? fallback : result.value;
      });
      return outcome && !outcome.failed && equals?.(outcome.value, value) ? outcome : { value };
    } catch (value) {
      return { value, failed: true };
    } finally {
      running = false;
      derivation.readings = readings;
    }
  }

  function refresh(): Outcome {
    if (busy) {
      const expected = 'a computed that does not depend on itself';
      const remedy = 'Read the paths behind it instead';
      return (cycle ??= { value: refusal('CYCLE', expected, compute, remedy), failed: true });
    }
    if (pass && checkedIn === pass) return outcome!;
    const outer = pass;
    pass ??= {};
    busy = true;
    try {
      if (!derivation.basis?.every(holds)) {
        derivation.basis = undefined;
        // In order, and only up to the first change: a later source may no longer be safe to read.
        const unchanged = outcome && derivation.readings.every(holds);
        if (!unchanged || outcome!.failed) {
          const next = run();
          // A failure is tried again, but failing again for the same reason is not a change.
          if (!unchanged || !next.failed) outcome = next;
        }
        if (!outcome!.failed) derivation.basis = basisOf(derivation.readings);
      }
      checkedIn = pass;
      return outcome!;
    } finally {
      busy = false;
      pass = outer;
    }
  }

  const derivation: Derivation = {
    readings: [],
    basis: undefined,
    refresh,
    follow: (listener) => follow(derivation, listener),
    initial: () => (twin ??= createDerivation(compute, (target) => initialOf(resolve(target)))),
  };
  return derivation;
}
