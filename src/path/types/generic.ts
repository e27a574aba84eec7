// Tells a type parameter from a known type, so that generic code is not refused for being generic.
//
// A conditional type cannot ask that: it waits until the parameter is known. But while it waits, the
// compiler takes `Sides<T>` for a single key, so that any pair of them matches. Once `T` is known
// there are two keys, and a pair may differ.

type Sides<T> = unknown extends T ? 'left' | 'right' : 'left' | 'right';

// Not an interface, whose name a user's declarations would need for `const { batch } = store`.
type Pair<K> = { first: K; second: K };

type Matching<K extends string> = { [Side in K]: { first: Side; second: Side } }[K];

/**
 * `Probe<T> extends Generic<T> ? A : B` is `B` for every known `T`. While `T` is a type parameter,
 * whatever suits `A` is assignable to it.
 */
export type Probe<T> = Pair<Sides<T>>;

export type Generic<T> = Matching<Sides<T>>;

/** Whether `T` is a type parameter. It answers as soon as `Ready` is known. */
export type IsGeneric<T, Ready> = IsOneKey<Sides<T>, Ready>;

type IsOneKey<K extends string, Ready> = [Ready, { pair: Pair<K> }] extends [
  unknown,
  { pair: Matching<K> },
]
  ? true
  : false;

/** `unknown` once `T` is known. A union with it is then known too, whatever else is in it. */
export type Known<T> = T extends unknown ? unknown : never;
