import type { NamesIn } from './child';
import type { Field, IfField } from './field';
import type { IsGeneric, Known } from './generic';
import type { ReadOf, Resolve, Stuck, WriteOf } from './resolve';
import type { Key } from './steps';
import type { Assuming, InvalidPath, Refuse, Spell, Suggest } from './suggest';

export type { Key };

/** A place in the state: `'user.name'`, `'user->name'`, `'todos[0]'` or `['user', 'name']`. */
export type Path = string | readonly Key[];

/** Several paths: a list, or a mapping from names to paths. */
export type Paths = readonly Path[] | { readonly [name: string]: Path };

/** A key in a hook's path. One that is `null` or `undefined` leads nowhere. */
export type HookKey = Key | null | undefined;

/** A path that a hook takes: `['cards', selectedId]`, whether or not a card is selected. */
export type HookPath = string | readonly HookKey[];

/** Several paths that a hook takes. */
export type HookPaths = readonly HookPath[] | { readonly [name: string]: HookPath };

/**
 * `unknown` (or `any`) if the state type or the path is not known. One union, not two tests, so
 * that either side settles it while the other is still a type parameter.
 */
type Unchecked<S, P> = S | (string extends P ? unknown : UncheckedList<P>);

type UncheckedList<P> = P extends readonly unknown[]
  ? number extends P['length']
    ? unknown
    : never
  : never;

/**
 * `Then` if `P` is a type parameter that stands for a top-level key, and otherwise `Else`.
 *
 * A method's own `P` is a type parameter too, so this belongs in the branches of a test of
 * `Unchecked`, which are worked out afresh for each path. While that test waits, both of them count.
 * `NoInfer` keeps a value from deciding what the path is.
 */
type IfGenericKey<S, P, Then, Else> =
  IsGenericPath<S, P, Known<S> | Known<P>> extends true ? NoInfer<IfField<S, P, Then, Else>> : Else;

/** The second test leaves an unchecked state alone: it takes any path as it is. */
type IsGenericPath<S, P, Ready> =
  IsGeneric<P, Ready> extends true ? IsGeneric<Unchecked<S, P>, Ready> : false;

/**
 * The type of a path parameter: `P` if it leads somewhere in the state type `S`, and otherwise the
 * paths that are valid at the point of the mistake.
 *
 * @example
 * function read<S, const P extends Path>(store: Store<S>, path: PathIn<S, P>): ValueAt<S, P> {
 *   return store.get(path);
 * }
 */
export type PathIn<S, P> =
  unknown extends Unchecked<S, P> ? P : IfGenericKey<S, P, P, AsPath<Check<S, P>, P>>;

/** Lets generic code use the result as a `Path`, and keeps the compiler from inferring from it. */
type AsPath<T, P> = [T] extends [infer Checked extends Path]
  ? Checked
  : [T] extends [infer Checked extends KindOfPath<P>]
    ? Checked
    : never;

/** `HookPath` only if a key may be absent. The box keeps a generic key from holding up the test. */
type KindOfPath<P> = P extends readonly (infer K)[]
  ? { absent: true } extends { absent: K extends null | undefined ? true : false }
    ? HookPath
    : Path
  : Path;

/** The root is valid, but an empty string is also where the editor starts to complete. */
type Check<S, P> = P extends ''
  ? P | Spell<NamesIn<S>, '', ''>
  : Resolve<S, P> extends { reached: true }
    ? P
    : [Extract<Resolve<S, P>, Stuck>] extends [never]
      ? Assuming<P, Resolve<S, P>>
      : Refuse<P, Suggest<Resolve<S, P>>>;

/** The type of a list or mapping parameter: `M`, with each path checked against `S`. */
export type PathsIn<S, M> =
  unknown extends Unchecked<S, M> ? M : { [Name in keyof M]: PathIn<S, M[Name]> };

/** What reading `P` in `S` gives. It includes `undefined` if anything on the way may be absent. */
export type ValueAt<S, P> =
  unknown extends Unchecked<S, P>
    ? IfGenericKey<S, P, Field<S, P>, Unchecked<S, P>>
    : IfGenericKey<S, P, Field<S, P>, ReadOf<Resolve<S, P>>>;

/** What may be written at `P` in `S`: the type declared there, or `never` for an array's length. */
export type InputAt<S, P> =
  unknown extends Unchecked<S, P>
    ? IfGenericKey<S, P, Field<S, P>, Unchecked<S, P>>
    : IfGenericKey<S, P, Field<S, P>, WriteOf<Resolve<S, P>>>;

/** What reading the list or mapping `M` in `S` gives. */
export type ValuesAt<S, M> =
  // The test sheds this alias, through whose `S` each inference would walk the whole state.
  M extends unknown ? { -readonly [Name in keyof M]: ValueAt<S, M[Name]> } : never;

/** The type of `setAll`'s parameter: `V`, with each key checked as a path and each value as its input. */
export type InputsIn<S, V> = { [P in keyof V]: InputFor<S, P extends number ? `${P}` : P> };

type InputFor<S, P> = [P] extends [PathIn<S, P>]
  ? InputAt<S, P>
  : InvalidPath<Suggest<Resolve<S, P>>>;
