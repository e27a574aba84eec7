/** Why something was refused. `docs/errors.md` gives the remedy for each code. */
export type ErrorCode =
  | 'INVALID_PATH'
  | 'UNSAFE_KEY'
  | 'INVALID_INDEX'
  | 'NOT_A_CONTAINER'
  | 'INVALID_ARGUMENT'
  | 'INVALID_VALUE'
  | 'CONCURRENT_WRITE'
  | 'CYCLE'
  | 'LISTENERS_FAILED'
  | 'QUEUE_FULL'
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
  /** With `INVALID_VALUE`: each bad value's full path, and what its rule said of it. */
  declare readonly issues?: readonly { path: readonly (string | number)[]; message: string }[];
  /** With `INVALID_VALUE`: the path of each value that a rule refused as a whole. */
  declare readonly matches?: readonly (readonly (string | number)[])[];
  /** The underlying error, where there is one. */
  declare readonly cause?: unknown;

  constructor(
    code: ErrorCode,
    message: string,
    details?: Pick<StoreError, 'path' | 'errors' | 'issues' | 'matches' | 'cause'>,
  ) {
    super(message);
    Object.assign(this, { name: 'StoreError', code }, details);
  }
}

/** The built-in type of a value, from any realm: `'Map'`, `'Date'`, `'Object'` and so on. */
export const tagOf = (value: unknown): string => ({}).toString.call(value).slice(8, -1);

/** Names a value for a message. Text is quoted and cut short, since it may come from outside. */
export function describe(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.slice(0, 200));
  if (Object(value) !== value) return String(value);
  const tag = tagOf(value);
  const className: unknown = Object.getPrototypeOf(value)?.constructor?.name;
  return tag === 'Object' && typeof className === 'string' && className ? className : tag;
}

/** Names a path for a message. */
export const describePath = (path: readonly (string | number)[]): string =>
  path.length ? describe(path.join('.')) : 'the root';

/** Builds an error that says what was expected, what came, and what to do. */
export function refusal(
  code: ErrorCode,
  expected: string,
  got: unknown,
  remedy: string,
  path?: readonly (string | number)[],
): StoreError {
  const place = path ? ` in ${describePath(path)}` : '';
  return new StoreError(code, `Expected ${expected}${place}, got ${describe(got)}. ${remedy}.`, {
    path,
  });
}

/** What to throw for all that listeners threw: the only error itself, or one that lists them. */
export const asOneError = (errors: readonly unknown[], message: string): unknown =>
  errors.length === 1 ? errors[0] : new StoreError('LISTENERS_FAILED', message, { errors });

/** Refuses an argument unless it is `valid`. `expected` names the argument, and what it may be. */
export function checkArgument(
  valid: unknown,
  expected: string,
  got: unknown,
  remedy?: string,
): asserts valid {
  if (valid) return;
  const message = `Expected ${expected}, got ${describe(got)}.`;
  throw new StoreError('INVALID_ARGUMENT', remedy ? `${message} ${remedy}.` : message);
}

/** Wraps an add-on's `onError`, so that what it throws cannot stop the work that reports to it. */
export function toReporter(onError: (error: StoreError) => void): (error: StoreError) => void {
  return (error) => {
    try {
      onError(error);
    } catch (thrown) {
      console.error(thrown);
    }
  };
}
