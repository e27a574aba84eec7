import { MISSING } from '../changes/editor';
import { parentOf, startsWith } from '../path/keys';
import { narrow } from '../changes/narrow';
import { checkArgument } from '../error';
import { hasOwn } from '../path/container';
import { guardKeys } from '../path/guard';
import { parsePath } from '../path/parse';
import type { Key } from '../path/types';
import type { AnyStore, Change } from '../store/types';
import { movesItems } from './shifts';
import type { StepChange } from './step';

/** The part of `change` that concerns `path`, which lies below it. */
function project(change: Change, path: Key[]): StepChange[] {
  let createsParents = true;
  const [before, after] = [change.before, change.after].map((value) => {
    for (const key of path.slice(change.path.length)) {
      // The store would create an object in place of an array.
      if (Array.isArray(value)) createsParents = false;
      value = hasOwn(value, key) ? value[key] : MISSING;
    }
    return value;
  });
  if (Object.is(before, after)) return [];
  if (before === MISSING) return [{ op: 'add', path, before: undefined, after, createsParents }];
  if (after === MISSING) return [{ op: 'remove', path, before, after: undefined, createsParents }];
  return narrow({ op: 'replace', path, before, after }, true);
}

export interface Scope {
  /** Whether `change` is not recorded, yet renumbers items on the way to a recorded path. */
  mayShift(change: Change): boolean;
  /** The smallest changes that `change` made to what is recorded. */
  partsOf(change: Change): StepChange[];
}

/** What a history records: `paths`, and all that lies below them. */
export function createScope(store: AnyStore, paths: unknown): Scope {
  checkArgument(Array.isArray(paths), 'an array of paths', paths);
  const parsed = Array.from(paths, (path) => parsePath(path));
  // No root lies below another, so nothing is recorded twice.
  const roots: Key[][] = [];
  const covers = (path: readonly Key[]): boolean => roots.some((root) => startsWith(path, root));
  for (const keys of parsed.sort((a, b) => a.length - b.length)) {
    guardKeys(keys);
    if (!covers(keys)) roots.push(keys);
  }

  function partsOf(change: Change): StepChange[] {
    if (covers(change.path)) return narrow(change, true);
    if (mayShift(change)) return [];
    return roots.flatMap((root) => (startsWith(root, change.path) ? project(change, root) : []));
  }

  const mayShift = (change: Change): boolean =>
    change.op !== 'replace' &&
    !covers(change.path) &&
    roots.some((root) => startsWith(root, parentOf(change.path))) &&
    movesItems(store, change);

  return { mayShift, partsOf };
}
