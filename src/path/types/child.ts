// What one key leads to in one type.

import type { IsDigits } from './steps';

export type Primitive = string | number | bigint | boolean | symbol | null | undefined;

/** What paths do not lead into. Other class instances look like plain objects to the compiler. */
export type Leaf =
  | Primitive
  | ((...args: never) => unknown)
  | Date
  | RegExp
  | ReadonlyMap<unknown, unknown>
  | ReadonlySet<unknown>
  // Promises, weak collections, buffers and typed arrays.
  | { readonly [Symbol.toStringTag]: string }
  // DOM nodes, sockets and abort signals.
  | { dispatchEvent(event: never): boolean };

interface Found<Read, Write = Read> {
  found: true;
  read: Read;
  write: Write;
}

interface Missing {
  found: false;
  read: undefined;
  write: never;
}

export type Child = Found<unknown> | Missing;

/** What `K` leads to in each member of the union `T`. `K` is `false` in a malformed path. */
export type ChildOf<T, K> = K extends string | number
  ? unknown extends T
    ? Found<T>
    : T extends Leaf
      ? Missing
      : T extends readonly unknown[]
        ? ItemOf<T, `${K}`>
        : PropertyOf<T, K>
  : Missing;

type ItemOf<T extends readonly unknown[], K extends string> = K extends 'length'
  ? Found<T['length'], never>
  : `${number}` extends K
    ? Found<T[number] | undefined, T[number]>
    : IsIndex<K> extends false
      ? Missing
      : K extends keyof T
        ? Found<T[K]>
        : number extends T['length']
          ? Found<RestOf<T> | undefined, RestOf<T>>
          : Missing;

/** The items after a tuple's fixed ones. */
type RestOf<T extends readonly unknown[]> = T extends readonly [unknown, ...infer Rest]
  ? RestOf<Rest>
  : T[number];

type IsIndex<K> = K extends '0' ? true : K extends `0${string}` ? false : IsDigits<K>;

type PropertyOf<T, K extends string | number> =
  K extends KeyOf<T>
    ? Property<T, K>
    : `${K}` extends KeyOf<ByName<T>>
      ? Property<ByName<T>, `${K}`>
      : MayHave<T, `${K}`> extends true
        ? Found<unknown>
        : Missing;

/** A key that only an index signature covers may be absent. */
type Property<T, K extends keyof T> =
  Declares<T, K> extends true ? Found<T[K]> : Found<T[K] | undefined, T[K]>;

/** Even an empty object passes for having `string` or `toString`, so passing proves nothing there. */
type Declares<T, K extends PropertyKey> =
  Record<never, never> extends Having<K> ? false : T extends Having<K> ? true : false;

type Having<K extends PropertyKey> = { [Name in K]: unknown };

/** `{}` says nothing of its keys, and a key such as `string` could be any of several. */
type MayHave<T, K> = [KeyOf<T>] extends [never]
  ? true
  : [Extract<NamesIn<T>, K>] extends [never]
    ? false
    : true;

/** The compiler lists the keys anew at each `keyof`, but remembers a conditional type's result. */
type KeyOf<T> = T extends unknown ? keyof T : never;

/** `T` with its number and enum keys as a string path spells them. */
type ByName<T> = { [K in keyof T as K extends string | number ? `${K}` : never]: T[K] };

/** The keys that lead somewhere in any member of `T`, as text. */
export type NamesIn<T> = T extends Leaf
  ? never
  : T extends readonly unknown[]
    ? 'length' | Extract<keyof T, `${number}`> | (number extends T['length'] ? `${number}` : never)
    : `${Extract<keyof T, string | number>}`;
