import { tagOf } from '../error';
import { mistake } from '../mistakes';
import { isObject } from '../path/container';

/** Refuses the result of a function that has to have finished when it returns. `role` names it. */
export function checkSync(result: unknown, role: string): void {
  if (!isObject(result) || tagOf(result) !== 'Promise') return;
  // The refusal is the error to act on, so whatever the rest of the function throws is dropped.
  (result as unknown as Promise<unknown>).catch(() => {});
  throw mistake('INVALID_ARGUMENT', 'notSynchronous', [role]);
}
