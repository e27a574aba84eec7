/** Why something was refused. `docs/errors.md` gives the remedy for each code. */
export type ErrorCode =
  | 'INVALID_PATH'
  | 'UNSAFE_KEY'
  | 'INVALID_INDEX'
  | 'NOT_A_CONTAINER'
  | 'INVALID_ARGUMENT'
  | 'CONCURRENT_WRITE'
  | 'CYCLE'
  | 'LISTENERS_FAILED'
  | 'NOT_SERIALIZABLE'
  | 'CORRUPT_DATA'
  | 'STORAGE_UNAVAILABLE'
  | 'LOAD_FAILED'
  | 'SAVE_FAILED'
  | 'MIGRATION_FAILED'
  | 'NEWER_VERSION'
  | 'INVALID_PATCH'
  | 'PATCH_CONFLICT'
  | 'HISTORY_CONFLICT';

/** What espalier throws. Branch on `code`; the wording of `message` may change. */
export class StoreError extends Error {
  declare readonly code: ErrorCode;
  /** The keys of the path concerned, where there is one. */
  declare readonly path?: readonly (string | number)[];
  /** With `LISTENERS_FAILED`: what each listener threw, in order. */
  declare readonly errors?: readonly unknown[];
  /** The underlying error, where there is one. */
  declare readonly cause?: unknown;

  constructor(
    code: ErrorCode,
    message: string,
    details?: Pick<StoreError, 'path' | 'errors' | 'cause'>,
  ) {
    super(message);
    Object.assign(this, { name: 'StoreError', code }, details);
  }
}

/** The built-in type of a value, from any realm: `'Map'`, `'Date'`, `'Object'` and so on. */
export const tagOf = (value: unknown): string => ({}).toString.call(value).slice(8, -1);

/** Names a value for a message. Text is quoted and cut short, since it may come from outside. */
export const describe = (value: unknown): string => {
  if (typeof value === 'string') return JSON.stringify(value.slice(0, 200));
  return Object(value) === value ? tagOf(value) : String(value);
};

/** Builds an error that says what was expected, what came, and what to do. */
export const refusal = (
  code: ErrorCode,
  expected: string,
  got: unknown,
  remedy: string,
  path?: readonly (string | number)[],
): StoreError => {
  const place = path ? ` in ${describe(path.join('.'))}` : '';
  return new StoreError(code, `Expected ${expected}${place}, got ${describe(got)}. ${remedy}.`, {
    path,
  });
};

type Check = (valid: unknown, expected: string, got: unknown) => asserts valid;

/** Refuses an argument unless it is `valid`. */
export const checkArgument: Check = (valid, expected, got) => {
  if (!valid) throw refusal('INVALID_ARGUMENT', expected, got, 'Check the arguments');
};

export const checkFunction = (value: unknown): void =>
  checkArgument(typeof value === 'function', 'a function', value);
