import { checkArgument } from '../error';
import { hasOwn, isContainer, isObject, sameItems, type Container } from '../path/container';
import { guardKeys } from '../path/guard';
import { callSync } from './call-sync';
import { contentsOf, copyOf, isDraftable, type Draftable } from './contents';

/**
 * The drafts of the updaters that are running, each with the value it stands for and the shallow
 * copy that takes its mutations. Shared by all stores, since an updater may write to any of them.
 */
const drafts = /* @__PURE__ */ new Map<unknown, [base: Draftable, copy: Draftable]>();

const traps: ProxyHandler<Container> = {
  get(copy, key: string, draft) {
    const value = copy[key];
    if (!isObject(value)) return value;
    checkLive(draft, key);
    // The one object that a container inherits is its prototype.
    if (hasOwn(copy, key)) return (copy[key] = toDraft(value));
  },
  set(copy, key: string, value, draft) {
    guardKeys([key]);
    checkLive(draft, key);
    copy[key] = value;
    return true;
  },
};

const checkLive = (draft: unknown, key: string): void => {
  checkArgument(drafts.has(draft), 'no use of a draft after its updater', key);
};

/** A container's children become drafts as they are read; a Map's values do so at once. */
const toDraft = (base: unknown, mapsAbove: unknown[] = []): unknown => {
  if (drafts.has(base) || !isDraftable(base) || mapsAbove.includes(base)) return base;
  const copy = copyOf(base);
  let draft = copy;
  if (isContainer(copy)) draft = new Proxy(copy, traps);
  else if ('set' in copy)
    copy.forEach((item, key) => copy.set(key, toDraft(item, [...mapsAbove, base])));
  drafts.set(draft, [base, copy]);
  return draft;
};

const holdsDraft = (value: unknown): boolean => {
  const reached = new Set([value]);
  for (const item of reached) {
    if (drafts.has(item)) return true;
    if (isDraftable(item))
      for (const child of contentsOf(item)) if (isObject(child)) reached.add(child);
  }
  return false;
};

/** `value` with each draft in it replaced by what it stands for now. Nothing is mutated. */
export const settle = (value: unknown, settled?: Map<unknown, unknown>): unknown => {
  if (!drafts.size || !isObject(value)) return value;
  const draft = drafts.get(value);
  if (!draft && !holdsDraft(value)) return value;
  if ((settled = settled ?? new Map()).has(value)) return settled.get(value);

  const [base, current] = draft ?? [{}, value];
  const result = copyOf(current);
  settled.set(value, result);
  if (isContainer(result)) {
    for (const key of Array.isArray(result) ? result.keys() : Object.keys(result)) {
      if (result[key] !== (base as Container)[key]) result[key] = settle(result[key], settled);
    }
  } else if ('size' in result) {
    result.clear();
    (current as Map<unknown, unknown>).forEach((item, key) =>
      'set' in result
        ? result.set(settle(key, settled), settle(item, settled))
        : result.add(settle(item, settled)),
    );
  }

  if (draft && sameItems(contentsOf(result), contentsOf(base))) settled.set(value, base);
  return settled.get(value);
};

/** Runs an updater on a draft of `base`, and gives the next value: `base` if nothing changed. */
export const applyUpdater = (base: unknown, updater: (draft: unknown) => unknown): unknown => {
  const outermost = !drafts.size;
  try {
    const draft = toDraft(base);
    const returned = callSync(updater, draft);
    const mutated = settle(draft);
    if (returned === undefined || returned === draft) return mutated;
    // `(list) => list.push(item)` would otherwise replace the list by its length.
    checkArgument(Object.is(mutated, base), 'no result from an updater that mutates', returned);
    return settle(returned);
  } finally {
    if (outermost) drafts.clear();
  }
};
