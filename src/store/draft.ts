import { checkArgument } from '../error';
import { hasOwn, isContainer, isObject, sameItems, type Container } from '../path/container';
import { guardKeys } from '../path/guard';
import { callSync } from './call-sync';
import { contentsOf, copyOf, isDraftable, type Draftable } from './contents';

/** The value a draft stands for, the shallow copy that takes its mutations, and the keys used. */
type Drafted = [base: Draftable, copy: Draftable, touched: Set<string>];

/**
 * The drafts of the updaters that are running, and their copies. Shared by all stores, since an
 * updater may write to any of them.
 */
let drafts = /* @__PURE__ */ new Map<unknown, Drafted>();

/**
 * A draft that has outlived its updater can still be read, and answers to this key, so that writing
 * it to a store stores a plain copy. Keeping every draft in a WeakSet would slow each dispatch.
 */
const ENDED = /* @__PURE__ */ Symbol();

const isDraft = (value: unknown): boolean =>
  drafts.has(value) || (value as { [ENDED]?: symbol } | undefined)?.[ENDED] === ENDED;

const trap =
  <V>(mutate: (copy: Container, key: string, value: V) => boolean) =>
  (copy: Container, key: string, value?: V): boolean => {
    guardKeys([key]);
    checkArgument(drafts.get(copy)?.[2].add(key), 'no write to a draft after its updater', key);
    return mutate(copy, key, value!);
  };

const traps: ProxyHandler<Container> = {
  get(copy, key: string) {
    const value = copy[key];
    const touched = drafts.get(copy)?.[2];
    if ((key as unknown) === ENDED) return key;
    if (!isObject(value)) return value;
    // A proxy may not stand in for a property of a frozen object, which needs no guard anyway.
    if (!touched)
      return isContainer(value) && !Object.isFrozen(copy) ? new Proxy(value, traps) : value;
    // The one object that a container inherits is its prototype.
    if (!hasOwn(copy, key)) return;
    copy[key] = toDraft(value, touched.has(key));
    touched.add(key);
    return copy[key];
  },
  set: /* @__PURE__ */ trap(Reflect.set),
  deleteProperty: /* @__PURE__ */ trap(Reflect.deleteProperty),
  defineProperty: /* @__PURE__ */ trap(Reflect.defineProperty),
};

/**
 * A container's children become drafts as they are read; a Map's values do so at once. A value that
 * the updater `assigned` may hold drafts under any key, so all of its keys count as touched.
 */
const toDraft = (base: unknown, assigned?: boolean, mapsAbove: unknown[] = []): unknown => {
  if (drafts.has(base) || !isDraftable(base) || mapsAbove.includes(base)) return base;
  const copy = copyOf(base);
  const drafted: Drafted = [base, copy, new Set(assigned ? Object.keys(copy) : [])];
  let draft = copy;
  if (isContainer(copy)) draft = new Proxy(copy, traps);
  else if ('set' in copy)
    copy.forEach((item, key) => copy.set(key, toDraft(item, assigned, [...mapsAbove, base])));
  drafts.set(draft, drafted).set(copy, drafted);
  return draft;
};

const holdsDraft = (value: unknown): boolean | undefined => {
  const reached = new Set([value]);
  for (const item of reached) {
    if (isDraft(item)) return true;
    if (isDraftable(item)) for (const child of contentsOf(item)) reached.add(child);
  }
};

/**
 * `value` with each draft in it replaced by what it stands for now. Once the updaters are `done`,
 * the drafts' copies are reused for that; until then nothing is mutated.
 */
export const settle = (
  value: unknown,
  done?: boolean,
  settled?: Map<unknown, unknown>,
): unknown => {
  if (!isObject(value) || !(isDraft(value) || (drafts.size && holdsDraft(value)))) return value;
  if ((settled ??= new Map()).has(value)) return settled.get(value);
  const [base, current = value as Draftable, touched] = drafts.get(value) ?? [];
  const result = done && current !== value ? current : copyOf(current);
  let changed = !base || isDraft(base);
  settled.set(value, result);
  if (isContainer(result)) {
    for (const key of touched ?? Object.keys(result)) {
      if (hasOwn(result, key)) result[key] = settle(result[key], done, settled);
      changed = changed || !Object.is(result[key], (base as Container)[key]);
    }
  } else if ('size' in result) {
    result.clear();
    (current as Map<unknown, unknown>).forEach((item, key) =>
      'set' in result
        ? result.set(settle(key, done, settled), settle(item, done, settled))
        : result.add(settle(item, done, settled)),
    );
  }
  if (changed || !sameItems(contentsOf(result), contentsOf(base!))) return result;
  settled.set(value, base);
  return base;
};

/** Runs an updater on a draft of `base`, and gives the next value: `base` if nothing changed. */
export const applyUpdater = (base: unknown, updater: (draft: unknown) => unknown): unknown => {
  const outermost = !drafts.size;
  try {
    const draft = toDraft(base);
    const returned = callSync(updater, draft);
    const mutated = settle(draft, outermost);
    if (returned === undefined || returned === draft) return mutated;
    // `(list) => list.push(item)` would otherwise replace the list by its length.
    checkArgument(
      Object.is(mutated, base),
      'no result from an updater that mutates (use braces)',
      returned,
    );
    return settle(returned);
  } finally {
    // After `clear()`, V8 keeps the old entries until a full collection, which doubles the cost.
    if (outermost) drafts = new Map();
  }
};
