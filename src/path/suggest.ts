// What to offer in place of a wrong path. The compiler prints it, and the editor completes from it.

import type { NamesIn } from './child';
import type { Stuck } from './resolve';
import type { IsDigits, Quoted, Step } from './steps';

/** No value has this type. It is there to be read in an error message. */
export interface InvalidPath<Expected> {
  expected: Expected;
}

/** The valid paths at the point where `Outcome` got stuck, or `never` if it did not. */
export type Suggest<Outcome> =
  Outcome extends Stuck<infer Parent, Step<unknown, infer Before, infer Opener>>
    ? [NamesIn<Parent>] extends [never]
      ? Readonly<Before>
      : Before extends unknown[]
        ? readonly [...Before, AsKey<NamesIn<Parent>>, ...(string | number)[]]
        : Spell<NamesIn<Parent>, Before & string, Opener & string>
    : never;

/** Keeps a suggestion with a placeholder in it from matching the very path that it corrects. */
export type Refuse<P, Expected> = P extends Expected ? string & InvalidPath<Expected> : Expected;

type AsKey<Name> = Name extends `${infer Index extends number}` ? Index : Name;

/** Each name as the next key after `Before`, spelt as the user began to if it can be. */
export type Spell<Name, Before extends string, Opener extends string> = Name extends string
  ? Opener extends `[${infer Quote}`
    ? [Quote, IsDigits<Name>] extends ['', true]
      ? `${Before}[${Name}]`
      : `${Before}${Quoted<Name, Quote extends '' ? '"' : Quote>}`
    : Name extends '' | '*' | `${string}${'.' | '[' | ']' | '->'}${string}`
      ? `${Before}${Quoted<Name, '"'>}`
      : `${Before}${Opener}${Name}`
  : never;
