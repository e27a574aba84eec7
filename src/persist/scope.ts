import { isPlain } from '../path/container';
import { idOf, lastOf, startsWith } from '../path/keys';
import { toKey } from '../path/parse';
import { ANY, covers, type Pattern } from '../path/pattern';
import { isShift, type Edit } from './edits/edit';
import { ABSENT, child, find, type Keys } from './edits/values';
import { withoutExcluded } from './exclude';

/** The name of the one entry of a state that is no plain object, and so has no top-level keys. */
export const WHOLE = '(the whole state)';

/** Which parts of the state are stored: what `paths` and `exclude` come to. */
export interface Scope {
  /** Whether the state may be something other than a plain object. */
  readonly takesWhole: boolean;
  readonly excludes: boolean;
  /** The state as entries by name. Every other method takes paths within these. */
  wrap(state: unknown): unknown;
  /** The path in the store that a path within the entries stands for. */
  unwrap(path: Keys): Keys;
  /** The one of `paths`, or the top-level key, that `path` is at or below. */
  rootOf(path: Keys): Keys | undefined;
  /** Those that are at or below `path`. For the empty path, `states` say which there are. */
  rootsAt(path: Keys, ...states: unknown[]): Keys[];
  /** What `state` has at `path`, unless that is in an array which is stored whole. */
  defaultAt(state: unknown, path: Keys): unknown;
  /** `value`, which stands at `path`, without what is excluded. */
  strip(path: Keys, value: unknown): unknown;
  /** The edit without what is excluded, or `undefined` if that is all of it. */
  stripEdit(edit: Edit): Edit | undefined;
}

/** Each of `paths` once and in its order, unless it lies below another. */
function outermostOf(paths: readonly Keys[]): Keys[] {
  const distinct = [...new Map(paths.map((path) => [idOf(path), path])).values()];
  return distinct.filter(
    (path) => !distinct.some((other) => other !== path && startsWith(path, other)),
  );
}

export function createScope(
  paths: readonly Keys[] | undefined,
  exclude: readonly Pattern[],
  initial: unknown,
): Scope {
  const takesWhole = paths ? paths.some((path) => !path.length) : !isPlain(initial);
  /** With `undefined`, each top-level key is a root. */
  const roots = paths && !takesWhole ? outermostOf(paths) : undefined;

  const unwrap = (path: Keys): Keys => (path[0] === WHOLE ? path.slice(1) : path);

  function rootOf(path: Keys): Keys | undefined {
    if (roots) return roots.find((root) => startsWith(path, root));
    return path.length ? [path[0]!] : undefined;
  }

  const strip = (path: Keys, value: unknown): unknown =>
    withoutExcluded(exclude, unwrap(path), value);

  return {
    takesWhole,
    excludes: exclude.length > 0,
    wrap: (state) => (roots || isPlain(state) ? state : { [WHOLE]: state }),
    unwrap,
    rootOf,
    strip,

    rootsAt(path, ...states) {
      if (roots) return roots.filter((root) => startsWith(root, path));
      if (path.length) return path.length === 1 ? [path] : [];
      const names = new Set(states.filter(isPlain).flatMap(Object.keys));
      return [...names].map((name) => [toKey(name)]);
    },

    defaultAt(state, path) {
      const root = rootOf(path) ?? path;
      return path
        .slice(root.length)
        .reduce((value, key) => (isPlain(value) ? child(value, key) : ABSENT), find(state, root));
    },

    stripEdit(edit) {
      if (!exclude.length) return edit;
      // A move concerns any item, and -1 is an index that only `*` matches.
      const keys = edit.op === 'move' ? [...unwrap(edit.path), -1] : unwrap(edit.path);
      // One excluded item still takes up its index, so it comes and goes as `null`.
      const isOneItem = (pattern: Pattern): boolean =>
        isShift(edit) && pattern.length === keys.length && lastOf(pattern) !== ANY;
      if (exclude.some((pattern) => covers(pattern, keys) && !isOneItem(pattern))) return;
      if (!('value' in edit)) return edit;
      const value = strip(edit.path, edit.value);
      return { ...edit, value: value === ABSENT ? null : value };
    },
  };
}
