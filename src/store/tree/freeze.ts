import { hasOwn, isContainer, type Container } from '../../path/container';
import { contentsOf, isBuiltIn } from '../contents';

/** `Object.isFrozen` would not do, since it says nothing of what is inside. */
const deeplyFrozen = /* @__PURE__ */ new WeakSet<object>();

/** Frameworks go on writing to their elements and refs, which look like plain objects. */
function belongsToFramework(value: Container): boolean {
  const isReactElement = hasOwn(value, '$$typeof');
  const isPreactElement = hasOwn(value, 'constructor') && hasOwn(value, '__v');
  const isRef = hasOwn(value, 'current') && Object.keys(value).length === 1;
  const isVues = value.__v_isVNode || value.__v_isReactive || value.__v_skip;
  return isReactElement || isPreactElement || isRef || !!isVues;
}

/** Freezes the containers in `value`, in Maps and Sets too. What it froze before costs nothing. */
export function deepFreeze(value: unknown): void {
  const reached = new Set([value]);
  for (const item of reached) {
    if (!isContainer(item) && !isBuiltIn(item)) continue;
    if (deeplyFrozen.has(item) || belongsToFramework(item as Container)) continue;
    deeplyFrozen.add(Object.freeze(item));
    for (const child of contentsOf(item)) reached.add(child);
  }
}
