// The parts of `useComputed` that no framework has a say in.

import { computed, type Getter } from '../derive/computed';
import { readableSource, type Source } from '../derive/source';
import { checkFunction } from '../mistakes';
import type { HookPath, PathIn, ValueAt } from '../path/types';
import type { CoreStore } from '../store/types';
import { hasAbsentKey } from './sources';

/** A computed's `get`, for which a key that is `null` or `undefined` leads nowhere. */
export type HookGetter<S> = Getter<S> & {
  <const P extends HookPath>(path: PathIn<S, P>): ValueAt<S, P>;
  <const P extends HookPath, F>(
    path: PathIn<S, P>,
    fallback: F,
  ): Exclude<ValueAt<S, P>, undefined> | F;
};

export interface ComputedOptions<T> {
  /** Where this finds a new result equal to the last, the last is kept. Default: `Object.is`. */
  equals?: (previous: T, value: T) => boolean;
}

export type Get = (target?: unknown, fallback?: unknown) => unknown;
export type Compute = (get: Get) => unknown;

/** A result in a box, since `undefined` is a result too. */
export interface Result {
  readonly value: unknown;
}

export function checkSelector(compute: unknown, options?: ComputedOptions<unknown>): void {
  checkFunction(compute, 'the second argument of useComputed');
  if (options?.equals !== undefined) checkFunction(options.equals, 'the equals option');
}

/** A new computed, whose `get` takes a hook's paths. */
export function selectorSource(store: unknown, compute: Compute): Source {
  const readable = computed(store as CoreStore, (get) =>
    compute((target, fallback) =>
      hasAbsentKey(target) ? fallback : (get as Get)(target, fallback),
    ),
  );
  return readableSource(readable);
}

/**
 * Makes a function that gives each value back, or the last that it gave if `equals` finds them
 * equal. A computed's own `equals` would not do: new props make a new computed, with no past.
 */
export function createKeeper(
  equals: ComputedOptions<unknown>['equals'] = Object.is,
  kept?: Result,
): (value: unknown) => unknown {
  let offered = kept;
  return (value) => {
    if (!offered || !Object.is(offered.value, value)) {
      if (!kept || !equals(kept.value, value)) kept = { value };
      offered = { value };
    }
    return kept!.value;
  };
}
