// What passes between the store and the item. Each of `paths`, or each top-level key, is an entry.

import { sameContents } from '../deep-equal';
import { refusal, type StoreError } from '../error';
import { isPlain } from '../path/container';
import { idOf, startsWith, type Keys } from '../path/keys';
import { parseOutermost } from '../path/outermost';
import { toKey } from '../path/parse';
import { covers } from '../path/pattern';
import { encode } from '../persist/codec';
import { ABSENT, find, removedFrom } from '../persist/values';
import { withoutExcluded } from '../persist/exclude';
import { overlay, type Item } from '../persist/remembered';
import type { SavingSettings } from '../persist/options';
import type { CoreStore } from '../store/types';
import { assignAt, toStored, withChanges } from './merge';

/** Its values are without what is excluded. */
export interface Entry {
  readonly path: Keys;
  readonly initial: unknown;
  /** What the store had at its last commit. */
  value: unknown;
  /** What it had when nothing was unsaved. So the user's changes lead from this to `value`. */
  base: unknown;
  /** What the item then gave, if it has been read. So other tabs' changes lead on from this. */
  seen?: unknown;
}

export interface Entries {
  /** Whether the whole state is one entry, and so may be something other than a plain object. */
  readonly isWhole: boolean;
  /** The entries at, above or below `path`. At the root, `item` may name more top-level keys. */
  at(path: Keys, item?: Item): Entry[];
  all(): Entry[];
  /** What the store has for an entry now, with what is excluded. */
  read(entry: Entry): unknown;
  /** Brings an entry's `value` up to date. */
  refresh(entry: Entry): void;
}

export function createEntries(
  store: CoreStore,
  { paths, exclude, report }: SavingSettings,
): Entries {
  const roots = parseOutermost(paths ?? [[]]);
  const goesByKeys = !paths && isPlain(store.initial);
  const start = store.get();
  const entries = new Map<string, Entry>();

  function entryAt(path: Keys): Entry {
    const id = idOf(path);
    if (!entries.has(id)) {
      const [initial, value] = [store.initial, start].map((state) =>
        withoutExcluded(exclude, path, find(state, path)),
      );
      entries.set(id, { path, initial, value, base: value });
    }
    return entries.get(id)!;
  }

  function pathsAt(path: Keys, item?: Item): Keys[] {
    if (!goesByKeys) {
      return roots.filter((root) => startsWith(root, path) || startsWith(path, root));
    }
    if (path.length) return [path.slice(0, 1)];
    const state = store.get();
    if (!isPlain(state)) {
      report(refusal('NOT_SERIALIZABLE', 'a plain object', state, "Pass paths: ['']", path));
      return [];
    }
    const states = [start, state, item?.state].filter(isPlain);
    const named = states.flatMap(Object.keys).map((key) => [toKey(key)]);
    return [...named, ...all().map((entry) => entry.path)];
  }

  const all = (): Entry[] => [...entries.values()];
  const read = ({ path }: Entry): unknown => (store.has(path) ? store.get(path) : ABSENT);

  return {
    isWhole: !goesByKeys && roots[0]?.length === 0,
    all,
    read,
    at: (path, item) =>
      exclude.some((pattern) => covers(pattern, path))
        ? []
        : [...new Set(pathsAt(path, item).map(entryAt))],
    refresh(entry) {
      entry.value = withoutExcluded(exclude, entry.path, read(entry));
      if (sameContents(entry.base, entry.value)) entry.base = entry.value;
    },
  };
}

export const isUnsaved = ({ base, value }: Entry): boolean => !Object.is(base, value);

/** What the item gives for an entry, what that makes of its base, and that with the user's changes. */
export function compare(entry: Entry, item: Item): Record<'shown' | 'base' | 'next', unknown> {
  const over = (defaults: unknown): unknown =>
    overlay(defaults, find(item.state, entry.path), find(item.removed, entry.path));
  const shown = over(entry.initial);
  let base = shown;
  // What was written before `remember` was called counts as a default, for the first load.
  if (!('seen' in entry)) base = over(entry.base);
  // The store may differ on purpose: a rule refused what is stored, or this tab cleared it.
  else if (sameContents(entry.seen, shown)) base = entry.base;
  return { shown, base, next: withChanges(base, entry.base, entry.value) };
}

/**
 * Puts an entry's unsaved changes into `item` or, `withDefaults`, all of its value that the item
 * lacks. Gives the error if it cannot be stored.
 */
export function putEntry(entry: Entry, item: Item, withDefaults: boolean): StoreError | undefined {
  const { path, initial, value } = entry;
  try {
    encode(value === ABSENT || value, (below) => [...path, ...below], -path.length);
  } catch (error) {
    return error as StoreError;
  }
  let stored = find(item.state, path);
  if (isUnsaved(entry)) {
    const { shown, next } = compare(entry, item);
    stored = toStored(stored, shown, next);
    assignAt(item, ['removed', ...path], removedFrom(initial, next));
  }
  if (withDefaults) stored = overlay(value, stored, find(item.removed, path));
  assignAt(item, ['state', ...path], stored);
}
