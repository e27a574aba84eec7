import {
  copyContainer,
  isContainer,
  isObject,
  replaceRange,
  type Container,
} from '../../path/container';
import { lastOf } from '../../path/keys';
import { findRemoved } from './defaults';
import { containerOf, isShift, nameOf, valueAfter, type Edit } from './edit';
import { ABSENT, assign, child, find, moved, put, type Keys } from './values';

/** What is stored for one top-level key. Either field may be `ABSENT`. */
export interface Entry {
  readonly value: unknown;
  /** The defaults that the value lacks, as `removedFrom` gives them. */
  readonly removed: unknown;
}

export const NO_ENTRY: Entry = { value: ABSENT, removed: ABSENT };

export const isEmpty = ({ value, removed }: Entry): boolean =>
  value === ABSENT && removed === ABSENT;

/** Entries that edits are applied to. It copies a container once, and then changes it in place. */
export interface Tree {
  names(): string[];
  /** The value at `path`, which a later edit may change: look at it, and do not keep it. */
  peek(path: Keys): unknown;
  /** Whether `path` is a default that was removed, or lies below one. */
  isRemoved(path: Keys): boolean;
  /** A snapshot of one entry. */
  get(name: string): Entry;
  set(name: string, entry: Entry): void;
  /** Tells whether the edit was made. One that does not fit what is there is left out. */
  apply(edit: Edit): boolean;
}

export function createTree(): Tree {
  const values: Container = Object.create(null);
  const removals: Container = Object.create(null);
  const owned = new WeakSet<object>();

  const isRemoved = (path: Keys): boolean => findRemoved(removals, path) === true;

  /** The container at `path`, made safe to change. */
  function own(path: Keys): Container {
    let container = values;
    for (const key of path) {
      let next = container[key] as Container;
      if (!owned.has(next)) {
        next = copyContainer(next);
        owned.add(next);
        assign(container, key, next);
      }
      container = next;
    }
    return container;
  }

  function snapshot(value: unknown): unknown {
    if (!isObject(value) || !owned.has(value)) return value;
    if (Array.isArray(value)) return value.map(snapshot);
    const copy: Container = {};
    for (const key of Object.keys(value)) assign(copy, key, snapshot(value[key]));
    return copy;
  }

  function mark(edit: Edit): void {
    const name = nameOf(edit);
    const marks = put(child(removals, name), edit.path.slice(1), edit.removed ?? ABSENT);
    assign(removals, name, marks);
  }

  function shift(edit: Edit, { length }: unknown[]): boolean {
    const { op, path, value, from = [], to = [] } = edit;
    const index = lastOf(path) as number;
    if (op === 'move' && [...from, ...to].some((at) => at >= length)) return false;
    if (op === 'remove' && index >= length) return false;
    const items = own(containerOf(edit)) as unknown as unknown[];
    if (op === 'insert') items.splice(index, 0, value);
    else if (op === 'remove') items.splice(index, 1);
    else replaceRange(items, 0, length, moved(items, from, to));
    return true;
  }

  function apply(edit: Edit): boolean {
    const { op, path } = edit;
    const parent = find(values, containerOf(edit));
    if (isShift(edit)) return Array.isArray(parent) && shift(edit, parent);

    const key = lastOf(path)!;
    const present = child(parent, key);
    if (op === 'unset') {
      if (present !== ABSENT && !Array.isArray(parent)) delete own(containerOf(edit))[key];
      if (!isRemoved(containerOf(edit))) mark(edit);
      return true;
    }
    if (!isContainer(parent)) return false;
    if (Array.isArray(parent) && !(typeof key === 'number' && key <= parent.length)) return false;
    if (op === 'seed' && (present !== ABSENT || isRemoved(path))) return false;
    if (op === 'open' && isContainer(present)) return false;
    assign(own(containerOf(edit)), key, valueAfter(edit));
    // What fills a gap leaves the marks below it, which narrower `paths` may have put there.
    if (op === 'set' || edit.removed !== undefined || isRemoved(path)) mark(edit);
    return true;
  }

  return {
    names: () => Object.keys({ ...values, ...removals }),
    peek: (path) => find(values, path),
    isRemoved,
    get: (name) => ({ value: snapshot(child(values, name)), removed: child(removals, name) }),
    set(name, { value, removed }) {
      assign(values, name, value);
      assign(removals, name, removed);
    },
    apply,
  };
}

/** What `edits` make of the entry called `name`, which itself stays as it is. */
export function edited(name: string, entry: Entry, edits: readonly Edit[]): Entry {
  const tree = createTree();
  tree.set(name, entry);
  for (const edit of edits) if (nameOf(edit) === name) tree.apply(edit);
  return tree.get(name);
}
