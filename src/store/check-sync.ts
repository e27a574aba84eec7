import { StoreError, tagOf } from '../error';
import { isObject } from '../path/container';

/** Refuses the result of a function that has to have finished when it returns. `role` names it. */
export function checkSync(result: unknown, role: string): void {
  if (!isObject(result) || tagOf(result) !== 'Promise') return;
  // The refusal is the error to act on, so whatever the rest of the function throws is dropped.
  (result as unknown as Promise<unknown>).catch(() => {});
  throw new StoreError(
    'INVALID_ARGUMENT',
    `${role} returned a Promise, but has to be synchronous. Await first, then write.`,
  );
}
