import { contentsOf, isDraftable } from './contents';

/** `Object.isFrozen` would not do, since it says nothing of what is inside. */
const deeplyFrozen = /* @__PURE__ */ new WeakSet<object>();

/** Freezes the containers in `value`, in Maps and Sets too, and skips those that it has been through before. */
export const deepFreeze = (value: unknown): void => {
  const reached = new Set([value]);
  for (const item of reached) {
    if (isDraftable(item) && !deeplyFrozen.has(item)) {
      deeplyFrozen.add(Object.freeze(item));
      for (const child of contentsOf(item)) reached.add(child);
    }
  }
};
