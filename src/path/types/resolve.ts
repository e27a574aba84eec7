// Follows the one path that was supplied. Nothing here looks at the rest of the state type.

import type { Child, ChildOf, Leaf } from './child';
import type { GenericKey, Key, Step, StepsOf } from './steps';

/** The end of a valid path. */
interface Reached<Read, Write> {
  reached: true;
  read: Read;
  /** A parameter, so that a union of paths takes only what suits them all. */
  write: (value: Write) => void;
}

/** The first step that leads nowhere in its parent. The rest is `any`, to give one error only. */
export interface Stuck<Parent = unknown, Place = unknown> {
  parent: Parent;
  place: Place;
  /* eslint-disable @typescript-eslint/no-explicit-any */
  read: any;
  write: (value: any) => void;
  /* eslint-enable @typescript-eslint/no-explicit-any */
}

/** Goes beside the other outcomes: they hold if the generic key at `Place` is one of `Keys`. */
export interface Assumed<Keys = unknown, Place = unknown> {
  keys: Keys;
  at: Place;
  read: never;
  write: (value: unknown) => void;
}

/** Where `P` leads in `S`: one outcome for each path that `P` stands for. */
export type Resolve<S, P> = Walk<S, S, StepsOf<P>>;

/** Any of the values that the outcomes hold. */
export type ReadOf<Outcome> = Outcome extends { read: infer Read } ? Read : never;

/** What all of the outcomes take. */
export type WriteOf<Outcome> = [Outcome] extends [{ write: (value: infer Write) => void }]
  ? Write
  : never;

type Walk<Read, Write, At> = At extends Step ? WalkEach<Read, At['key'], At> : Reached<Read, Write>;

/** A key that is a union has to be valid in each of its members. Only hooks take an absent one. */
type WalkEach<Parent, K, At extends Step> = K extends null | undefined
  ? Reached<undefined, unknown>
  : K extends GenericKey
    ? WalkGeneric<Parent, Exclude<Parent, Leaf>, K, At>
    : ChildOf<Parent, K> extends infer Next extends Child
      ? true extends Next['found']
        ? Walk<Next['read'], Next['write'], At['next']>
        : Stuck<Parent, At['place']>
      : never;

/**
 * In an array or a record, every key leads to the same type. A field's type depends on its key, so
 * it is known only at the end of the path; anywhere else the walk waits for the key.
 */
type WalkGeneric<Parent, Holder, K extends GenericKey, At extends Step> = [
  AnyKeyOf<Holder>,
] extends [never]
  ? At['next'] extends 'end'
    ? FieldOf<Parent, Holder, K['parameter']> | Assumed<keyof Holder & Key, At['place']>
    : WalkEach<Parent, K['parameter'], At>
  : WalkEach<Parent, AnyKeyOf<Holder>, At> | Assumed<AnyKeyOf<Holder>, At['place']>;

type FieldOf<Parent, Holder, K extends keyof Holder> = Reached<
  Holder[K] | ([Parent] extends [Holder] ? never : undefined),
  Holder[K]
>;

/** The type of the keys of an array or a record, or `never` if `T` has fields. */
export type AnyKeyOf<T> = [keyof T] extends [never]
  ? Key
  : Record<never, never> extends Record<keyof T, unknown>
    ? keyof T & Key
    : [T] extends [readonly unknown[]]
      ? T[number][] extends T
        ? number
        : never
      : never;
