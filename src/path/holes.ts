// Going through an array costs its length, which `list[1e9] = 1` can make huge with a single item.

import { mistake } from '../mistakes';

export const MAX_HOLES = 1_000_000;

/** Long arrays that have passed. No edit makes a hole, so each is counted once. */
const passed = /* @__PURE__ */ new WeakSet<object>();

export function refuseHoles(length: number): never {
  throw mistake('INVALID_INDEX', 'tooManyHoles', [length, MAX_HOLES]);
}

/** Refuses an array that is too sparse to go through. */
export function checkHoles(array: readonly unknown[]): void {
  if (array.length <= MAX_HOLES || passed.has(array)) return;
  for (let at = 0, holes = 0; at < array.length; at++) {
    if (!(at in array) && ++holes > MAX_HOLES) refuseHoles(array.length);
  }
  passed.add(array);
}
