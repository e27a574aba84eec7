// Tells a type parameter from a known type, so that generic code is not refused for being generic.
//
// A conditional type cannot ask that: it waits until the parameter is known. But while it waits, the
// compiler takes `Sides<T>` for a single key. Once `T` is known there are two keys, and a setter
// of either one is no setter of both.

type Sides<T> = unknown extends T ? 'left' | 'right' : 'left' | 'right';

type SetterOfOne<K extends string> = { [Side in K]: (side: Side) => void }[K];

type SetterOfAll<K> = (side: K) => void;

/**
 * `Generic<T> extends Proven<T> ? A : B` is `B` for every known `T`. While `T` is a type parameter,
 * whatever suits `A` is assignable to it.
 */
export type Generic<T> = SetterOfOne<Sides<T>>;

export type Proven<T> = SetterOfAll<Sides<T>>;

/** Answers as soon as `Ready` is known, whether or not `T` is. */
export type IsGeneric<T, Ready> = IsOneKey<Sides<T>, Ready>;

type IsOneKey<K extends string, Ready> = [Ready, { set: SetterOfOne<K> }] extends [
  unknown,
  { set: SetterOfAll<K> },
]
  ? true
  : false;
