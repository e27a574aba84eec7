import { describe, StoreError, type ErrorCode } from '../error';
import type { Key } from '../path/types';

/** Builds the error for something that failed because of `cause`, whose message it repeats. */
export function fault(
  code: ErrorCode,
  action: string,
  cause: unknown,
  remedy: string,
  path?: readonly Key[],
): StoreError {
  const reason = (cause as Error | undefined)?.message ?? describe(cause);
  const place = path?.length ? ` at ${describe(path.join('.'))}` : '';
  return new StoreError(code, `Could not ${action}${place} (${reason}). ${remedy}.`, {
    cause,
    path,
  });
}
