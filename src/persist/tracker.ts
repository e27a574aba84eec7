import { refusal, StoreError } from '../error';
import { isUnsafeKey } from '../path/guard';
import type { Key } from '../path/types';
import type { AnyStore, Change, Commit } from '../store/types';
import { findRemoved, lay } from './defaults';
import { merge, replay, reuse } from './merge';
import { keysOf, nameOf, topOf } from './names';
import type { Settings } from './settings';
import { ABSENT, find, isPlain, put } from './values';

/** A top-level key, or `undefined` for all of them. */
type Top = Key | undefined;

/** Knows where the store differs from what is stored, and brings stored values into it. */
export interface Tracker {
  /** Notes a commit. This is all that a write pays for persistence. */
  note(commit: Commit): void;
  /** The values that need saving, by entry name. */
  unsaved(): Map<string, unknown>;
  /** `unsaved`, counting each value as saved until it is handed to `retry`. */
  take(): Map<string, unknown>;
  retry(name: string): void;
  /** Writes what was loaded into the store, as one commit, keeping unsaved writes. */
  apply(values: unknown, removed: unknown, changed: string[]): void;
  /** Gives up the writes that are not saved. */
  discard(): void;
  /** Takes the storage to be empty. */
  forget(): void;
  /** Goes on with the state as it is now, and never touches the store again. */
  detach(): void;
}

/** Differs from every value, so that an entry whose save failed stays unsaved. */
const UNKNOWN = Symbol();

export function createTracker(store: AnyStore, { paths, report }: Settings): Tracker {
  const start = store.get();
  /** Where the store may differ from the storage. Writes from before `persist` count too. */
  const touched = new Set<Top>(start === store.initial ? [] : [undefined]);
  /** The snapshot that each entry stands for. Snapshots never change, so identity tells. */
  const saved = new Map<string, unknown>();
  /** The changes made before the first load; `undefined` after it. */
  let early: Change[] | undefined = [];
  /** The meta of the commit that `apply` is making. */
  let loading: object | undefined;
  let detached: { state: unknown } | undefined;

  const savedAt = (name: string): unknown =>
    saved.has(name) ? saved.get(name) : find(store.initial, keysOf(name));

  const isIn = (tops: Set<Top>, keys: Key[]): boolean =>
    tops.has(undefined) || (keys.length ? tops.has(keys[0]) : tops.size > 0);

  function read(keys: Key[]): unknown {
    if (detached) return find(detached.state, keys);
    return store.has(keys) ? store.get(keys) : ABSENT;
  }

  function write(keys: Key[], value: unknown): void {
    if (Object.is(read(keys), value)) return;
    if (detached) detached.state = put(detached.state, keys, value);
    // The store takes such a key as data, but not in a path.
    else if (keys.some(isUnsafeKey)) store.reset(put(store.get(), keys, value));
    else if (value === ABSENT) store.unset(keys);
    else store.set(keys, value);
  }

  /** The names of the entries at `tops`. For all of them, `state` says which there are. */
  function namesAt(tops: Set<Top>, state: () => unknown): string[] {
    if (paths) return paths.filter((keys) => isIn(tops, keys)).map(nameOf);
    const all = tops.has(undefined);
    const keys = all ? [state(), store.initial].filter(isPlain).flatMap(Object.keys) : [...tops];
    return [...new Set([...keys.map((key) => nameOf([key!])), ...(all ? saved.keys() : [])])];
  }

  function wholeState(): unknown {
    const state = read([]);
    if (isPlain(state)) return state;
    throw refusal('NOT_SERIALIZABLE', 'an object as the state', state, 'Pass paths: [""]');
  }

  function unsaved(): Map<string, unknown> {
    const values = new Map<string, unknown>();
    for (const name of namesAt(touched, wholeState)) {
      const value = read(keysOf(name));
      if (!Object.is(value, savedAt(name))) values.set(name, value);
    }
    if (!values.size) touched.clear();
    return values;
  }

  function markSaved(name: string, value: unknown): void {
    if (Object.is(value, find(store.initial, keysOf(name)))) saved.delete(name);
    else saved.set(name, value);
  }

  /** Loads one entry's value into the store. */
  function applyEntry(name: string, values: unknown, removed: unknown): void {
    const keys = keysOf(name);
    const mine = read(keys);
    const defaults = find(early ? start : store.initial, keys);
    const base = early ? defaults : savedAt(name);
    const laid = lay(defaults, find(values, keys), findRemoved(removed, keys));
    const theirs = reuse(base, laid);
    const next = early
      ? early.reduce((loaded, change) => replay(loaded, mine, change, keys), theirs)
      : merge(base, isIn(touched, keys) ? mine : base, theirs);
    write(keys, next);
    markSaved(name, theirs);
  }

  return {
    unsaved,

    note({ changes, meta }) {
      // Only the first commit with that meta is the load itself: a listener may pass it on.
      if (loading && meta === loading) return void (loading = undefined);
      for (const change of changes) {
        touched.add(change.path[0]);
        early?.push(change);
      }
    },

    take() {
      const values = unsaved();
      touched.clear();
      values.forEach((value, name) => markSaved(name, value));
      return values;
    },

    retry(name) {
      saved.set(name, UNKNOWN);
      touched.add(topOf(name));
    },

    apply(values, removed, changed) {
      loading = { type: early ? 'persist/load' : 'persist/sync', history: false };
      const tops = new Set(changed.map(topOf));
      let written = false;
      const writeAll = (): void => {
        for (const name of namesAt(tops, () => values)) applyEntry(name, values, removed);
        written = true;
        early = undefined;
      };
      try {
        store.batch(writeAll, { meta: loading });
      } catch (error) {
        if (!written) throw error;
        const message = 'A listener threw at what was loaded. See "errors".';
        report(new StoreError('LISTENERS_FAILED', message, { errors: [error] }));
      } finally {
        loading = undefined;
      }
    },

    discard() {
      touched.clear();
    },

    forget() {
      saved.clear();
      early = undefined;
    },

    detach() {
      detached ??= { state: store.get() };
    },
  };
}
