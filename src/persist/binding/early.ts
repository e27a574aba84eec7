// Makes the writes that came before the end of loading again, on top of what was loaded.

import { arrange, NOWHERE } from '../../changes/arrangement';
import { writing } from '../../changes/edit';
import { isContainer, isPlain } from '../../path/container';
import { isTooSparse } from '../../path/holes';
import { parentOf } from '../../path/keys';
import { toKey } from '../../path/parse';
import { containerOf, nameOf, type SavedEdit } from '../log/edits';
import { createMerge } from '../log/merge';
import type { Tree } from '../log/tree';
import { child, find, type Keys } from '../values';

/**
 * Gives a function that takes each edit in turn, and gives it as it applies to `loaded`. `mine` is
 * the state that it was made on, and wins where it does not fit. Both trees get the edit.
 *
 * A stored array counts as the default one, made longer or shorter at its end by another writer.
 * So a `push` onto a default `[]` goes after the stored items.
 */
export function createRefit(mine: Tree, loaded: Tree): (edit: SavedEdit, root: Keys) => SavedEdit {
  const merge = createMerge<'stored' | 'early'>();

  function resize(path: Keys, before: unknown, after: unknown): void {
    if (before === after || !isContainer(before) || !isContainer(after) || isTooSparse(before))
      return;
    for (const key of Object.keys(before))
      resize([...path, toKey(key)], before[key], child(after, key));
    if (!Array.isArray(before) || !Array.isArray(after) || before.length === after.length) return;
    const start = Math.min(before.length, after.length);
    const items = Array.from({ length: Math.abs(before.length - after.length) }, (_, at) =>
      before.length > start
        ? { from: start + at, to: NOWHERE, value: undefined }
        : { from: NOWHERE, to: start + at, value: undefined },
    );
    merge(arrange(path, items), 'stored');
  }
  for (const name of mine.names()) resize([toKey(name)], mine.peek([name]), loaded.peek([name]));

  /** Whether `loaded` has a container for `fitted` like the one that `mine` has for `edit`. */
  function fits(edit: SavedEdit, fitted: SavedEdit): boolean {
    const there = loaded.peek(containerOf(fitted));
    return isContainer(there) && isPlain(there) === isPlain(mine.peek(containerOf(edit)));
  }

  return (given, root) => {
    let edit = given;
    let fitted = merge(edit, 'early');
    mine.apply(edit);
    for (let path = containerOf(edit); path.length >= root.length; path = parentOf(path)) {
      if (fitted && fits(edit, fitted)) break;
      edit = writing(path, find(mine.get(nameOf(edit)).value, path.slice(1)));
      fitted = merge(edit, 'early');
    }
    loaded.apply(fitted ?? edit);
    return fitted ?? edit;
  };
}
