// The array methods that a draft has its own versions of. The native ones would work through the
// proxy too, but `shift` would make a draft of every item, `indexOf` would miss a snapshot, and the
// loops would take twice as long.

import { isObject } from '../../path/container';
import { Draft, draftOf, REMOVED, toEntry } from './draft';
import type { Proxied } from './proxy';
import { cover, type Region } from './regions';

/** What the methods need of an array's draft. */
export interface Items extends Proxied {
  readonly regions: Region[];
  readonly hasHadHole: boolean;
  length(): number;
  entryAt(index: number): unknown;
  valueAt(index: number): unknown;
  holdsAt(index: number): boolean;
  valueIn(id: number): unknown;
  isFilled(id: number): boolean;
  replaceItems(index: number, count: number, values: readonly unknown[]): void;
}

type Method = (draft: Items, ...args: never[]) => unknown;

/** An argument as a whole number from 0 to `length`. A negative one counts from the end. */
function toIndex(argument: unknown, length: number): number {
  const index = Math.trunc(Number(argument)) || 0;
  return index < 0 ? Math.max(length + index, 0) : Math.min(index, length);
}

/** Replaces items, and gives those that went. */
function exchange(draft: Items, start: number, count: number, values: unknown[]): unknown[] {
  draft.beginWrite('length');
  const removed: unknown[] = [];
  for (let at = start; at < start + count; at++) removed.push(draft.valueAt(at));
  draft.replaceItems(start, count, values);
  return removed;
}

function splice(draft: Items, ...args: unknown[]): unknown[] {
  const start = toIndex(args[0], draft.length());
  const left = draft.length() - start;
  const asked = args.length === 1 ? left : Math.trunc(Number(args[1])) || 0;
  return exchange(draft, start, Math.min(Math.max(asked, 0), left), args.slice(2));
}

function add(draft: Items, index: number, values: unknown[]): number {
  exchange(draft, index, 0, values);
  return draft.length();
}

function take(draft: Items, index: number): unknown {
  const count = Math.min(draft.length(), 1);
  return exchange(draft, Math.max(index, 0), count, [])[0];
}

function reverse(draft: Items): unknown {
  draft.beginWrite('length');
  const [region] = cover(draft.regions, 0, draft.length());
  region.ids.reverse();
  return draft.handle;
}

function sort(draft: Items, compare?: (a: unknown, b: unknown) => number): unknown {
  draft.beginWrite('length');
  const [region] = cover(draft.regions, 0, draft.length());
  const holes = region.ids.filter((id) => !draft.isFilled(id));
  if (holes.length) region.ids = region.ids.filter((id) => draft.isFilled(id)).concat(holes);
  // The values themselves are sorted, so that the native rules hold, and then matched to their ids.
  const values = region.ids
    .slice(0, region.ids.length - holes.length)
    .map((id) => draft.valueIn(id));
  const idsByValue = new Map<unknown, number[]>();
  for (let at = values.length; at--;) {
    const ids = idsByValue.get(values[at]);
    if (ids) ids.push(region.ids[at]!);
    else idsByValue.set(values[at], [region.ids[at]!]);
  }
  region.ids = values
    .sort(compare)
    .map((value) => idsByValue.get(value)!.pop()!)
    .concat(holes);
  return draft.handle;
}

/**
 * The index of an item, going from `start` by `step`. A draft is found as itself if it is there, and
 * otherwise, like a snapshot, by the value that it stands for.
 */
function search(draft: Items, item: unknown, start: number, step: 1 | -1): number {
  const wanted = draftOf(item);
  const base = wanted ? wanted.base : item;
  let found = -1;
  for (let at = start, length = draft.length(); at >= 0 && at < length; at += step) {
    const entry = draft.isAssigned ? toEntry(draft.entryAt(at)) : draft.entryAt(at);
    if (wanted && entry === wanted) return at;
    const isMatch = (entry instanceof Draft ? entry.base : entry) === base;
    if (!isMatch || found >= 0 || !draft.holdsAt(at)) continue;
    if (!wanted) return at;
    found = at;
  }
  return found;
}

const indexOf = (draft: Items, item: unknown, from?: unknown): number =>
  search(draft, item, toIndex(from, draft.length()), 1);

function lastIndexOf(draft: Items, item: unknown, from: unknown = -1): number {
  const index = Math.trunc(Number(from)) || 0;
  const last = draft.length() - 1;
  return search(draft, item, index < 0 ? last + 1 + index : Math.min(index, last), -1);
}

function includes(draft: Items, item: unknown, from?: number): boolean {
  // Unlike `indexOf`, it finds NaN, and takes a hole for `undefined`.
  if (isObject(item)) return indexOf(draft, item, from) >= 0;
  for (let at = toIndex(from, draft.length()); at < draft.length(); at++) {
    const entry = draft.entryAt(at);
    if ([entry === REMOVED ? undefined : entry].includes(item)) return true;
  }
  return false;
}

type Callback = (item: unknown, index: number, array: unknown) => unknown;

function forEach(draft: Items, callback: Callback, self?: unknown): void {
  // Given no function, the native method throws the error that is expected.
  if (typeof callback !== 'function') [].forEach(callback);
  for (let at = 0, length = draft.length(); at < length; at++) {
    const item = draft.valueAt(at);
    if (item !== undefined || draft.holdsAt(at)) callback.call(self, item, at, draft.handle);
  }
}

function filter(draft: Items, callback: Callback, self?: unknown): unknown[] {
  if (typeof callback !== 'function') [].filter(callback);
  const passed: unknown[] = [];
  forEach(draft, (item, at, array) => callback.call(self, item, at, array) && passed.push(item));
  return passed;
}

function findIndex(draft: Items, callback: Callback, self?: unknown): number {
  if (typeof callback !== 'function') [].findIndex(callback);
  for (let at = 0, length = draft.length(); at < length; at++) {
    if (callback.call(self, draft.valueAt(at), at, draft.handle)) return at;
  }
  return -1;
}

function find(draft: Items, ...args: [Callback]): unknown {
  const index = findIndex(draft, ...args);
  return index < 0 ? undefined : draft.valueAt(index);
}

const READERS: Record<string, Method> = {
  indexOf,
  lastIndexOf,
  includes,
  forEach,
  filter,
  find,
  findIndex,
};

const MUTATORS: Record<string, Method> = {
  push: (draft, ...values) => add(draft, draft.length(), values),
  unshift: (draft, ...values) => add(draft, 0, values),
  pop: (draft) => take(draft, draft.length() - 1),
  shift: (draft) => take(draft, 0),
  splice,
  reverse,
  sort,
};

/** The method as an updater calls it. On anything but a draft that it knows, it is the native one. */
function toMethod(name: string): unknown {
  const mutator = MUTATORS[name];
  return function (this: unknown, ...args: never[]): unknown {
    const draft = Array.isArray(this) ? (draftOf(this) as Items | undefined) : undefined;
    draft?.finalize();
    if (draft && !mutator) return READERS[name]!(draft, ...args);
    const outcome: unknown =
      draft && !draft.hasHadHole
        ? mutator!(draft, ...args)
        : Reflect.apply(Array.prototype[name as 'push'], this, args);
    if (draft) draft.update.lastOutcome = outcome;
    return outcome;
  };
}

const createMethods = (): Map<string | symbol, unknown> =>
  new Map(Object.keys({ ...READERS, ...MUTATORS }).map((name) => [name, toMethod(name)]));

export const ARRAY_METHODS = /* @__PURE__ */ createMethods();
