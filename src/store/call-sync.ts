import { checkArgument, checkFunction, tagOf } from '../error';

/** Calls a function of the user's that has to have finished when it returns. */
export const callSync = <A extends unknown[], R>(fn: (...args: A) => R, ...args: A): R => {
  checkFunction(fn);
  const result = fn(...args);
  if (tagOf(result) === 'Promise') {
    // The refusal is the error to act on, so whatever the rest of the function throws is dropped.
    (result as Promise<unknown>).catch(() => {});
    checkArgument(false, 'a synchronous function', result);
  }
  return result;
};
