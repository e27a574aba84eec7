import { arrangeItems, type Arrangement } from '../../changes/arrangement';
import { copyContainer, isContainer, isPlain, type Container } from '../../path/container';
import { lastOf, parentOf } from '../../path/keys';
import { ABSENT, assign, child, find, findRemoved, type Keys } from '../values';
import { containerOf, isFill, nameOf, valueAfter, type SavedEdit } from './edits';

/** What is stored for one top-level key. Either field may be `ABSENT`. */
export interface Entry {
  readonly value: unknown;
  /** The defaults that the value lacks, as `removedFrom` gives them. */
  readonly removed: unknown;
}

export type Entries = ReadonlyMap<string, Entry>;

export const entryOf = (value: unknown): Entry => ({ value, removed: ABSENT });

export const NO_ENTRY = /* @__PURE__ */ entryOf(ABSENT);

export const isEmpty = ({ value, removed }: Entry): boolean =>
  value === ABSENT && removed === ABSENT;

export interface ReadonlyTree {
  names(): string[];
  /** The value at `path`, which a later edit may change: look at it, and do not keep it. */
  peek(path: Keys): unknown;
  /** Whether `path` is a default that was removed, or lies below one. */
  isRemoved(path: Keys): boolean;
  /** A snapshot of one entry. */
  get(name: string): Entry;
}

/** Entries that edits are applied to. It copies a container once, and then changes it in place. */
export interface Tree extends ReadonlyTree {
  /** `unshared` are containers in it that no one else has, which edits may change in place. */
  set(name: string, entry: Entry, unshared?: object[]): void;
  /** Tells whether the edit was made. One that does not fit what is there is left out. */
  apply(edit: SavedEdit): boolean;
}

/** Whether the array has every item that is moved, and every place that one is moved to. */
function fits({ taken, placed }: Arrangement, { length }: unknown[]): boolean {
  if (!placed.length) return taken[0]!.from < length;
  const end = length - taken.length + placed.length;
  return taken.every(({ from, to }) => from < length && to < end);
}

export function createTree(): Tree {
  const values: Container = Object.create(null);
  const removals: Container = Object.create(null);
  /** By entry, the copies that no one else has. */
  const owned = new Map<string, WeakSet<object>>();

  const isRemoved = (path: Keys): boolean => findRemoved(removals, path) === true;

  /** The container at `path`, made safe to change. Whatever else is in the way becomes an object. */
  function own(root: Container, path: Keys): Container {
    const name = nameOf({ path });
    if (!owned.has(name)) owned.set(name, new WeakSet());
    const copies = owned.get(name)!;
    let container = root;
    for (const key of path) {
      let next = child(container, key) as Container;
      if (!copies.has(next)) {
        next = (root === values ? isContainer : isPlain)(next) ? copyContainer(next) : {};
        copies.add(next);
        assign(container, key, next);
      }
      container = next;
    }
    return container;
  }

  function mark({ path, removed = ABSENT }: SavedEdit): void {
    if (find(removals, path) !== removed)
      assign(own(removals, parentOf(path)), lastOf(path)!, removed);
  }

  function apply(edit: SavedEdit): boolean {
    const { op, path } = edit;
    const container = containerOf(edit);
    const parent = find(values, container);
    if (op === 'arrange') {
      if (!Array.isArray(parent) || !fits(edit, parent)) return false;
      arrangeItems(own(values, path) as unknown as unknown[], edit);
      return true;
    }

    const key = lastOf(path)!;
    const present = child(parent, key);
    if (op === 'remove') {
      if (present !== ABSENT && !Array.isArray(parent)) delete own(values, container)[key];
      if (!isRemoved(container)) mark(edit);
      return true;
    }
    if (!isContainer(parent)) return false;
    if (Array.isArray(parent) && !(typeof key === 'number' && key <= parent.length)) return false;
    if (op === 'seed' && (present !== ABSENT || isRemoved(path))) return false;
    if (op === 'open' && isContainer(present)) return false;
    assign(own(values, container), key, valueAfter(edit));
    // What fills a gap leaves the marks below it, which narrower `paths` may have put there.
    if (!isFill(edit) || edit.removed !== undefined || isRemoved(path)) mark(edit);
    return true;
  }

  return {
    names: () => Object.keys({ ...values, ...removals }),
    peek: (path) => find(values, path),
    isRemoved,
    get(name) {
      owned.delete(name);
      return { value: child(values, name), removed: child(removals, name) };
    },
    set(name, { value, removed }, unshared) {
      if (unshared) owned.set(name, new WeakSet(unshared));
      assign(values, name, value);
      assign(removals, name, removed);
    },
    apply,
  };
}

/** What `edits` make of the entry called `name`, which itself stays as it is. */
export function edited(name: string, entry: Entry, edits: readonly SavedEdit[]): Entry {
  const tree = createTree();
  tree.set(name, entry);
  for (const edit of edits) if (nameOf(edit) === name) tree.apply(edit);
  return tree.get(name);
}
