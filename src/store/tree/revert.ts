import type { Container } from '../../path/container';
import { parentOf } from '../../path/keys';
import { insert, put, remove, splice, type Edit } from './edits';
import { restoreOrder, type KeyOrder } from './key-order';
import type { Owned } from './ownership';
import { ownedAt, peek, type StateTree } from './state-tree';

function revertOne(tree: StateTree, edit: Edit): void {
  // Putting back the container that was copied, rather than the value, brings identities back too.
  if (edit.copied) put(tree, edit.path.slice(0, edit.copied.depth), edit.copied.original);
  else if (edit.op === 'splice') {
    splice(tree, edit.path, { ...edit, before: edit.after, after: edit.before });
  } else if (edit.op === 'add') remove(tree, edit.path);
  else if (edit.op === 'remove' && edit.arrayLength !== undefined) {
    insert(tree, edit.path, edit.before);
  } else put(tree, edit.path, edit.before);
}

/**
 * Takes back the newest edits, which come newest first. That is itself done by edits, so a snapshot
 * that was taken in between stays whole.
 */
export function revert(tree: StateTree, edits: readonly Edit[]): void {
  // Ordering an object costs its size, so each is ordered once, as it was before its first removal.
  const orders = new Map<Owned, [object: Container, order: KeyOrder]>();
  for (const edit of edits) {
    revertOne(tree, edit);
    if (edit.op !== 'remove' || !edit.keyOrder || edit.copied) continue;
    const parent = parentOf(edit.path);
    const owned = ownedAt(tree, parent);
    if (owned) orders.set(owned, [peek(tree, parent) as Container, edit.keyOrder]);
  }
  for (const [owned, [object, order]] of orders) restoreOrder(owned, object, order);
}
