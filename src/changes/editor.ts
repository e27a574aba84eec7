import type { StoreError } from '../error';
import { sameItems, type Container } from '../path/container';
import type { Key } from '../path/types';
import type { AnyStore } from '../store/types';
import { lastOf, parentOf } from './keys';
import { mayBeArray, takesKeys } from './probe';

/** Stands for no value, where `undefined` is one. */
export const MISSING = /* @__PURE__ */ Symbol();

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
  // The store cannot insert, so the parent is copied and replaced. A run of insertions shares one
  // copy: the items of an array or, if `object` is set, the entries of that object.
  let held: { path: Keys; items: unknown[]; object?: Container } | undefined;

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
    if (!object) return void put(path, items);
    const rebuilt = Object.fromEntries(items as [string, unknown][]);
    put(path, Object.setPrototypeOf(rebuilt, Object.getPrototypeOf(object)));
  }

  const isHeld = (parent: Keys): boolean => !!held && sameItems(held.path, parent);

  /** The held items, if `path` is one of them. For any other path, brings the store up to date. */
  function itemsAround(path: Keys): unknown[] | undefined {
    const key = lastOf(path);
    const items = isHeld(parentOf(path)) && !held!.object && held!.items;
    if (items && typeof key === 'number' && key < items.length) return items;
    flush();
  }

  function read(path: Keys): unknown {
    const items = itemsAround(path);
    if (items) return items[lastOf(path) as number];
    // An array's length is a path of the store's, but is no part of the data.
    const isLength = lastOf(path) === 'length' && Array.isArray(store.get(parentOf(path)));
    return store.has(path) && !isLength ? store.get(path) : MISSING;
  }

  /** Replaces an existing value or, with `MISSING`, removes it. */
  function replace(path: Keys, value: unknown): boolean {
    const items = itemsAround(path);
    if (!items) return store.has(path) && put(path, value);
    items.splice(lastOf(path) as number, 1, ...(value === MISSING ? [] : [value]));
    return true;
  }

  function add(path: Keys, value: unknown, position?: number): boolean {
    const [parent, key] = [parentOf(path), lastOf(path)];
    if (key === undefined) return put(path, value);
    if (!isHeld(parent) || (held!.object && position === undefined)) {
      flush();
      if (!takesKeys(store, parent)) return false;
      const inserts = typeof key === 'number' && store.has(path) && mayBeArray(store, parent);
      if (inserts || position !== undefined) {
        const old = store.get(parent) as Container;
        if (Array.isArray(old)) held = { path: parent, items: old.slice() };
        else if (!inserts) held = { path: parent, items: Object.entries(old), object: old };
      }
    }

    if (!held) {
      if (put(path, value)) return true;
      // Of the values that have a length, only an array refuses '-' and then takes an index.
      const length = key === '-' && store.get([...parent, 'length']);
      return typeof length === 'number' && put([...parent, length], value);
    }
    const { items, object } = held;
    const index = object ? position! : key === '-' ? items.length : key;
    if (typeof index !== 'number' || (!object && index > items.length)) return false;
    items.splice(index, 0, object ? [key, value] : value);
    return true;
  }

  return { read, add, put, replace, remove: (path) => replace(path, MISSING), flush };
}
