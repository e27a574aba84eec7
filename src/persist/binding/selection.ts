import { NOWHERE } from '../../changes/arrangement';
import { isPlain } from '../../path/container';
import { idOf, startsWith } from '../../path/keys';
import { toKey } from '../../path/parse';
import { covers, type Pattern } from '../../path/pattern';
import { withoutExcluded } from '../exclude';
import { unwrap, WHOLE, type SavedEdit } from '../log/edits';
import type { Exclusion } from '../log/log';
import { ABSENT, child, find, type Keys } from '../values';

/** Which parts of the state are stored: what `paths` and `exclude` come to. */
export interface Selection extends Exclusion {
  /** Whether the state may be something other than a plain object. */
  readonly takesWhole: boolean;
  readonly excludes: boolean;
  /** The state as entries by name. Every other method takes paths within these. */
  wrap(state: unknown): unknown;
  /** The root that `path` is at or below: one of `paths`, or else a top-level key. */
  rootOf(path: Keys): Keys | undefined;
  /** Those that are at or below `path`. For the empty path, `states` say which there are. */
  rootsAt(path: Keys, ...states: unknown[]): Keys[];
  /** What `state` has at `path`, unless that is in an array which is stored whole. */
  defaultAt(state: unknown, path: Keys): unknown;
}

/** Each of `paths` once and in its order, unless it lies below another. */
function outermostOf(paths: readonly Keys[]): Keys[] {
  const distinct = [...new Map(paths.map((path) => [idOf(path), path])).values()];
  return distinct.filter(
    (path) => !distinct.some((other) => other !== path && startsWith(path, other)),
  );
}

export function createSelection(
  paths: readonly Keys[] | undefined,
  exclude: readonly Pattern[],
  initial: unknown,
): Selection {
  const takesWhole = paths ? paths.some((path) => !path.length) : !isPlain(initial);
  /** With `undefined`, each top-level key is a root. */
  const roots = paths && !takesWhole ? outermostOf(paths) : undefined;

  function rootOf(path: Keys): Keys | undefined {
    if (roots) return roots.find((root) => startsWith(path, root));
    return path.length ? [path[0]!] : undefined;
  }

  const strip = (path: Keys, value: unknown): unknown =>
    withoutExcluded(exclude, unwrap(path), value);

  function stripEdit(edit: SavedEdit): SavedEdit | undefined {
    if (!exclude.length) return edit;
    // An arrangement concerns any item, and -1 is an index that only `*` matches.
    const keys = edit.op === 'arrange' ? [...unwrap(edit.path), -1] : unwrap(edit.path);
    if (exclude.some((pattern) => covers(pattern, keys))) return;
    if (edit.op !== 'arrange') {
      const after = strip(edit.path, edit.after);
      return Object.is(after, edit.after) ? edit : { ...edit, after };
    }
    const placed = edit.placed.map((item) => {
      if (item.from !== NOWHERE) return item;
      const kept = strip([...edit.path, item.to], item.value);
      // One excluded item still takes up its index, so it comes as `null`.
      const value = kept === ABSENT ? null : kept;
      return Object.is(value, item.value) ? item : { ...item, value };
    });
    return placed.every((item, at) => item === edit.placed[at]) ? edit : { ...edit, placed };
  }

  return {
    takesWhole,
    excludes: exclude.length > 0,
    wrap: (state) => (roots || isPlain(state) ? state : { [WHOLE]: state }),
    rootOf,
    strip,
    stripEdit,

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
  };
}
