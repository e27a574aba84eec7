/** Makes the writes that came before the end of loading again, on top of what was loaded. */
import { shiftPath } from '../../changes/shift';
import { isContainer, isPlain, sameItems } from '../../path/container';
import { lastOf, startsWith } from '../../path/keys';
import { containerOf, shiftOf, writing, type Edit } from '../edits/edit';
import type { Tree } from '../edits/tree';
import { find, moved, type Keys } from '../edits/values';

/** The place of a default item that the loaded array is too short to have. */
const NOWHERE = Infinity;

/** An array that has been added to. An item that went to the loaded end has another index there. */
interface Grown {
  /** As in the state that the edits were made on. */
  readonly path: Keys;
  /** For each of its items, the index in the loaded array. */
  readonly places: number[];
}

/**
 * Gives a function that takes each edit in turn, and gives it as it applies to `loaded`. `mine` is
 * the state that it was made on, and wins where it does not fit. Both trees get the edit.
 */
export function createRefit(mine: Tree, loaded: Tree): (edit: Edit, rootLength: number) => Edit {
  let grown: Grown[] = [];

  const placesOf = (array: Keys): number[] | undefined =>
    grown.find(({ path }) => sameItems(path, array))?.places;

  const toLoaded = (path: Keys): Keys =>
    path.map((key, depth) => {
      const places = placesOf(path.slice(0, depth));
      return places ? (places[key as number] ?? NOWHERE) : key;
    });

  /** The first path along `edit` where `loaded` has nothing like the container that `mine` has. */
  function findMisfit(edit: Edit, rootLength: number): Keys | undefined {
    const container = containerOf(edit);
    const there = toLoaded(edit.path);
    for (let depth = rootLength; depth <= container.length; depth++) {
      const path = container.slice(0, depth);
      const value = loaded.peek(there.slice(0, depth));
      if (!isContainer(value) || isPlain(value) !== isPlain(mine.peek(path))) return path;
      if (!Array.isArray(value) || (edit.op === 'insert' && depth === container.length)) continue;
      const index = there[depth] as number | undefined;
      // A move names no one item, so it needs them all.
      const lacksItem =
        index === undefined ? placesOf(path)?.includes(NOWHERE) : index >= value.length;
      if (lacksItem) return path;
    }
  }

  function fitInsertion(edit: Edit): Edit {
    const path = containerOf(edit);
    const { length } = loaded.peek(toLoaded(path)) as unknown[];
    let places = placesOf(path);
    if (!places) {
      places = Array.from(mine.peek(path) as unknown[], (_, at) => (at < length ? at : NOWHERE));
      grown.push({ path, places });
    }
    // It goes before the same item. What was added to the end goes to the end of the stored list.
    const index = lastOf(edit.path) as number;
    const place = places.slice(index).find((later) => later !== NOWHERE) ?? length;
    for (let at = index; at < places.length; at++) places[at]!++;
    places.splice(index, 0, place);
    return { ...edit, path: toLoaded(edit.path) };
  }

  function fit(edit: Edit): Edit {
    if (edit.op === 'insert') return fitInsertion(edit);
    if (!grown.length) return edit;
    const path = toLoaded(edit.path);
    const places = placesOf(containerOf(edit));
    if (places && edit.op === 'move') {
      return { ...edit, path, from: moved(places, edit.from!, edit.to!), to: [...places] };
    }
    if (places && edit.op === 'remove') {
      const index = lastOf(edit.path) as number;
      places.splice(index, 1);
      for (let at = index; at < places.length; at++) places[at]!--;
    }
    return { ...edit, path };
  }

  /** Follows the arrays that an edit of `mine` moves, and forgets those that it replaces. */
  function follow(edit: Edit): void {
    const shift = shiftOf(edit);
    grown = grown.flatMap(({ path, places }) => {
      if (!shift) return startsWith(path, edit.path) ? [] : { path, places };
      const next = shiftPath(path, shift);
      return next ? { path: next, places } : [];
    });
  }

  return (edit, rootLength) => {
    const misfit = findMisfit(edit, rootLength);
    let result = misfit ? edit : fit(edit);
    mine.apply(edit);
    if (misfit) {
      result = writing(toLoaded(misfit), find(mine.get(`${misfit[0]}`).value, misfit.slice(1)));
    }
    follow(misfit ? { op: 'set', path: misfit } : edit);
    loaded.apply(result);
    return result;
  };
}
