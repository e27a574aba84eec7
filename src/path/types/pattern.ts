// A pattern is followed as a path is, from one `*` to the next: `Resolve` stops at each.

import type { Leaf, NamesIn } from './child';
import type { ReadOf, Resolve, Stuck } from './resolve';
import type { InList, InText, Key } from './steps';
import type { Refuse, Spell, Suggest } from './suggest';

type Path = string | readonly Key[];

/**
 * The type of a pattern parameter: `P` if it leads somewhere in the state type `S`, with `*` as any
 * one key, and otherwise the patterns that are valid at the point of the mistake.
 */
export type PatternIn<S, P> = unknown extends Unchecked<S, P> ? P : AsPattern<Check<S, P>>;

/** The type of a list parameter: `M`, with each pattern checked against `S`. */
export type PatternsIn<S, M> =
  unknown extends Unchecked<S, M> ? M : { [At in keyof M]: PatternIn<S, M[At]> };

/** What a match of `P` in `S` holds. It includes `undefined` if a named key may be absent. */
export type MatchAt<S, P> = unknown extends Unchecked<S, P> ? Unchecked<S, P> : ReadOf<Match<S, P>>;

/** The valid patterns at the point where `P` goes wrong, or `never` if it does not. */
export type Corrections<S, P> = unknown extends Unchecked<S, P> ? never : OptionsOf<Match<S, P>>;

/** What may come first in a pattern. */
export type FirstKeys<S> = Spell<Named<S>, '', ''> | '*';

/** `unknown` if the state type or the pattern is not known. */
type Unchecked<S, P> =
  | S
  | (string extends P
      ? unknown
      : P extends readonly unknown[]
        ? number extends P['length']
          ? unknown
          : never
        : never);

/** Lets generic code use the result as a `Path`, and keeps the compiler from inferring from it. */
type AsPattern<T> = [T] extends [infer Checked extends Path] ? Checked : never;

type Check<S, P> = P extends ''
  ? P | FirstKeys<S>
  : [OptionsOf<Match<S, P>>] extends [never]
    ? P
    : Refuse<P, OptionsOf<Match<S, P>>>;

/** The outcome of a pattern that leads nowhere. It reads as `any`, to give one error only. */
interface Mistake<Options> {
  options: Options;
  read: Stuck['read'];
}

type OptionsOf<Outcome> = Outcome extends Mistake<infer Options> ? Options : never;

type Match<S, P> = P extends string
  ? MatchText<Resolve<S, P>, P>
  : P extends readonly unknown[]
    ? MatchList<S, P, [], []>
    : never;

/** What any one key leads to in each member of the union `T`. */
type AnyChildOf<T> = unknown extends T
  ? T
  : T extends Leaf
    ? never
    : T extends readonly unknown[]
      ? T[number]
      : [keyof T] extends [never]
        ? unknown
        : T[keyof T];

type IsLeaf<T> = [Exclude<T, Leaf>] extends [never] ? true : false;

/** The names worth offering. An index signature's `string` would swallow the `*` beside it. */
type Named<T> = string extends NamesIn<T> ? never : NamesIn<T>;

/** `Outcome` is where `Text` has led so far. */
type MatchText<Outcome, Text> = Outcome extends Stuck
  ? Outcome['place'] extends InText<infer Before, infer Opener>
    ? IsLeaf<Outcome['parent']> extends true
      ? Mistake<Before>
      : Text extends `${Before}${Separator<Opener>}*${infer Rest extends AfterKey}`
        ? PastStar<AnyChildOf<Outcome['parent']>, `${Before}${Opener}*`, Rest>
        : Mistake<Spell<Named<Outcome['parent']>, Before, Opener> | Starred<Before, Opener>>
    : never
  : Outcome;

type Separator<Opener> = Extract<Opener, '' | '.' | '->'>;
type AfterKey = '' | `${'.' | '->' | '['}${string}`;

/** A `*` never stands in brackets. */
type Starred<Before extends string, Opener extends string> = Opener extends `[${string}`
  ? Before extends ''
    ? '*'
    : `${Before}.*`
  : `${Before}${Opener}*`;

/** Goes on with the key `_` in place of all that has `Passed`, and puts that back in a correction. */
type PastStar<Child, Passed extends string, Rest extends string> = Restore<
  MatchText<Resolve<{ _: Child }, `_${Rest}`>, `_${Rest}`>,
  Passed
>;

type Restore<Outcome, Passed extends string> =
  Outcome extends Mistake<infer Options>
    ? Mistake<Options extends `_${infer Rest}` ? `${Passed}${Rest}` : never>
    : Outcome;

/** `Passed` has the keys up to the last `*`, which lead to `T`, and `Run` those since. */
type MatchList<
  T,
  Rest extends readonly unknown[],
  Passed extends unknown[],
  Run extends unknown[],
> = Rest extends readonly [infer K, ...infer Later]
  ? [K, '*'] extends ['*', K]
    ? ListPastStar<MatchRun<Resolve<T, Run>, Passed>, Later, [...Passed, ...Run]>
    : MatchList<T, Later, Passed, [...Run, K]>
  : MatchRun<Resolve<T, Run>, Passed>;

type ListPastStar<Outcome, Later extends unknown[], Passed extends unknown[]> =
  Outcome extends Mistake<unknown>
    ? Outcome
    : IsLeaf<ReadOf<Outcome>> extends true
      ? Mistake<readonly [...Passed]>
      : MatchList<AnyChildOf<ReadOf<Outcome>>, Later, [...Passed, '*'], []>;

type MatchRun<Outcome, Passed extends unknown[]> =
  Outcome extends Stuck<unknown, InList<unknown, unknown>>
    ? Mistake<Prefixed<Suggest<Outcome>, Passed>>
    : Outcome;

type Prefixed<Options, Passed extends unknown[]> = Options extends readonly unknown[]
  ? readonly [...Passed, ...Options]
  : never;
