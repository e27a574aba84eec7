import type { Getter } from '../derive/computed';
import type { Readable } from '../derive/readable';
import type { Abortable } from '../signal';

/** The rows of a container of type `T`. A value that is no container has none. */
export type RowOf<T> = unknown extends T
  ? T
  : T extends readonly (infer Item)[]
    ? Item
    : T extends object
      ? Required<T>[keyof T]
      : never;

/** The keys of a container of type `T`: an array's indexes, or an object's keys as strings. */
export type KeyOf<T> = unknown extends T
  ? string | number
  : T extends readonly unknown[]
    ? number
    : T extends object
      ? KeyText<keyof T>
      : never;

type KeyText<K> = K extends string ? K : K extends number ? `${K}` : never;

/** Works something out from a row. What it reads with `get` is followed, for that row. */
export type RowCallback<S, Row, K, T> = (row: Row, get: Getter<S>, key: K) => T;

type SortKey = number | string | Date | boolean | bigint | null | undefined;

/** What rows can be sorted by without a `compare`. An array holds several keys, the main one first. */
export type SortValue = SortKey | readonly SortKey[];

/**
 * A readable of the keys of some rows, in order. An edit costs it the rows that were edited.
 * Its methods make new readables, and never alter it.
 */
export interface Query<S, Row, K = string> extends Readable<readonly K[]> {
  /** The rows for which `fn` is truthy, narrowed to the type that it guards. */
  where<Kept extends Row>(fn: (row: Row, get: Getter<S>, key: K) => row is Kept): Query<S, Kept, K>;
  /** The rows for which `fn` is truthy. */
  where(fn: RowCallback<S, Row, K, unknown>): Query<S, Row, K>;
  /** Sorted by `compare` of what `fn` gives. `undefined`, `null` and NaN go last, uncompared. */
  orderBy<T>(
    fn: RowCallback<S, Row, K, T>,
    options: { descending?: boolean; compare: (a: NonNullable<T>, b: NonNullable<T>) => number },
  ): Query<S, Row, K>;
  /** Sorted by what `fn` gives. Ties keep their order. `undefined`, `null` and NaN go last. */
  orderBy(
    fn: RowCallback<S, Row, K, SortValue>,
    options?: { descending?: boolean },
  ): Query<S, Row, K>;
  /** The rows from the index `start` up to `end`. A negative index counts from the end. */
  slice(start: number, end?: number): Query<S, Row, K>;
  /** The names that `fn` gives, in the order of each one's first row, and a query for each. */
  groupBy<Name>(fn: RowCallback<S, Row, K, Name>): Groups<S, Row, K, Name>;
  /** How many rows there are. */
  count(): Readable<number>;
  /** The total of what `fn` gives, which does not drift. `undefined` and `null` count as 0. */
  sum(fn: RowCallback<S, Row, K, number | null | undefined>): Readable<number>;
  /** The least of what `fn` gives, leaving out `undefined`, `null` and NaN. */
  min<T extends SortValue>(fn: RowCallback<S, Row, K, T>): Readable<NonNullable<T> | undefined>;
  /** The greatest of what `fn` gives, leaving out `undefined`, `null` and NaN. */
  max<T extends SortValue>(fn: RowCallback<S, Row, K, T>): Readable<NonNullable<T> | undefined>;
  /** The rows themselves, in order. It is a new array whenever one of them is edited. */
  rows(): Readable<readonly Row[]>;
  /**
   * Calls `listener` for each row that enters, changes or leaves from now on, with `undefined` for
   * the missing side. Returns a stop function.
   */
  onChange(
    listener: (key: K, row: Row | undefined, previous: Row | undefined, meta: unknown) => void,
    options?: Abortable,
  ): () => void;
}

/** A readable of the names of the groups that have rows. */
export interface Groups<S, Row, K = string, Name = string> extends Readable<readonly Name[]> {
  /** The rows that have this name. It is the same query each time, and empty until a row arrives. */
  group(name: Name): Query<S, Row, K>;
}
