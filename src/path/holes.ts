// Going through an array costs its length, which `list[1e9] = 1` can make huge with a single item.

import { mistake } from '../mistakes';

export const MAX_HOLES = 1_000_000;

/** Long arrays that have passed. No edit makes a hole, so each is counted once. */
const passed = /* @__PURE__ */ new WeakSet<object>();

export function refuseHoles(length: number): never {
  throw mistake('INVALID_INDEX', 'tooManyHoles', [length, MAX_HOLES]);
}

/** Whether a value is an array with too many holes to go through. */
export function isTooSparse(value: unknown): boolean {
  if (!Array.isArray(value) || value.length <= MAX_HOLES || passed.has(value)) return false;
  for (let at = 0, holes = 0; at < value.length; at++) {
    if (!(at in value) && ++holes > MAX_HOLES) return true;
  }
  passed.add(value);
  return false;
}

export function checkHoles(array: readonly unknown[]): void {
  if (isTooSparse(array)) refuseHoles(array.length);
}
