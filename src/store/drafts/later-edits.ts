// A draft may be kept past its updater, while the store goes on editing its base in place. So the
// later edits of that container are linked into a list, from which the draft can get its value back.
//
//   kept draft                     the container's record
//       ↓                                    ↓
//     link  →  link with an edit  →  link with an edit
//
// The links point forward only, so with no draft kept, all but the newest are garbage.

import type { Container } from '../../path/container';
import type { Keys } from '../../path/keys';
import type { Edit } from '../tree/edit-types';
import { put } from '../tree/edits';
import { ownedChild, type Owned } from '../tree/ownership';
import { revert } from '../tree/revert';
import { createStateTree, giveUp, peek, type StateTree } from '../tree/state-tree';

/** After this many edits the container is given up, which bounds what a forgotten draft holds. */
const MAX_EDITS = 100_000;

export interface Link {
  /** How many links came before it. */
  readonly count: number;
  /** The edit that came next, and the link after that. */
  edit: Edit | undefined;
  next: Link | undefined;
}

const createLink = (count: number): Link => ({ count, edit: undefined, next: undefined });

/** Adds an edit to the list of each container above it that has one. */
function logEdit(tree: StateTree, edit: Edit): void {
  const { path } = edit;
  for (let owned = tree.owned, depth = 0; owned; owned = ownedChild(owned, path[depth++]!)) {
    const newest = owned.editLog as Link | undefined;
    if (newest) {
      // The container that was copied may be large, and the edit can be undone without it.
      newest.edit = edit.copied ? { ...edit, copied: undefined } : edit;
      owned.editLog = newest.next = createLink(newest.count + 1);
      if (newest.count === MAX_EDITS) giveUp(tree, path.slice(0, depth));
    }
    if (depth === path.length) return;
  }
}

/** The link from which the edits of an owned container will follow, for as long as it is owned. */
export function markPresent(tree: StateTree, owned: Owned): Link {
  tree.onEdit ??= (edit) => logEdit(tree, edit);
  return (owned.editLog ??= createLink(0)) as Link;
}

/** What `container`, which is at `path` and has been given up, held when `since` was marked. */
export function rewind(container: Container, path: Keys, since: Link): Container {
  const edits: Edit[] = [];
  for (let link = since; link.next; link = link.next) edits.push(link.edit!);
  const scratch = createStateTree(undefined, undefined);
  put(scratch, path, container);
  revert(scratch, edits.reverse());
  return peek(scratch, path) as Container;
}
