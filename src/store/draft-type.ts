import type { Leaf, Primitive } from '../path/types/child';
import type { Generic, IsGeneric, Probe } from '../path/types/generic';

/** `T` as an updater gets it: with nothing `readonly`, at any depth. */
export type Draft<T> =
  // Never true of a known type. It lets generic code put a `T` where a `Draft<T>` belongs.
  Probe<T> extends Generic<T> ? T : MutableUnlessPrimitive<T>;

/** One test for a whole union, where `Mutable` would go through its members. `any` passes it too. */
type MutableUnlessPrimitive<T> = [T] extends [Primitive] ? T : Mutable<T>;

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
  : { [K in keyof T]: never } extends T
    ? MutableFields<T>
    : T;

/**
 * To compare a value with its draft, the compiler works out every field, and a style has hundreds.
 * An interface is copied even so, because only the copy passes for a `Record<string, unknown>`.
 */
type MutableFields<T> =
  AllPrimitive<FieldTypes<T>, T> extends true
    ? { -readonly [K in keyof T]: T[K] }
    : { -readonly [K in keyof T]: Draft<T[K]> };

/** An index signature hides the fields that are declared beside it. */
type FieldTypes<T> = string extends keyof T ? unknown : T[keyof T];

/** A type parameter would hold up the test, and `any` would pass it and hide the other fields. */
type AllPrimitive<Fields, Ready> =
  IsGeneric<Fields, Ready> extends true
    ? false
    : unknown extends Fields
      ? false
      : [Fields] extends [Primitive]
        ? true
        : false;
