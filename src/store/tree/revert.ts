import type { Container } from '../../path/container';
import { parentOf } from '../../path/keys';
import { insert, put, remove, splice, type Edit, type Run } from './edits';
import { restoreOrder, type KeyOrder } from './key-order';
import { SMALL, type Owned } from './ownership';
import { ownedAt, peek, type StateTree } from './state-tree';

/** The runs that take these back. No one is told of them, so they need no sources. */
function invert(runs: readonly Run[]): Run[] {
  let shift = 0;
  return runs.map(({ start, before, after }) => {
    const inverse = { start: start + shift, before: after, after: before, sources: [] };
    shift += after.length - before.length;
    return inverse;
  });
}

function revertOne(tree: StateTree, edit: Edit): void {
  // Putting back the container that was copied, rather than the value, brings identities back too.
  if (edit.copied) put(tree, edit.path.slice(0, edit.copied.depth), edit.copied.original);
  else if (edit.op === 'splice') splice(tree, edit.path, invert(edit.runs));
  else if (edit.op === 'add') remove(tree, edit.path);
  else if (edit.op === 'remove' && edit.arrayLength !== undefined) {
    insert(tree, edit.path, edit.before);
  } else put(tree, edit.path, edit.before);
}

/**
 * Takes back the newest edits, which come newest first. That is itself done by edits, so a snapshot
 * that was taken in between stays whole.
 */
export function revert(tree: StateTree, edits: readonly Edit[]): void {
  // Ordering an object costs its size, so a large one is ordered once, as before its first removal.
  const orders = new Map<Owned, [object: Container, order: KeyOrder]>();
  for (const edit of edits) {
    revertOne(tree, edit);
    if (edit.op !== 'remove' || !edit.keyOrder || edit.copied) continue;
    const parent = parentOf(edit.path);
    const object = peek(tree, parent) as Container;
    const owned = ownedAt(tree, parent);
    if (owned && edit.keyOrder.length > SMALL) orders.set(owned, [object, edit.keyOrder]);
    else restoreOrder(object, edit.keyOrder, owned);
  }
  for (const [owned, [object, order]] of orders) restoreOrder(object, order, owned);
}
