/**
 * Makes the store hold what the document does, at the addresses that have changed. It compares the
 * two, and does not replay events, so it does not matter how many transactions have gone by.
 */
import { ABSENT } from '../../changes/absent';
import { equal } from '../../changes/equal';
import type { StoreError } from '../../error';
import { isObject } from '../../path/container';
import { childPath, type Keys } from '../../path/keys';
import { toKey } from '../../path/parse';
import { rearrange } from '../../store/add-ons/rearrange';
import { covering, exclude, subtree, type AddressTree } from '../address-tree';
import type { Binding } from '../binding';
import { ITEMS } from '../gaps';
import type { ArrayPlace, ObjectPlace, Place } from '../layout/places';
import { everHadItems } from '../layout/yjs';
import { defaultView, entriesOf, GONE, indexesOf, keyOf, placeOf } from '../views';
import type { Entry, View } from '../views';
import { createReader, type Attempt } from './reader';

/** Says that everything at and below a place is to be compared. */
const WHOLE: AddressTree = { included: true, children: undefined };

/** More insertions and removals than this cost less as one pass over the array. */
const MAX_SPLICES = 32;

/** Whether the store's array has items, and the document has none of them. */
const isLost = (view: View): boolean => view.length > 0 && view.every((entry) => entry === GONE);

export function reconcile(binding: Binding, changed: AddressTree, attempt: Attempt): void {
  const { store, places, views, settings } = binding;
  const { withheld } = binding.gaps;

  const { read, isWithheld, withhold, checkRoot, setView } = createReader(binding, attempt);

  function replace(place: Place, path: Keys): void {
    const value = read(place, path);
    if (value === ABSENT) {
      if (!store.has(path) || isWithheld(place.address)) return;
      attempt.written.push(place.address);
      store.unset(path);
    } else if (!isObject(value) || !equal(store.get(path), value)) {
      attempt.written.push(place.address);
      store.set(path, value);
    }
  }

  function syncObject(object: ObjectPlace, path: Keys, changes: AddressTree): void {
    if (changes.included) {
      for (const key of new Set([...store.keys(path).map(toKey), ...places.keys(object)])) {
        sync(places.child(object, key), childPath(path, key), WHOLE);
      }
      return;
    }
    changes.children!.forEach((below, key) => {
      if (typeof key !== 'string' && typeof key !== 'number') return;
      sync(places.child(object, key), childPath(path, key), below);
    });
  }

  /** Takes out the items at `removed`, which ascend, and makes the array `length` long. */
  function splice(path: Keys, removed: number[], added: Map<number, unknown>, length: number) {
    if (removed.length + added.size <= MAX_SPLICES) {
      for (const index of removed.reverse()) store.unset([...path, index]);
      added.forEach((item, index) => store.insert([...path, index], item));
    } else if (added.size === length) store.set(path, [...added.values()]);
    else {
      const placed = Array.from(added, ([to, value]) => ({ from: -1, to, value }));
      rearrange(store, path, removed, placed);
    }
  }

  /** Removes and inserts items. Gives the new view, and the items that came, by their index. */
  function syncItems(array: ArrayPlace, path: Keys, old: View) {
    const others: [Entry, number][] = [];
    const indexes = indexesOf(old, array.type!, (entry, index) => others.push([entry, index]));
    const removed: number[] = [];
    const added = new Map<number, unknown>();
    const view: View = [];
    let next = 0;
    function addOthers(before: number): void {
      for (; next < others.length && others[next]![1] < before; next++) {
        const [entry] = others[next]!;
        const item = read(placeOf(places, array, entry), [...path, view.length]);
        if (item === ABSENT) continue;
        added.set(view.length, item);
        view.push(entry);
      }
    }
    indexes.forEach((index, at) => {
      if (index < 0) removed.push(at);
      else {
        addOthers(index);
        view.push(old[at]!);
      }
    });
    addOthers(Infinity);
    forgetDeleted(array);
    setView(array.type!, view);
    if (removed.length || added.size) attempt.written.push(array.address);
    splice(path, removed, added, view.length);
    return { view, added };
  }

  function forgetDeleted(array: ArrayPlace): void {
    const items = subtree(withheld, array.address)?.children;
    if (!items) return;
    const present = new Set(entriesOf(array.type!).map(keyOf));
    for (const key of items.keys())
      if (!present.has(key)) exclude(withheld, [...array.address, key]);
  }

  function syncArray(array: ArrayPlace, path: Keys, changes: AddressTree): void {
    if (!everHadItems(array.type)) return replace(array, path);
    let view = views.get(array.type!);
    // Default items may have been edited in the transaction that wrote them, which notes no edit.
    const isWhole = changes.included || !view;
    view ??= defaultView(array, settings.text);
    if (!view || view.length !== store.get([...path, 'length']) || isLost(view)) {
      return replace(array, path);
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
      if (!added?.has(index)) sync(placeOf(places, array, entry), [...path, index], below);
    }
  }

  function sync(place: Place, path: Keys, changes: AddressTree): void {
    if (isWithheld(place.address)) return;
    if (place.kind !== 'object' && place.kind !== 'array') return replace(place, path);
    checkRoot(place, path);
    // A nested type that has only changed inside is in the store already. A root type may be new.
    const isKnown = !path.length || (!place.root && !changes.included);
    if (!isKnown && store.kindOf(path) !== place.kind) replace(place, path);
    else if (place.kind === 'object') syncObject(place, path, changes);
    else syncArray(place, path, changes);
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
