import { checkFunction } from '../mistakes';
import { checkStore } from '../store/is-store';
import type { CoreStore, EitherStore } from '../store/types';
import { createDerivation } from './derivation';
import { derivedReadable, type Readable } from './readable';
import { targetSource, type ReadableLike, type Source } from './source';

/** What a computed's function reads with: a path in its store, as `store.get` does, or a readable. */
export type Getter<S> = (<T>(readable: ReadableLike<T>) => T) & CoreStore<S>['get'];

/**
 * A readable that is worked out from paths and other readables. `compute` runs only when the value
 * is asked for and something that it last read with `get` has changed. It must not write.
 * Where `equals` finds a new value equal to the last, the last is kept and no listener is called.
 *
 * @example
 * const left = computed(store, (get) => get('todos').filter((todo) => !todo.done).length);
 * left.subscribe((count) => console.log(count));
 */
export function computed<S, T>(
  store: EitherStore<S>,
  compute: (get: Getter<S>) => T,
  options?: { equals?: (previous: T, value: T) => boolean },
): Readable<T>;
export function computed(
  store: unknown,
  compute: (get: never) => unknown,
  options?: { equals?: (previous: unknown, value: unknown) => boolean },
): Readable<unknown> {
  const equals = options?.equals;
  checkStore(store);
  checkFunction(compute, 'the second argument of computed');
  if (equals !== undefined) checkFunction(equals, 'the equals option');
  const resolve = (target: unknown): Source => targetSource(store, target);
  return derivedReadable(createDerivation(compute as (get: unknown) => unknown, resolve, equals));
}
