// A path that is a type parameter, such as `K extends keyof State`.
//
// No test on such a path is ever settled. But to compare a waiting type with another, the compiler
// tries the test on the parameter's constraint, and that tells a key from any other path.

import type { Leaf } from './child';
import type { IsGeneric } from './generic';
import type { AnyKeyOf } from './resolve';
import type { GenericKey, NotBare } from './steps';

/** Passes for `Then` if all that `P` may be is a field of `S`, and otherwise for `Else`. */
export type IfField<S, P, Then, Else> = Giving<
  KindOf<S, P>,
  Then,
  Taking<KindOf<S, P>, Then, Else>
>;

/** Where a value comes out, the compiler tries the constraint in a conditional type. */
type Giving<Kind, Then, Else> = Kind extends 'field' ? Then : Else;

/** Where a value goes in, it has to suit both branches of that, but only one entry of a lookup. */
type Taking<Kind extends 'field' | 'other', Then, Else> = { field: Then; other: Else }[Kind];

/** Two steps, since the compiler takes both branches of a test that `string` might pass. */
type KindOf<S, P> = P extends unknown ? (IsField<S, P> extends true ? 'field' : 'other') : never;

/** No field of a generic state is known, and a key with a dot in it is a path to somewhere else. */
type IsField<S, P> =
  IsGeneric<S, P> extends true
    ? false
    : P extends NotBare
      ? false
      : P extends FieldsOf<S>
        ? true
        : false;

/** A record's key could hold a dot, and the keys of a leaf or an array are mostly methods. */
type FieldsOf<S> = [S] extends [Leaf | readonly unknown[]]
  ? never
  : [AnyKeyOf<S>] extends [never]
    ? keyof S
    : never;

/** `S[P]`, where `P` is not known to be a key. `P & keyof S` would visit every key of the state. */
export type Field<S, P> = Lookup<S, GenericKey<P>>;

type Lookup<S, K extends GenericKey> = S[K['parameter']];
