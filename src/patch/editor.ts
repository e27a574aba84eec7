import { ABSENT } from '../changes/absent';
import { compose, insertion, removal, type Arrangement } from '../changes/arrangement';
import { lengthAt, writeArrangement } from '../changes/write';
import { sameItems } from '../path/container';
import { lastOf, parentOf, type Keys } from '../path/keys';
import type { AnyStore } from '../store/types';

/** Writes with JSON Patch's meaning, inside a batch. Each gives `false` if it has no place. */
export interface Editor {
  /** The value at `path`, or `ABSENT`. */
  read(path: Keys): unknown;
  /** Inserts an item, at the end for `'-'`, or sets a key. */
  add(path: Keys, value: unknown): boolean;
  replace(path: Keys, value: unknown): boolean;
  remove(path: Keys): boolean;
  /** Makes the writes that were held back. Call it last. */
  flush(): void;
}

export function createEditor(store: AnyStore): Editor {
  /** Insertions and removals in a row in one array. Splicing each would take quadratic time. */
  let run: { path: Keys; length: number; parts: Arrangement[] } | undefined;

  function flush(): void {
    if (run?.parts.length) writeArrangement(store, compose(run.parts));
    run = undefined;
  }

  /** The run that an item at `path` belongs to, or `undefined` if its parent is no array. */
  function runAt(path: Keys): typeof run {
    const parent = parentOf(path);
    if (run && sameItems(run.path, parent)) return run;
    flush();
    if (store.kindOf(parent) !== 'array') return undefined;
    return (run = { path: parent, length: lengthAt(store, parent), parts: [] });
  }

  function read(path: Keys): unknown {
    flush();
    return exists(path) ? store.get(path) : ABSENT;
  }

  /** An array's length is a path of the store's, but is no part of the data. */
  const exists = (path: Keys): boolean =>
    store.has(path) && !(lastOf(path) === 'length' && store.kindOf(parentOf(path)) === 'array');

  function replace(path: Keys, value: unknown): boolean {
    flush();
    const fits = !path.length || (exists(path) && store.kindOf(parentOf(path)) !== 'leaf');
    if (fits) store.set(path, value);
    return fits;
  }

  function add(path: Keys, value: unknown): boolean {
    if (!path.length) return replace(path, value);
    const array = runAt(path);
    if (!array) {
      const fits = store.kindOf(parentOf(path)) === 'object';
      if (fits) store.set(path, value);
      return fits;
    }
    const to = lastOf(path) === '-' ? array.length : lastOf(path);
    if (typeof to !== 'number' || to > array.length) return false;
    array.parts.push(insertion(array.path, to, value));
    array.length++;
    return true;
  }

  function remove(path: Keys): boolean {
    const array = runAt(path);
    if (!array) {
      const fits = store.kindOf(parentOf(path)) === 'object' && store.has(path);
      if (fits) store.unset(path);
      return fits;
    }
    const from = lastOf(path);
    if (typeof from !== 'number' || from >= array.length) return false;
    array.parts.push(removal(array.path, from));
    array.length--;
    return true;
  }

  return { read, add, replace, remove, flush };
}
