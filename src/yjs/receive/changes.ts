/** Notes what each transaction has changed. Nothing is read until the store can take it. */
import { childPath } from '../../path/keys';
import { toKey } from '../../path/parse';
import { overlaps } from '../../path/pattern';
import type { Key } from '../../path/types';
import type { Address } from '../address-tree';
import type { Binding } from '../binding';
import { ITEMS, noteChange } from '../gaps';
import { DEFAULTS, pathOf } from '../layout/names';
import { MAX_DEPTH } from '../layout/values';
import { isDeleted, type Item, type SharedType, type Transaction } from '../layout/yjs';

/** Gives a function that takes a transaction, and tells whether it has published defaults. */
export function createChangeReader(binding: Binding): (transaction: Transaction) => boolean {
  const { doc, gaps, settings } = binding;
  const roots = new WeakMap<SharedType, { name: string; path: Key[] | undefined }>();

  function rootOf(type: SharedType) {
    const known = roots.get(type);
    if (known) return known;
    doc.share.forEach((root, name) => {
      if (!roots.has(root)) roots.set(root, { name, path: pathOf(name) });
    });
    // Asking for a root type by kind for the first time replaces it, and hands its items over.
    const item: Item | undefined = type._start ?? type._map.values().next().value;
    return item && roots.get(item.parent as SharedType);
  }

  function note(address: Address): void {
    if (!settings.paths.some((path) => overlaps(path, address as Key[]))) return;
    noteChange(gaps, address.length > MAX_DEPTH ? address.slice(0, MAX_DEPTH + 1) : address);
  }

  return (transaction) => {
    let hasPublished = false;
    transaction.changed.forEach((keys, changed) => {
      if (isDeleted(changed)) return;
      const steps: unknown[] = [];
      let type: SharedType = changed;
      for (; type._item; type = type._item.parent as SharedType) {
        const { parentSub } = type._item;
        steps.push(parentSub === null ? type : toKey(parentSub));
      }
      const root = rootOf(type);
      if (root?.name === DEFAULTS) hasPublished = true;
      if (!root?.path) return;
      const address = (root.path as Address).concat(steps.reverse());
      for (const key of keys) note(childPath(address, key === null ? ITEMS : toKey(key)));
    });
    return hasPublished;
  };
}
