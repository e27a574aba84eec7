// Makes edits in a store, inside a batch. The caller has seen to it that they fit.

import type { Container } from '../path/container';
import { idOf, lastOf, parentOf } from '../path/keys';
import type { Key } from '../path/types';
import { rearrange } from '../store/add-ons/rearrange';
import type { AnyStore } from '../store/types';
import { NOWHERE, type Arrangement } from './arrangement';
import type { Edit, ValueEdit } from './edit';

/** Up to this many items come and go by a write each, which observers hear of one by one. */
const FEW = 64;

export const lengthAt = (store: AnyStore, path: readonly Key[]): number =>
  store.get([...path, 'length']) as number;

export function writeArrangement(store: AnyStore, { path, taken, placed }: Arrangement): void {
  if (taken.length + placed.length > FEW || taken.some(({ to }) => to !== NOWHERE)) {
    rearrange(
      store,
      path,
      taken.map(({ from }) => from),
      placed,
    );
    return;
  }
  for (let at = taken.length; at--;) store.unset([...path, taken[at]!.from]);
  for (const { to, value } of placed) store.insert([...path, to], value);
}

/**
 * Says where the keys that were added to one object belong, in as few lists as it can. If `b` and
 * `d` come back to `{ a, c, e }`, that is `[['b', 'c', 'd', 'e']]`.
 */
function ordersOf(added: readonly ValueEdit[]): string[][] {
  const orders: string[][] = [];
  const named = new Set<unknown>();
  // A list costs the size of the object, and names the keys after its own. Asking at ever smaller
  // strides needs few lists, from whichever end the keys were removed.
  for (let stride = 2 ** Math.floor(Math.log2(added.length)); stride >= 1; stride /= 2) {
    for (let at = 0; at < added.length; at += stride) {
      const { path, laterKeys } = added[at]!;
      if (named.has(lastOf(path))) continue;
      orders[at] = [lastOf(path) as string, ...laterKeys!()];
      for (const key of orders[at]!) named.add(key);
    }
  }
  return orders.filter((order) => order.length > 1);
}

/** Moves keys that were added to the object at `path`, and so came last, to their places. */
function orderKeys(store: AnyStore, path: readonly Key[], added: readonly ValueEdit[]): void {
  const orders = ordersOf(added);
  if (!orders.length) return;
  const present = store.keys(path).map(String);
  const isPresent = new Set(present);
  let keys = present;
  for (const order of orders) {
    // Of a key that is listed twice, the later place counts.
    const listed = new Set(order.filter((key) => isPresent.has(key)).reverse());
    const others = keys.filter((key) => !listed.has(key));
    const cut = keys.findIndex((key) => listed.has(key));
    keys = others.slice(0, cut).concat([...listed].reverse(), others.slice(cut));
  }
  if (keys.every((key, at) => key === present[at])) return;
  const object = store.get(path) as Container;
  const ordered = Object.fromEntries(keys.map((key) => [key, object[key]]));
  store.set(path, Object.setPrototypeOf(ordered, Object.getPrototypeOf(object)));
}

/** Makes `edits`, showing each to `check` just before its turn. */
export function writeEdits(store: AnyStore, edits: Edit[], check?: (edit: Edit) => void): void {
  // Ordering an object costs its size, so it waits until the end, or until its path is disturbed.
  const unordered = new Map<string, ValueEdit[]>();
  const onTheWay = new Set<string>();
  function orderAll(): void {
    for (const added of unordered.values()) orderKeys(store, parentOf(added[0]!.path), added);
    unordered.clear();
    onTheWay.clear();
  }

  for (const edit of edits) {
    const { path } = edit;
    if (onTheWay.size && onTheWay.has(idOf(path))) orderAll();
    check?.(edit);
    if (edit.op === 'arrange') writeArrangement(store, edit);
    else if (edit.op === 'remove') store.unset(path);
    else store.set(path, edit.after);

    if (edit.op !== 'add' || !edit.laterKeys || typeof lastOf(path) !== 'string') continue;
    const id = idOf(parentOf(path));
    if (!unordered.has(id)) {
      unordered.set(id, []);
      path.forEach((_, depth) => onTheWay.add(idOf(path.slice(0, depth))));
    }
    unordered.get(id)!.push(edit);
  }
  orderAll();
}
