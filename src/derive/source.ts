import { checkArgument } from '../error';
import { parsePath } from '../path/parse';
import { valueAt } from '../path/read';
import type { Key } from '../path/types';
import type { AnyStore } from '../store/types';
import { checkStore, isStore } from '../store/is-store';

/** The least that a readable from another library has to offer. */
export interface ReadableLike<T> {
  get(): T;
  subscribe(listener: (value: T) => void): (() => void) | { unsubscribe(): void };
}

/** What a read gave or, if it `failed`, threw. */
export interface Outcome {
  readonly value: unknown;
  readonly failed?: boolean;
}

/** A source with nothing behind it: a path in a store, or another library's readable. */
export type Input =
  | { readonly origin: AnyStore; readonly keys: readonly Key[] }
  | {
      readonly origin: ReadableLike<unknown>;
      readonly keys?: undefined;
      readonly initial?: Outcome;
    };

export type Reading<S = Source> = readonly [source: S, outcome: Outcome];

/** The insides of a computed. */
export interface Derivation {
  readonly origin?: undefined;
  /** What the last run read, in order. */
  readings: readonly Reading[];
  /** The inputs behind all of those, however far behind, if they are few. */
  basis?: readonly Reading<Input>[];
  /** Runs the function if it has to. */
  refresh(): Outcome;
  /** Calls `listener` now and with each new outcome. Returns the function that unsubscribes. */
  follow(listener: (outcome: Outcome) => void): () => void;
  /** The same function, over the stores' initial states. */
  initial(): Derivation;
}

/** Anything that a computed or a binding can depend on. */
export type Source = Input | Derivation;

/**
 * Where the `get` of a cursor or computed keeps its source. Other copies of espalier look here too,
 * so raise the number whenever a shape in this file changes: they then see an ordinary readable.
 */
const SOURCE: unique symbol = /* @__PURE__ */ Symbol.for('espalier.source.2');

/** Marks `get` as a reader of `source`. */
export const withSource = <F extends object>(get: F, source: Source): F =>
  Object.assign(get, { [SOURCE]: source });

export function pathSource(
  store: unknown,
  path: unknown,
): Input & { origin: AnyStore; keys: Key[] } {
  checkStore(store);
  return { origin: store, keys: parsePath(path) };
}

export function readableSource(value: unknown): Source {
  const origin = value as ReadableLike<unknown> | undefined;
  checkArgument(
    typeof origin?.get === 'function' && typeof origin.subscribe === 'function' && !isStore(value),
    'a readable, with get() and subscribe(listener)',
    value,
  );
  return (origin.get as { [SOURCE]?: Source })[SOURCE] ?? { origin };
}

/** The same source, as it was when its stores were created. Other libraries have only a present. */
export function initialOf(source: Source): Source {
  if (!source.origin) return source.initial();
  if (!source.keys && !source.initial) return source;
  const value = source.keys ? valueAt(source.origin.initial, source.keys) : source.initial!.value;
  return { origin: { get: () => value, subscribe: () => () => {} } };
}

export function read(source: Source): Outcome {
  if (!source.origin) return source.refresh();
  try {
    return { value: source.keys ? source.origin.get(source.keys) : source.origin.get() };
  } catch (value) {
    return { value, failed: true };
  }
}

export function unwrap({ value, failed }: Outcome): unknown {
  if (failed) throw value;
  return value;
}

export const sameOutcome = (a: Outcome | undefined, b: Outcome): boolean =>
  !!a && a.failed === b.failed && Object.is(a.value, b.value);

/** Subscribes to another library's readable, whichever way that ends its subscriptions. */
export function listen(readable: ReadableLike<unknown>, listener: () => void): () => void {
  const subscription = readable.subscribe(listener);
  return typeof subscription === 'function' ? subscription : () => subscription.unsubscribe();
}
