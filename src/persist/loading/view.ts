/** What the store should hold, going by the replica and the outbox. */
import { isPlain } from '../../path/container';
import { toKey } from '../../path/parse';
import { findRemoved, lay } from '../edits/defaults';
import { nameOf } from '../edits/edit';
import { createTree, type Entry, type Tree } from '../edits/tree';
import { ABSENT, find, put, type Keys } from '../edits/values';
import type { Session } from '../session';

export const rootsOfEntry = ({ scope }: Session, name: string): Keys[] =>
  scope.rootsAt([toKey(name)]);

/** The stored parts of the entry called `name`, laid over `defaults`. */
export function viewOf(
  session: Session,
  name: string,
  entry: Entry,
  defaults = session.initial,
): unknown {
  // Above a root there are only objects, as in the replica.
  let view: unknown = ABSENT;
  for (const root of rootsOfEntry(session, name)) {
    const rest = root.slice(1);
    const stored = session.scope.strip(root, find(entry.value, rest));
    const removed = findRemoved(entry.removed, rest);
    const isStored = stored !== ABSENT || removed !== ABSENT;
    const value = isStored
      ? lay(find(defaults, root), stored, removed)
      : find(session.unstored, root);
    for (let depth = 0; depth < rest.length; depth++) {
      const parent = rest.slice(0, depth);
      if (!isPlain(find(view, parent))) view = put(view, parent, {});
    }
    view = put(view, rest, value);
  }
  return view;
}

/** A tree that holds the view of each of these entries of the replica. */
export function viewTree(session: Session, names: Iterable<string>, defaults?: unknown): Tree {
  const tree = createTree();
  for (const name of names) {
    const value = viewOf(session, name, session.replica.tree.get(name), defaults);
    tree.set(name, { value, removed: ABSENT });
  }
  return tree;
}

/** The same, with the edits that are not saved yet. */
export function viewWithUnsaved(session: Session, names: Iterable<string>): Tree {
  const wanted = new Set(names);
  const tree = viewTree(session, wanted);
  for (const edit of session.outbox.edits()) if (wanted.has(nameOf(edit))) tree.apply(edit);
  return tree;
}
