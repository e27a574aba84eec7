import { isContainer } from '../../path/container';
import { childOf } from '../../path/read';
import { engineOf } from '../engine';
import { SMALL } from '../tree/ownership';
import { peek } from '../tree/state-tree';
import type { CoreStore } from '../types';

/**
 * Inside a batch, gives a function to call after each write. It tells how many keys and items the
 * store has copied since of large containers that it had copied in that time already. That happens
 * when one is handed out or shifted between two edits, and the batch keeps each copy until it ends.
 */
export function countRepeatedCopies(store: CoreStore): () => number {
  const dispatcher = engineOf(store);
  if (!dispatcher) return () => 0;
  const { tree, writes } = dispatcher;
  const copies = new Set<unknown>();
  let counted = writes.length;
  let total = 0;

  return () => {
    for (; counted < writes.length; counted++) {
      for (const { path, copied } of writes[counted]!.edits) {
        let original: unknown = copied?.original;
        for (
          let depth = copied?.depth ?? 0;
          isContainer(original) && depth <= path.length;
          depth++
        ) {
          if (copies.has(original)) {
            const { length } = Array.isArray(original) ? original : Object.keys(original);
            if (length > SMALL) total += length;
          }
          copies.add(peek(tree, path.slice(0, depth)));
          original = childOf(original, path[depth]!);
        }
      }
    }
    return total;
  };
}
