import type { Container } from '../../path/container';
import { parentOf } from '../../path/keys';
import type { Edit } from './edit-types';
import { insert, put, remove } from './edits';
import { restoreOrder, type KeyOrder } from './key-order';
import { SMALL, type Owned } from './ownership';
import { ownedAt, peek, type StateTree } from './state-tree';

function revertOne(tree: StateTree, edit: Edit): Edit | undefined {
  const { path, copied } = edit;
  // Putting back the container that was copied, rather than the value, brings identities back too.
  if (copied) return put(tree, path.slice(0, copied.depth), copied.original);
  if (edit.op === 'splice') return edit.revert(tree);
  if (edit.op === 'add') return remove(tree, path);
  const wasItem = edit.op === 'remove' && edit.arrayLength !== undefined;
  return (wasItem ? insert : put)(tree, path, edit.before);
}

/**
 * Takes back the newest edits, which come newest first. That is itself done by edits, so a snapshot
 * that was taken in between stays whole.
 */
export function revert(tree: StateTree, edits: readonly Edit[]): void {
  // Ordering an object costs its size, so a large one is ordered once, as before its first removal.
  const orders = new Map<Owned, [object: Container, order: KeyOrder]>();
  for (const edit of edits) {
    const inverse = revertOne(tree, edit);
    if (inverse) tree.onEdit?.(inverse);
    if (edit.op !== 'remove' || !edit.keyOrder || edit.copied) continue;
    const parent = parentOf(edit.path);
    const object = peek(tree, parent) as Container;
    const owned = ownedAt(tree, parent);
    if (owned && edit.keyOrder.length > SMALL) orders.set(owned, [object, edit.keyOrder]);
    else restoreOrder(object, edit.keyOrder, owned);
  }
  for (const [owned, [object, order]] of orders) restoreOrder(object, order, owned);
}
