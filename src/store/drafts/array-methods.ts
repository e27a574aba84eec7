// The array methods that a draft has its own versions of. The native ones would work through the
// proxy too, but `shift` would make a draft of every item, `indexOf` would miss a snapshot, and the
// loops would take twice as long.

import type { ArrayDraft } from './array-draft';
import { Draft, draftOf, REMOVED, toEntry } from './draft';

type Method = (draft: ArrayDraft, ...args: never[]) => unknown;

/** An argument as a whole number from 0 to `length`. A negative one counts from the end. */
function toIndex(argument: unknown, length: number): number {
  const index = Math.trunc(Number(argument)) || 0;
  return index < 0 ? Math.max(length + index, 0) : Math.min(index, length);
}

/** Replaces items, and gives those that went. */
function exchange(draft: ArrayDraft, start: number, count: number, values: unknown[]): unknown[] {
  draft.beginWrite('length');
  const removed: unknown[] = [];
  for (let at = start; at < start + count; at++) removed.push(draft.valueAt(at));
  draft.replaceItems(start, count, values);
  return removed;
}

function splice(draft: ArrayDraft, ...args: unknown[]): unknown[] {
  const start = toIndex(args[0], draft.length());
  const left = draft.length() - start;
  const asked = args.length === 1 ? left : Math.trunc(Number(args[1])) || 0;
  return exchange(draft, start, Math.min(Math.max(asked, 0), left), args.slice(2));
}

function add(draft: ArrayDraft, index: number, values: unknown[]): number {
  exchange(draft, index, 0, values);
  return draft.length();
}

const take = (draft: ArrayDraft, index: number): unknown =>
  draft.length() ? exchange(draft, index, 1, [])[0] : draft.beginWrite('length');

function reverse(draft: ArrayDraft): unknown {
  draft.beginWrite('length');
  draft.cover(0, draft.length()).ids.reverse();
  return draft.handle;
}

function sort(draft: ArrayDraft, compare?: (a: unknown, b: unknown) => number): unknown {
  draft.beginWrite('length');
  const region = draft.cover(0, draft.length());
  // The values themselves are sorted, so that the native rules hold, and then matched to their ids.
  const values = region.ids.map((id) => draft.valueIn(id));
  const idsByValue = new Map<unknown, number[]>();
  for (let at = values.length; at--;) {
    const ids = idsByValue.get(values[at]);
    if (ids) ids.push(region.ids[at]!);
    else idsByValue.set(values[at], [region.ids[at]!]);
  }
  region.ids = values.sort(compare).map((value) => idsByValue.get(value)!.pop()!);
  return draft.handle;
}

/** Makes a search that finds an item by its own draft or else by the value that it stands for. */
function search<R>(look: (items: unknown[], item: unknown, ...rest: [number?]) => R, none: R) {
  const baseOf = (entry: unknown): unknown => (entry instanceof Draft ? entry.base : entry);
  return (draft: ArrayDraft, item: unknown, ...rest: [number?]): R => {
    const entries: unknown[] = [];
    for (let at = 0; at < draft.length(); at++) {
      const entry = draft.entryAt(at);
      entries.push(entry === REMOVED ? undefined : draft.isAssigned ? toEntry(entry) : entry);
    }
    const wanted = toEntry(item);
    const found = wanted instanceof Draft ? look(entries, wanted, ...rest) : none;
    return found === none ? look(entries.map(baseOf), baseOf(wanted), ...rest) : found;
  };
}

type Callback = (item: unknown, index: number, array: unknown) => unknown;

/** Calls `callback` for each item, as `forEach` does, and gives those that it passed. */
function filter(draft: ArrayDraft, callback: Callback, self?: unknown): unknown[] {
  // Given no function, the native method throws the error that is expected.
  if (typeof callback !== 'function') [].filter(callback);
  const passed: unknown[] = [];
  for (let at = 0, length = draft.length(); at < length; at++) {
    const item = draft.valueAt(at);
    const isHole = item === undefined && !draft.holds(`${at}`);
    if (!isHole && callback.call(self, item, at, draft.handle)) passed.push(item);
  }
  return passed;
}

function findIndex(draft: ArrayDraft, callback: Callback, self?: unknown): number {
  if (typeof callback !== 'function') [].findIndex(callback);
  for (let at = 0, length = draft.length(); at < length; at++) {
    if (callback.call(self, draft.valueAt(at), at, draft.handle)) return at;
  }
  return -1;
}

function find(draft: ArrayDraft, ...args: [Callback]): unknown {
  const index = findIndex(draft, ...args);
  return index < 0 ? undefined : draft.valueAt(index);
}

function createMethods(): Map<string | symbol, unknown> {
  const methods: Record<string, Method> = {
    push: (draft, ...values) => add(draft, draft.length(), values),
    unshift: (draft, ...values) => add(draft, 0, values),
    pop: (draft) => take(draft, draft.length() - 1),
    shift: (draft) => take(draft, 0),
    splice,
    reverse,
    sort,
    forEach: (draft, ...args: [Callback]) => void filter(draft, ...args),
    filter,
    find,
    findIndex,
    indexOf: search((items, ...args) => items.indexOf(...args), -1),
    lastIndexOf: search((items, ...args) => items.lastIndexOf(...args), -1),
    includes: search((items, ...args) => items.includes(...args), false),
  };
  return new Map(
    Object.entries(methods).map(([name, method]) => [
      name,
      function (this: unknown, ...args: never[]): unknown {
        const draft = Array.isArray(this) && (draftOf(this) as ArrayDraft | undefined);
        if (draft) draft.finalize();
        if (draft && !draft.isIrregular) return method(draft, ...args);
        return Reflect.apply(Array.prototype[name as 'push'], this, args);
      },
    ]),
  );
}

export const ARRAY_METHODS = /* @__PURE__ */ createMethods();
