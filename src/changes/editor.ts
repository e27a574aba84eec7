import type { StoreError } from '../error';
import { sameItems, type Container } from '../path/container';
import type { Key } from '../path/types';
import type { AnyStore } from '../store/types';
import { createGapList, type GapList } from './gap-list';
import { lastOf, parentOf } from '../path/keys';
import { mayBeArray, mayBeItem, takesKeys } from './probe';

/** Stands for no value, where `undefined` is one. */
export const MISSING = /* @__PURE__ */ Symbol();

/** After this many removals in a row from one array, a copy costs less than more splicing. */
const MAX_SPLICES = 16;

type Keys = readonly Key[];

/**
 * Writes with JSON Patch's meaning, for use inside a batch. A write gives `false` if the state has
 * no place for it.
 */
export interface Editor {
  /** The value at `path`, or `MISSING`. */
  read(path: Keys): unknown;
  /** Inserts an item (at the end for `'-'`) or sets a key, at `position` among the keys if given. */
  add(path: Keys, value: unknown, position?: number): boolean;
  /** Sets a value, and creates its parents if need be. */
  put(path: Keys, value: unknown): boolean;
  replace(path: Keys, value: unknown): boolean;
  remove(path: Keys): boolean;
  /** Makes the writes that were held back. Call it last. */
  flush(): void;
}

/** `onWrite` hears of each write made to the store, with `MISSING` for a removal. */
export function createEditor(
  store: AnyStore,
  onWrite?: (path: Keys, value: unknown) => void,
): Editor {
  // The store cannot insert, so the parent is copied and replaced. A run of edits shares one
  // copy: the items of an array or, if `object` is set, the entries of that object.
  let held: { path: Keys; items: GapList; object?: Container } | undefined;
  let splices = { path: [] as Keys, count: 0 };

  function put(path: Keys, value: unknown): boolean {
    flush();
    try {
      if (value === MISSING) store.unset(path);
      else store.set(path, value);
    } catch (error) {
      const { code } = error as StoreError;
      if (code === 'INVALID_INDEX' || code === 'NOT_A_CONTAINER') return false;
      throw error;
    }
    onWrite?.(path, value);
    return true;
  }

  function flush(): void {
    if (!held) return;
    const { path, items, object } = held;
    held = undefined;
    if (!object) return void put(path, items.toArray());
    const rebuilt = Object.fromEntries(items.toArray() as [string, unknown][]);
    put(path, Object.setPrototypeOf(rebuilt, Object.getPrototypeOf(object)));
  }

  const isHeld = (parent: Keys): boolean => !!held && sameItems(held.path, parent);

  function hold(path: Keys, withKeys?: boolean): void {
    const old = store.get(path) as Container;
    if (Array.isArray(old)) held = { path, items: createGapList(old) };
    else if (withKeys) held = { path, items: createGapList(Object.entries(old)), object: old };
  }

  /** If `path` is a held item, a stack with it on top. Otherwise brings the store up to date. */
  function stackAt(path: Keys): unknown[] | undefined {
    const key = lastOf(path);
    const items = isHeld(parentOf(path)) && !held!.object && held!.items;
    if (items && typeof key === 'number' && key < items.length()) return items.from(key);
    flush();
  }

  function read(path: Keys): unknown {
    const stack = stackAt(path);
    if (stack) return stack[stack.length - 1];
    // An array's length is a path of the store's, but is no part of the data.
    const isLength = lastOf(path) === 'length' && Array.isArray(store.get(parentOf(path)));
    return store.has(path) && !isLength ? store.get(path) : MISSING;
  }

  function replace(path: Keys, value: unknown): boolean {
    const stack = stackAt(path);
    if (!stack) return store.has(path) && put(path, value);
    stack[stack.length - 1] = value;
    return true;
  }

  function remove(path: Keys): boolean {
    const stack = stackAt(path);
    if (stack) {
      stack.pop();
      return true;
    }
    if (!store.has(path) || !put(path, MISSING)) return false;
    const parent = parentOf(path);
    if (!sameItems(splices.path, parent)) splices = { path: parent, count: 0 };
    if (++splices.count % MAX_SPLICES === 0 && mayBeArray(store, parent)) hold(parent);
    return true;
  }

  function add(path: Keys, value: unknown, position?: number): boolean {
    const [parent, key] = [parentOf(path), lastOf(path)];
    if (key === undefined) return put(path, value);
    if (!isHeld(parent) || (held!.object && position === undefined)) {
      flush();
      if (!takesKeys(store, parent)) return false;
      const inserts = mayBeItem(store, path) && store.has(path);
      if (inserts || position !== undefined) hold(parent, !inserts);
    }

    if (!held) {
      if (put(path, value)) return true;
      // Of the values that have a length, only an array refuses '-' and then takes an index.
      const length = key === '-' && store.get([...parent, 'length']);
      return typeof length === 'number' && put([...parent, length], value);
    }
    const { items, object } = held;
    const index = object ? Math.min(position!, items.length()) : key === '-' ? items.length() : key;
    if (typeof index !== 'number' || index > items.length()) return false;
    items.from(index).push(object ? [key, value] : value);
    return true;
  }

  return { read, add, put, replace, remove, flush };
}
