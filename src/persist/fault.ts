import { describe, refusal, StoreError, type ErrorCode } from '../error';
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

/** The key under which an item's unreadable text is kept. The first is number 1. */
export const backupOf = (id: string, number: number): string => `${id}._corrupt${number}`;

export const unreadable = (
  id: string,
  text: string,
  cause: unknown,
  remedy = 'Repair it, or let a later save move it to a backup',
): StoreError =>
  fault(
    'CORRUPT_DATA',
    `read ${describe(id)}, which starts ${describe(text.slice(0, 20))}`,
    cause,
    remedy,
  );

export const newerVersion = (what: string, known: number, got: number): StoreError =>
  refusal('NEWER_VERSION', `a stored ${what} up to ${known}`, got, 'Update the app, or clear()');

export const migrationFailed = (
  key: string,
  from: number,
  to: number,
  cause: unknown,
): StoreError =>
  fault(
    'MIGRATION_FAILED',
    `migrate ${describe(key)} from version ${from} to ${to}`,
    cause,
    'Fix migrate, or clear()',
  );

export const hasCode = (error: unknown, ...codes: ErrorCode[]): error is StoreError =>
  codes.includes((error as StoreError | undefined)?.code as ErrorCode);
