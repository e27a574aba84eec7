/** What `onError` is handed. */
import { describe, describePath, StoreError } from '../../error';
import type { Key } from '../../path/types';

function reasonOf(cause: unknown): string {
  const message = (cause as Error | undefined)?.message;
  return (typeof message === 'string' ? message : describe(cause)).replace(/\.$/, '');
}

export const unreadable = (path: readonly Key[], cause: unknown): StoreError =>
  new StoreError(
    'CORRUPT_DATA',
    `Left out what the Yjs document has at ${describePath(path)} (${reasonOf(cause)}). ` +
      'It stays in the document: correct or delete it there.',
    { path, cause },
  );

export const unreadableDefaults = (cause: unknown): StoreError =>
  new StoreError(
    'CORRUPT_DATA',
    `Left out an entry of "$defaults" in the Yjs document (${reasonOf(cause)}). Delete it there.`,
    { cause },
  );

/** For a refusal by a check that does not say which values it objects to. */
export const refused = (cause: unknown): StoreError =>
  new StoreError(
    'INVALID_VALUE',
    `Left out an update from Yjs, which the store refused (${reasonOf(cause)}). ` +
      'It stays in the document: correct it there.',
    { cause },
  );

export function listenersFailed(cause: unknown): StoreError {
  if ((cause as StoreError | undefined)?.code === 'LISTENERS_FAILED') return cause as StoreError;
  const message = `A listener threw on hearing an update from Yjs (${reasonOf(cause)}).`;
  return new StoreError('LISTENERS_FAILED', message, { errors: [cause], cause });
}
