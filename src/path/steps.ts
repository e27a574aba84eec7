// The compiler's counterpart of parse.ts. The two must agree on every string.

/** One key of a path, with what led up to it, so that a correction can keep the user's spelling. */
export interface Step<K = unknown, Before = unknown, Opener = unknown> {
  /** `null` where a string path stops making sense. */
  key: K;
  /** The path to the key's parent. */
  before: Before;
  /** In a string path, what stands between the parent and the key: `.`, `->`, `["` and so on. */
  opener: Opener;
}

/** The steps of a path in any spelling. */
export type StepsOf<P> = P extends string
  ? P extends `[${string}` | ''
    ? Scan<P, '', []>
    : ScanBare<Word<P>, '', '', []>
  : ListSteps<P>;

type ListSteps<P, Steps extends Step[] = []> = P extends readonly [...infer Before, infer K]
  ? ListSteps<Before, [Step<unknown extends K ? string : K, Before>, ...Steps]>
  : Steps;

/** Goes on from the end of a key. */
type Scan<Text, Before extends string, Steps extends Step[]> = Text extends ''
  ? Steps
  : Text extends `.${infer Rest}`
    ? ScanBare<Word<Rest>, Before, '.', Steps>
    : Text extends `->${infer Rest}`
      ? ScanBare<Word<Rest>, Before, '->', Steps>
      : Text extends `[${infer Rest}`
        ? ScanBracket<Rest, Before, Steps>
        : [...Steps, Step<string extends Text ? string : null, Before, '.'>];

type ScanBare<
  Parts extends Split,
  Before extends string,
  Opener extends string,
  Steps extends Step[],
> = Parts[0] extends '' | '*'
  ? [...Steps, Step<null, Before, Opener>]
  : Scan<Parts[1], `${Before}${Opener}${Parts[0]}`, [...Steps, Step<Parts[0], Before, Opener>]>;

type ScanBracket<Text, Before extends string, Steps extends Step[]> = Text extends `"${infer Rest}`
  ? ScanQuoted<Rest, Before, '"', Steps>
  : Text extends `'${infer Rest}`
    ? ScanQuoted<Rest, Before, "'", Steps>
    : Text extends `${infer K}]${infer Rest}`
      ? IsDigits<K> extends true
        ? Scan<Rest, `${Before}[${K}]`, [...Steps, Step<K, Before, '['>]>
        : [...Steps, Step<null, Before, '['>]
      : [...Steps, Step<null, Before, '['>];

type ScanQuoted<Text, Before extends string, Quote extends string, Steps extends Step[]> =
  Unquote<Text, Quote> extends [infer K extends string, `]${infer Rest}`]
    ? Scan<Rest, `${Before}${Quoted<K, Quote>}`, [...Steps, Step<K, Before, `[${Quote}`>]>
    : [...Steps, Step<null, Before, `[${Quote}`>];

type Split = [head: string, rest: string];

/** Splits text where a key with no quotes ends. */
type Word<Text extends string> = Cut<Cut<Cut<Cut<[Text, ''], '.'>, '['>, ']'>, '->'>;

type Cut<
  Parts extends Split,
  Mark extends string,
> = Parts[0] extends `${infer Head}${Mark}${infer Rest}`
  ? [Head, `${Mark}${Rest}${Parts[1]}`]
  : Parts;

/** The key up to the closing quote, without its escapes, and the text after that quote. */
type Unquote<
  Text,
  Quote extends string,
  Done extends string = '',
> = Text extends `${infer Head}${Quote}${infer Rest}`
  ? [Head, Text] extends [`${string}\\${string}`, `${infer Plain}\\${infer Escaped}${infer More}`]
    ? Unquote<More, Quote, `${Done}${Plain}${Escaped}`>
    : [`${Done}${Head}`, Rest]
  : null;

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
