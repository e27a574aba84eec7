// What to offer in place of a wrong path. The compiler prints it, and the editor completes from it.

import type { NamesIn } from './child';
import type { Assumed, Stuck } from './resolve';
import type { InList, InText, IsDigits, NotBare, Quoted } from './steps';

/** No value has this type. It is there to be read in an error message. */
export interface InvalidPath<Expected> {
  expected: Expected;
}

/** The valid paths at the point where `Outcome` got stuck, or `never` if it did not. */
export type Suggest<Outcome> = Outcome extends Stuck
  ? Options<NamesIn<Outcome['parent']>, Outcome['place']>
  : never;

/** Below a leaf there are no names to offer, so the path to the leaf is offered. */
type Options<Names, Place> =
  Place extends InText<infer Before, infer Opener>
    ? [Names] extends [never]
      ? Before
      : Spell<Names, Before, Opener>
    : Place extends InList<infer P, infer Passed extends unknown[]>
      ? [Names] extends [never]
        ? readonly [...Prefix<P, Passed>]
        : readonly [...Prefix<P, Passed>, AsKey<Names>, ...(string | number)[]]
      : never;

type Prefix<P, Passed extends unknown[]> = { [At in keyof Passed]: P[At & keyof P] };

/** Keeps a suggestion with a placeholder in it from matching the very path that it corrects. */
export type Refuse<P, Expected> = P extends Expected ? string & InvalidPath<Expected> : Expected;

/** `P` with what was assumed of each generic key in its place, to check that key's constraint. */
export type Assuming<P, Outcome> = {
  [At in keyof P]: [AssumedAt<Outcome, At>] extends [never] ? P[At] : AssumedAt<Outcome, At>;
};

type AssumedAt<Outcome, At> =
  Outcome extends Assumed<infer Keys, InList<unknown, infer Passed extends unknown[]>>
    ? `${Passed['length']}` extends At
      ? Keys
      : never
    : never;

type AsKey<Name> = Name extends `${infer Index extends number}` ? Index : Name;

/** Each name as the next key after `Before`, spelt as the user began to if it can be. */
export type Spell<Name, Before extends string, Opener extends string> = Name extends string
  ? Opener extends `[${infer Quote}`
    ? [Quote, IsDigits<Name>] extends ['', true]
      ? `${Before}[${Name}]`
      : `${Before}${Quoted<Name, Quote extends '' ? '"' : Quote>}`
    : Name extends NotBare
      ? `${Before}${Quoted<Name, '"'>}`
      : `${Before}${Opener}${Name}`
  : never;
