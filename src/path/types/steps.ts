// The compiler's counterpart of parse.ts. The two must agree on every string.
//
// Steps form a linked list. Each new tuple type costs the compiler all of an array's methods.

import type { IsGeneric } from './generic';

/** One step of a path: a property name or an array index. */
export type Key = string | number;

/** One key of a path, which is `false` where a string stops making sense. */
export interface Step<K = unknown, Place = unknown, Next = unknown> {
  key: K;
  /** Where the key stands, so that a correction can keep the user's spelling. */
  place: Place;
  next: Next;
}

/** After `Before`, the path to the parent, and an `Opener` such as `.`, `->` or `["`. */
export interface InText<Before extends string, Opener extends string> {
  before: Before;
  opener: Opener;
}

/** In the array `P`, after as many keys as `Passed` has items. */
export interface InList<P, Passed> {
  list: P;
  passed: Passed;
}

/** The first step of a path in any spelling, or `'end'` for the root. */
export type StepsOf<P> = P extends string
  ? P extends `[${string}` | ''
    ? Scan<P, ''>
    : ScanBare<P, '', '', ''>
  : P extends readonly unknown[]
    ? ListSteps<P, []>
    : never;

type ListSteps<
  P extends readonly unknown[],
  Passed extends 0[],
> = Passed['length'] extends P['length']
  ? 'end'
  : Step<ListKey<P[Passed['length']], Passed[0]>, InList<P, Passed>, ListSteps<P, [...Passed, 0]>>;

/** A key of type `any` could be any key. */
type ListKey<K, Ready> =
  IsGeneric<K, Ready> extends true ? GenericKey<K> : unknown extends K ? string : K;

/** A key whose type is a type parameter. Boxed, it does not hold up a conditional type. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- it has to pass for a key of any type
export interface GenericKey<K = any> {
  parameter: K;
}

/** Goes on from the end of a key. */
type Scan<Text, Before extends string> = Text extends ''
  ? 'end'
  : Text extends `.${infer Rest}`
    ? ScanBare<Rest, '', Before, '.'>
    : Text extends `->${infer Rest}`
      ? ScanBare<Rest, '', Before, '->'>
      : Text extends `[${infer Rest}`
        ? ScanBracket<Rest, Before>
        : Step<string extends Text ? string : false, InText<Before, '.'>, 'end'>;

/** Moves text from the end of `K` to `After`, until `K` is a single key. */
type ScanBare<
  K extends string,
  After extends string,
  Before extends string,
  Opener extends string,
> = K extends `${infer Head}.${infer Rest}`
  ? ScanBare<Head, `.${Rest}${After}`, Before, Opener>
  : K extends `${infer Head}[${infer Rest}`
    ? ScanBare<Head, `[${Rest}${After}`, Before, Opener>
    : K extends `${infer Head}->${infer Rest}`
      ? ScanBare<Head, `->${Rest}${After}`, Before, Opener>
      : K extends '' | '*' | `${string}]${string}`
        ? Malformed<Before, Opener>
        : Step<K, InText<Before, Opener>, Scan<After, `${Before}${Opener}${K}`>>;

type ScanBracket<Text, Before extends string> = Text extends `"${infer Rest}`
  ? ScanQuoted<Rest, Before, '"'>
  : Text extends `'${infer Rest}`
    ? ScanQuoted<Rest, Before, "'">
    : Text extends `${infer K}]${infer Rest}`
      ? IsDigits<K> extends true
        ? Step<K, InText<Before, '['>, Scan<Rest, `${Before}[${K}]`>>
        : Malformed<Before, '['>
      : Malformed<Before, '['>;

type ScanQuoted<Text, Before extends string, Quote extends string> =
  Unquote<Text, Quote> extends [infer K extends string, `]${infer Rest}`]
    ? Step<K, InText<Before, `[${Quote}`>, Scan<Rest, `${Before}${Quoted<K, Quote>}`>>
    : Malformed<Before, `[${Quote}`>;

type Malformed<Before extends string, Opener extends string> = Step<
  false,
  InText<Before, Opener>,
  'end'
>;

/** The key up to the closing quote, without its escapes, and the text after that quote. */
type Unquote<
  Text,
  Quote extends string,
  Done extends string = '',
> = Text extends `${infer Head}${Quote}${infer Rest}`
  ? [Head, Text] extends [`${string}\\${string}`, `${infer Plain}\\${infer Escaped}${infer More}`]
    ? Unquote<More, Quote, `${Done}${Plain}${Escaped}`>
    : [`${Done}${Head}`, Rest]
  : false;

/** The keys that a string path can spell only in brackets and quotes. */
export type NotBare = '' | '*' | `${string}${'.' | '[' | ']' | '->'}${string}`;

/** A key in brackets and quotes. */
export type Quoted<
  K extends string,
  Quote extends string,
> = `[${Quote}${Escape<Escape<K, '\\'>, Quote>}${Quote}]`;

type Escape<
  Text extends string,
  Mark extends string,
> = Text extends `${infer Head}${Mark}${infer Rest}`
  ? `${Head}\\${Mark}${Escape<Rest, Mark>}`
  : Text;

/** Whether text is all digits. A placeholder such as `${number}` is taken on trust. */
export type IsDigits<Text> = `${number}` extends Text
  ? true
  : Text extends `${0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9}${infer Rest}`
    ? Rest extends ''
      ? true
      : IsDigits<Rest>
    : false;
