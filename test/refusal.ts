import { StoreError } from 'espalier';
import { expect } from 'vitest';

/** Asserts that `fn` throws a `StoreError` with this code, and gives the error. */
export function expectRefusal(code, fn) {
  let error;
  try {
    fn();
  } catch (thrown) {
    error = thrown;
  }
  expect(error).toBeInstanceOf(StoreError);
  expect(error.code).toBe(code);
  return error;
}
