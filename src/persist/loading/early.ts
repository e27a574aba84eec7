import { isContainer } from '../../path/container';
import { lastOf } from '../../path/keys';
import { containerOf, writing, type Edit } from '../edits/edit';
import type { Tree } from '../edits/tree';
import { find, isPlain, type Keys } from '../edits/values';

/** The first path along `edit` where `loaded` has nothing like the container that `mine` has. */
function findMisfit(edit: Edit, mine: Tree, loaded: Tree, rootLength: number): Keys | undefined {
  const container = containerOf(edit);
  for (let depth = rootLength; depth <= container.length; depth++) {
    const path = container.slice(0, depth);
    const value = loaded.peek(path);
    if (!isContainer(value) || isPlain(value) !== isPlain(mine.peek(path))) return path;
    const isInsertion = edit.op === 'insert' && depth === container.length;
    const index = edit.path[depth] as number | undefined;
    if (Array.isArray(value) && !isInsertion && index !== undefined && index >= value.length)
      return path;
  }
}

/**
 * Takes an edit that was made before loading ended, and gives it as it applies to what was loaded.
 * `mine` is the state that it was made on, and wins where it does not fit. Both trees get the edit.
 */
export function refit(edit: Edit, mine: Tree, loaded: Tree, rootLength: number): Edit {
  const misfit = findMisfit(edit, mine, loaded, rootLength);
  const container = containerOf(edit);
  let result = edit;
  if (!misfit && edit.op === 'insert') {
    const [myItems, items] = [mine, loaded].map((tree) => tree.peek(container) as unknown[]);
    const index = lastOf(edit.path) as number;
    // What was added to the end of the default list goes to the end of the stored one.
    const isLast = index === myItems!.length || index > items!.length;
    if (isLast) result = { ...edit, path: [...container, items!.length] };
  }
  mine.apply(edit);
  if (misfit) result = writing(misfit, find(mine.get(`${misfit[0]}`).value, misfit.slice(1)));
  loaded.apply(result);
  return result;
}
