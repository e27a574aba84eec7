import { diff } from '../../changes/diff';
import { writing, type Edit } from '../../changes/edit';
import { lengthAt, writeEdits } from '../../changes/write';
import { isUnsafeKey } from '../../path/guard';
import { lastOf } from '../../path/keys';
import type { AnyStore } from '../../store/types';
import { containerOf, nameOf, unwrap, WHOLE, type SavedEdit } from '../log/edits';
import { edited, entryOf } from '../log/tree';
import { ABSENT, child, put, type Keys } from '../values';
import { PARSED_APART } from './comparison';
import type { Selection } from './selection';

/** The store, by the paths that the log uses. */
export interface Target {
  readonly store: AnyStore;
  /** The value at `path`, or `ABSENT`. */
  read(path: Keys): unknown;
  /** Whether the store has the container, and the items, that an edit is made in. */
  fits(edit: SavedEdit): boolean;
  write(edits: Edit[]): void;
  /** Leaves `value` at `path` by the smallest edits, so that what is equal or excluded stays. */
  bringTo(path: Keys, value: unknown): void;
}

export function createTarget(store: AnyStore, selection: Selection): Target {
  const read = (path: Keys): unknown =>
    store.has(unwrap(path)) ? store.get(unwrap(path)) : ABSENT;

  /** The store takes a key such as `constructor` as data, but not in a path. */
  function writeAround(edit: Edit): void {
    const state = selection.wrap(store.get());
    const name = nameOf(edit);
    const next =
      edit.op === 'arrange'
        ? put(state, [name], edited(name, entryOf(child(state, name)), [edit]).value)
        : put(state, edit.path, edit.op === 'remove' ? ABSENT : edit.after);
    store.reset(name === WHOLE ? child(next, WHOLE) : next);
  }

  function write(edits: Edit[]): void {
    if (edits.some(({ path }) => path.some(isUnsafeKey))) edits.forEach(writeAround);
    else
      writeEdits(
        store,
        edits.map((edit) => ({ ...edit, path: unwrap(edit.path) })),
      );
  }

  return {
    store,
    read,
    write,

    fits(edit) {
      const path = unwrap(containerOf(edit));
      const kind = store.kindOf(path);
      if (edit.op !== 'arrange' || kind !== 'array')
        return kind === 'array' || (kind === 'object' && edit.op !== 'arrange');
      const { taken, placed } = edit;
      const length = lengthAt(store, path);
      return (
        (lastOf(taken)?.from ?? -1) < length &&
        (lastOf(placed)?.to ?? -1) < length - taken.length + placed.length
      );
    },

    bringTo(path, value) {
      const [before, after] = [read(path), value].map((each) => selection.strip(path, each));
      if (before === ABSENT && after !== ABSENT) return write([writing(path, value)]);
      // Replacing a container whole would take what is excluded with it.
      const mayReplace = !selection.excludes;
      write(
        diff(path, before, after, { ...PARSED_APART, keepsOrder: mayReplace, isBrief: mayReplace }),
      );
    },
  };
}
