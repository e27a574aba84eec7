/**
 * Makes the store hold what the document does, at the addresses that have changed. It compares the
 * two, and does not replay events, so it does not matter how many transactions have gone by.
 */
import { equal } from '../../changes/equal';
import type { StoreError } from '../../error';
import { isObject, type Container } from '../../path/container';
import { toKey } from '../../path/parse';
import type { Key } from '../../path/types';
import { covering, exclude, extend, include, subtree } from '../address-tree';
import type { Address, AddressTree } from '../address-tree';
import type { Binding } from '../binding';
import { ITEMS } from '../gaps';
import { hasOtherKind, type ArrayPlace, type ObjectPlace, type Place } from '../layout/places';
import { checkLastKey, MISSING, unpackLeaf } from '../layout/values';
import { everHadItems, type YArray } from '../layout/yjs';
import { defaultView, entriesOf, GONE, indexesOf, keyOf, type Entry, type View } from '../views';
import { unreadable } from './faults';

type Keys = readonly Key[];

/** What one try at a commit has done besides writing to the store. */
export interface Attempt {
  /** Where it wrote. */
  written: Address[];
  /** The views that it replaced. */
  oldViews: [YArray, View | undefined][];
  /** What it has withheld, and why. */
  faults: StoreError[];
}

/** Says that everything at and below a place is to be compared. */
const WHOLE: AddressTree = { included: true, children: undefined };

/** Ends the address of what a root type holds that does not belong to its kind. */
const STRAY = /* @__PURE__ */ Symbol();

/** More insertions and removals than this cost less as one pass over the array. */
const MAX_SPLICES = 32;

const isLost = (view: View): boolean => view.length > 0 && view.every((entry) => entry === GONE);

export function reconcile(binding: Binding, changed: AddressTree, attempt: Attempt): void {
  const { store, places, views, settings } = binding;
  const { withheld } = binding.gaps;

  const isWithheld = (address: Address): boolean => !!subtree(withheld, address)?.included;

  function withhold(address: Address, path: Keys, cause: unknown): typeof MISSING {
    include(withheld, address);
    attempt.faults.push(unreadable(path, cause));
    return MISSING;
  }

  /** Content of another kind in a root type does not keep the rest of it from arriving. */
  function checkRoot(place: Place, path: Keys): void {
    if (!('root' in place) || !place.root || !hasOtherKind(place.type, place.kind)) return;
    const address = [...place.address, STRAY];
    if (!isWithheld(address)) withhold(address, path, Error(`a part of it is no ${place.kind}`));
  }

  function setView(list: YArray, view: View): void {
    attempt.oldViews.push([list, views.get(list)]);
    views.set(list, view);
  }

  const placeOf = (array: ArrayPlace, entry: Entry): Place =>
    places.holding(entry.content, [...array.address, keyOf(entry)]);

  function readObject(object: ObjectPlace, path: Keys): Container {
    const value: Container = {};
    for (const key of places.keys(object)) {
      const field = read(places.child(object, key), extend(path, key));
      if (field !== MISSING) value[key] = field;
    }
    return value;
  }

  function readArray(array: ArrayPlace, path: Keys): unknown {
    const { type, root } = array;
    if (root && !everHadItems(type)) return root.defaults === MISSING ? [] : root.defaults;
    const items: unknown[] = [];
    const view = entriesOf(type!).filter((entry) => {
      const item = read(placeOf(array, entry), [...path, items.length]);
      if (item !== MISSING) items.push(item);
      return item !== MISSING;
    });
    setView(type!, view);
    return items;
  }

  /** The value at a place, without what is withheld. `MISSING` if there is none, or it is. */
  function read(place: Place, path: Keys): unknown {
    if (isWithheld(place.address)) return MISSING;
    if (place.kind === 'vacant') return place.value;
    try {
      checkLastKey(path);
      if (place.kind === 'leaf') return unpackLeaf(place.content, path);
      if (place.kind === 'foreign') throw Error(place.reason);
    } catch (cause) {
      return withhold(place.address, path, cause);
    }
    checkRoot(place, path);
    if (place.kind === 'object') return readObject(place, path);
    if (place.kind === 'array') return readArray(place, path);
    const { type, root } = place;
    if (root && !everHadItems(type)) return root.defaults === MISSING ? '' : root.defaults;
    const text = type!.toString();
    if (text.length === type!.length) return text;
    return withhold(place.address, path, Error('the text has embedded content'));
  }

  function replace(place: Place, path: Keys, kind: ReturnType<typeof store.kindOf>): void {
    const value = read(place, path);
    if (value === MISSING) {
      if (!kind || isWithheld(place.address)) return;
      attempt.written.push(place.address);
      store.unset(path);
    } else if (!kind || !isObject(value) || !equal(store.get(path), value)) {
      attempt.written.push(place.address);
      store.set(path, value);
    }
  }

  function syncObject(object: ObjectPlace, path: Keys, changes: AddressTree): void {
    if (changes.included) {
      for (const key of new Set([...store.keys(path).map(toKey), ...places.keys(object)])) {
        sync(places.child(object, key), extend(path, key), WHOLE);
      }
      return;
    }
    changes.children!.forEach((below, key) => {
      if (typeof key !== 'string' && typeof key !== 'number') return;
      sync(places.child(object, key), extend(path, key), below);
    });
  }

  /** Takes out the items at `removed`, which ascend, and makes the array `length` long. */
  function splice(path: Keys, removed: number[], added: Map<number, unknown>, length: number) {
    if (removed.length + added.size <= MAX_SPLICES) {
      for (const index of removed.reverse()) store.unset([...path, index]);
      added.forEach((item, index) => store.insert([...path, index], item));
    } else if (added.size === length) store.set(path, [...added.values()]);
    else {
      const leaving = new Set(removed);
      store.dispatch(path, (draft) => {
        const kept = (draft as unknown[]).filter((_, index) => !leaving.has(index));
        let next = 0;
        return Array.from({ length }, (_, at) => (added.has(at) ? added.get(at) : kept[next++]));
      });
    }
  }

  /** Removes and inserts items. Gives the new view, and the items that came, by their index. */
  function syncItems(array: ArrayPlace, path: Keys, old: View) {
    const entries = entriesOf(array.type!);
    const indexes = indexesOf(old, array.type!);
    const kept = new Uint8Array(entries.length);
    const removed: number[] = [];
    indexes.forEach((index, at) => (index < 0 ? removed.push(at) : (kept[index] = 1)));
    const added = new Map<number, unknown>();
    const view: View = [];
    entries.forEach((entry, index) => {
      if (!kept[index]) {
        const item = read(placeOf(array, entry), [...path, view.length]);
        if (item === MISSING) return;
        added.set(view.length, item);
      }
      view.push(entry);
    });
    forgetDeleted(array, entries);
    setView(array.type!, view);
    if (removed.length || added.size) attempt.written.push(array.address);
    splice(path, removed, added, view.length);
    return { view, added };
  }

  function forgetDeleted(array: ArrayPlace, entries: Entry[]): void {
    const items = subtree(withheld, array.address)?.children;
    if (!items) return;
    const present = new Set(entries.map(keyOf));
    for (const key of items.keys())
      if (!present.has(key)) exclude(withheld, [...array.address, key]);
  }

  function syncArray(array: ArrayPlace, path: Keys, changes: AddressTree): void {
    if (!everHadItems(array.type)) return replace(array, path, 'array');
    let view = views.get(array.type!);
    // Default items may have been edited in the transaction that wrote them, which notes no edit.
    const isWhole = changes.included || !view;
    view ??= defaultView(array, settings.text);
    if (!view || view.length !== store.get([...path, 'length']) || isLost(view)) {
      return replace(array, path, 'array');
    }

    const items = changes.children ?? new Map<unknown, AddressTree>();
    let added: Map<number, unknown> | undefined;
    // An item that is to be compared whole was withheld, and may not be in the view.
    if (isWhole || [...items.values()].some((item) => item.included)) {
      ({ view, added } = syncItems(array, path, view));
    }
    let left = isWhole ? Infinity : items.size - Number(items.has(ITEMS));
    const [only] = items.size === 1 && !isWhole ? items.keys() : [];
    for (let index = 0; index < view.length && left > 0; index++) {
      const entry = view[index]!;
      // For one edit among many rows, comparing is several times as fast as looking up.
      if (typeof only === 'object' && entry.content !== only) continue;
      const below = isWhole ? WHOLE : items.get(keyOf(entry));
      if (!below) continue;
      left--;
      if (!added?.has(index)) sync(placeOf(array, entry), [...path, index], below);
    }
  }

  function sync(place: Place, path: Keys, changes: AddressTree): void {
    if (isWithheld(place.address)) return;
    checkRoot(place, path);
    const kind = store.kindOf(path);
    if (place.kind === 'object' && kind === 'object') syncObject(place, path, changes);
    else if (place.kind === 'array' && kind === 'array') syncArray(place, path, changes);
    else replace(place, path, kind);
  }

  for (const path of settings.paths) {
    const changes = covering(changed, path) ? WHOLE : subtree(changed, path);
    if (!changes || covering(withheld, path)) continue;
    try {
      sync(places.top(path), path, changes);
    } catch (cause) {
      // What lies above a shared path is the store's own, and may have no room for it.
      if ((cause as StoreError).code !== 'NOT_A_CONTAINER') throw cause;
      withhold(path, path, cause);
    }
  }
}
