import type { Corrections, FirstKeys, MatchAt } from '../path/types/pattern';
import type { InvalidPath } from '../path/types/suggest';

export interface SchemaIssue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: unknown })[] | undefined;
}

/** The part of a Standard Schema that is used. Those of zod, valibot and arktype have it. */
export interface StandardSchema {
  readonly '~standard': {
    readonly validate: (value: unknown) => unknown;
    readonly vendor?: string;
  };
}

/** A schema, or a function that gives `true` for a good value and a message for a bad one. */
export type Rule<T = unknown> = StandardSchema | ((value: T) => boolean | string);

/** A rule for each of the patterns `P`, which are checked against the state type `S`. */
export type Rules<S, P extends string | number> =
  { [Pattern in P]: RuleAt<S, `${Pattern}`> } | Offered<Completions<S, `${P}`>>;

type RuleAt<S, P> = [Corrections<S, P>] extends [never]
  ? Rule<MatchAt<S, P>>
  : InvalidPath<Corrections<S, P>> & Rule<MatchAt<S, P>>;

/**
 * No object has this type. It is there for the editor, which completes a key from the properties
 * of every member of a union. In an intersection, TypeScript 5.4 would not type a rule's argument.
 */
type Offered<Patterns> = [Patterns] extends [never]
  ? never
  : { [Pattern in Patterns & string]: never };

type Completions<S, P> = P extends '' ? FirstKeys<S> : Corrections<S, P>;
