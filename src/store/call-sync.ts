import { checkArgument, checkFunction } from '../error';

/** Calls a function of the user's that has to have finished when it returns. */
export function callSync<A extends unknown[], R>(fn: (...args: A) => R, ...args: A): R {
  checkFunction(fn);
  const result = fn(...args);
  const promise = result as PromiseLike<unknown> | undefined;
  const isPromise = typeof promise?.then === 'function';
  // The refusal is the error to act on, so whatever the rest of the function throws is dropped.
  if (isPromise) promise.then(undefined, () => {});
  checkArgument(!isPromise, 'a synchronous function (await before the call)', result);
  return result;
}
