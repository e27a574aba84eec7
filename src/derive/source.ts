import { checkUsage } from '../mistakes';
import { parsePath } from '../path/parse';
import { valueAt } from '../path/read';
import type { Key } from '../path/types';
import { checkStore, isStore } from '../store/is-store';
import type { CoreStore } from '../store/types';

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

/** The value at a path. */
export interface PathSource {
  readonly kind: 'path';
  readonly origin: CoreStore;
  readonly keys: readonly Key[];
}

/** Everything at and below a path, followed without taking a snapshot of it. */
export interface Region {
  readonly kind: 'region';
  readonly origin: CoreStore;
  readonly keys: readonly Key[];
  /** A number that rises when something there has been edited. */
  version(): number;
}

/** A readable whose insides are not known, such as another library's. */
export interface Foreign {
  readonly kind: 'foreign';
  readonly origin: ReadableLike<unknown>;
  /** What it held when it was created, if that is known. */
  readonly initial?: Outcome;
}

/** A source with nothing behind it. */
export type Input = PathSource | Region | Foreign;

/** Whether a follower hears only of new outcomes, or of every commit that may have brought one. */
export type Hearing = 'changes' | 'commits';

/** A source that is worked out from others. */
export interface Derived {
  /** Brings it up to date. */
  refresh(): Outcome;
  /** What has to be followed to hear of its next change, as of the last refresh. */
  sources(): readonly Source[];
  /** Calls `listener` now and from then on. Returns the function that unsubscribes. */
  follow(listener: (outcome: Outcome, meta: unknown) => void, hearing?: Hearing): () => void;
  /** The same, over the stores' initial states. */
  initial(): Source;
}

/** A source, and what it gave when it was read. */
export interface Reading {
  readonly source: Source;
  readonly outcome: Outcome;
}

/** The insides of a computed. */
export interface Derivation extends Derived {
  readonly kind: 'computed';
  /** What the last run read, in order. */
  readings: readonly Reading[];
  /** The length of the longest chain of computeds behind it. */
  depth: number;
  /** A few readings that stand for all those behind it: while these hold, so does its outcome. */
  basis: readonly Reading[] | undefined;
}

/** The insides of a query's readable, which knows for itself what has changed. */
export interface View extends Derived {
  readonly kind: 'view';
}

/** Anything that a computed, a query or a binding can depend on. */
export type Source = Input | Derivation | View;

export const isDerived = (source: Source): source is Derivation | View =>
  source.kind === 'computed' || source.kind === 'view';

/**
 * Where the `get` of one of our readables keeps its source. Other copies of espalier look here too,
 * so raise the number whenever a shape in this file changes: they then see an ordinary readable.
 */
const SOURCE: unique symbol = /* @__PURE__ */ Symbol.for('espalier.source.3');

/** Marks `get` as a reader of `source`. */
export const withSource = <F extends object>(get: F, source: Source): F =>
  Object.assign(get, { [SOURCE]: source });

export function pathSource(store: unknown, path: unknown): PathSource {
  checkStore(store);
  return { kind: 'path', origin: store, keys: parsePath(path) };
}

export function readableSource(value: unknown): Source {
  const origin = value as ReadableLike<unknown> | undefined;
  checkUsage(!isStore(value), 'storeAsReadable', value);
  checkUsage(
    typeof origin?.get === 'function' && typeof origin.subscribe === 'function',
    'readable',
    value,
  );
  return (origin.get as { [SOURCE]?: Source })[SOURCE] ?? { kind: 'foreign', origin };
}

/** The source that the argument of a `get` names: a readable, or else a path in `store`. */
export function targetSource(store: CoreStore, target: unknown = []): Source {
  const isReadable = Object(target) === target && !Array.isArray(target);
  if (isReadable) return readableSource(target);
  return { kind: 'path', origin: store, keys: parsePath(target) };
}

const constant = (value: unknown): Foreign => ({
  kind: 'foreign',
  origin: { get: () => value, subscribe: () => () => {} },
});

/** The same source, as it was when its stores were created. Other libraries have only a present. */
export function initialOf(source: Source): Source {
  if (isDerived(source)) return source.initial();
  if (source.kind !== 'foreign') return constant(valueAt(source.origin.initial, source.keys));
  return source.initial ? constant(source.initial.value) : source;
}

/** What a source gives now. */
export function read(source: Source): Outcome {
  if (isDerived(source)) return source.refresh();
  if (source.kind === 'path') return { value: source.origin.get(source.keys) };
  if (source.kind === 'region') return { value: source.version() };
  try {
    return { value: source.origin.get() };
  } catch (error) {
    return { value: error, failed: true };
  }
}

/** Gives an outcome's value, or throws its error. */
export function unwrap(outcome: Outcome): unknown {
  if (outcome.failed) throw outcome.value;
  return outcome.value;
}

export const sameOutcome = (a: Outcome | undefined, b: Outcome): boolean =>
  a !== undefined && a.failed === b.failed && Object.is(a.value, b.value);

/** Subscribes to another library's readable, whichever way that ends its subscriptions. */
export function listen(readable: ReadableLike<unknown>, listener: () => void): () => void {
  const subscription = readable.subscribe(listener);
  return typeof subscription === 'function' ? subscription : () => subscription.unsubscribe();
}
