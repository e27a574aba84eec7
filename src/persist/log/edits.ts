import type { Edit } from '../../changes/edit';
import { idOf, parentOf } from '../../path/keys';
import { ABSENT, type Keys } from '../values';

/**
 * Writes only where something is missing, so two writers that both need it keep each other's edits.
 * `seed` stores a default before it is edited, and `open` makes a missing parent.
 */
export interface Fill {
  readonly op: 'seed' | 'open';
  readonly path: Keys;
  readonly after?: unknown;
}

/**
 * One step of a save. The first key of its path names its entry. `removed` has the defaults that
 * the place lacks afterwards, as `removedFrom` gives them.
 */
export type SavedEdit = (Edit | Fill) & { readonly removed?: unknown };

/** What an edit that is no arrangement puts at its path, which may be `ABSENT`. */
export function valueAfter(edit: SavedEdit): unknown {
  if (edit.op === 'remove' || edit.op === 'arrange') return ABSENT;
  return edit.op === 'open' ? {} : edit.after;
}

export const isFill = (edit: SavedEdit): edit is Fill => edit.op === 'seed' || edit.op === 'open';

/** The name of the one entry of a state that is no plain object, and so has no top-level keys. */
export const WHOLE = '(the whole state)';

/** The path in the state that a path within the entries stands for. */
export const unwrap = (path: Keys): Keys => (path[0] === WHOLE ? path.slice(1) : path);

/** The name of the entry that an edit is in. */
export const nameOf = ({ path }: { path: Keys }): string => `${path[0]}`;

export const namesOf = (edits: readonly SavedEdit[]): Set<string> => new Set(edits.map(nameOf));

/** The path of the container whose keys or items an edit changes. */
export const containerOf = (edit: SavedEdit): Keys =>
  edit.op === 'arrange' ? edit.path : parentOf(edit.path);

/** The ids of `path` and of each path above it. */
export const idsAlong = (path: Keys): string[] =>
  path.map((_, depth) => idOf(path.slice(0, depth + 1)));

/** The items of `list` by what `keyOf` gives, each group in its order. */
export function groupBy<T, K>(list: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of list) {
    const key = keyOf(item);
    if (groups.has(key)) groups.get(key)!.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}
