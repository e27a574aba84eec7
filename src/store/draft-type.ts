import type { Leaf } from '../path/types/child';
import type { Generic, Probe } from '../path/types/generic';

/** `T` as an updater gets it: with nothing `readonly`, at any depth. */
export type Draft<T> =
  // Never true of a known type. It lets generic code put a `T` where a `Draft<T>` belongs.
  Probe<T> extends Generic<T> ? T : unknown extends T ? T : Mutable<T>;

// The compiler expands a mapped tuple at once, so a tuple that holds itself has to stop somewhere.
type Mutable<T, TuplesAbove = never> =
  T extends ReadonlyMap<infer K, infer V>
    ? Map<K, V> extends T
      ? Map<K, Draft<V>>
      : T
    : T extends ReadonlySet<infer V>
      ? Set<V> extends T
        ? Set<V>
        : T
      : T extends Leaf | TuplesAbove
        ? T
        : T extends readonly unknown[]
          ? T[number][] extends T
            ? Draft<T[number]>[]
            : { -readonly [K in keyof T]: Mutable<T[K], TuplesAbove | T> }
          : MutableObject<T>;

/** A class with private members is left as it is, since no copy of its keys could stand for it. */
type MutableObject<T> = keyof T extends never
  ? T
  : { [K in keyof T]: T[K] } extends T
    ? { -readonly [K in keyof T]: Draft<T[K]> }
    : T;
