// `persist` may be called again on one store and key, as after a hot reload. Two calls that both ran
// would each save what the other loads, for ever. And what the first loaded is not the second's
// default: a row that another tab has deleted in between would come back.

import { sameContents } from '../../deep-equal';
import { isPlain } from '../../path/container';
import { startsWith } from '../../path/keys';
import { extrasOf } from '../storages/extras';
import type { Task } from '../tasks';
import type { PersistStorage } from '../types';
import { ABSENT, assign, child, find, put, type Keys } from '../values';
import type { Baseline } from './baseline';

export interface Call {
  readonly key: string;
  readonly storage: PersistStorage;
  readonly paths: readonly Keys[] | undefined;
  readonly baseline: Baseline;
  isStopped(): boolean;
  /** Stops it, and gives a promise if it has work left. */
  end(): Promise<unknown> | undefined;
  /** The state at its stop, if that has all been saved. */
  savedState(): unknown;
}

const calls = /* @__PURE__ */ new WeakMap<object, Set<Call>>();

const overlap = ({ paths: a = [[]] }: Call, { paths: b = [[]] }: Call): boolean =>
  a.some((one) => b.some((other) => startsWith(one, other) || startsWith(other, one)));

/** A hot reload makes a user's own storage anew, so only a trial tells whether it is the same. */
function* shareStorage({ key, storage }: Call, other: Call): Task<boolean> {
  const [mine, theirs] = [extrasOf(storage).place, extrasOf(other.storage).place];
  if (storage === other.storage || (mine && theirs)) return mine === theirs;
  const id = `${key}._trial${Math.random().toFixed(8).slice(1)}`;
  try {
    yield storage.setItem(id, id);
    try {
      return (yield other.storage.getItem(id)) === id;
    } finally {
      yield storage.removeItem(id);
    }
  } catch {
    return !other.isStopped();
  }
}

/** Registers `call`, and gives the earlier ones whose place it takes. */
export function* findEarlier(store: object, call: Call): Task<Call[]> {
  const all = calls.get(store) ?? new Set();
  const rivals = [...all].filter((other) => other.key === call.key && overlap(call, other));
  calls.set(store, all.add(call));
  const earlier: Call[] = [];
  for (const other of rivals) if (yield* shareStorage(call, other)) earlier.push(other);
  return earlier;
}

/** For when a later call has loaded the store. */
export function forgetCalls(store: object, replaced: readonly Call[]): void {
  for (const call of replaced) calls.get(store)!.delete(call);
}

/** Takes what `earlier` had loaded or saved out of the defaults, unless it has been edited since. */
export function forgetSaved(baseline: Baseline, earlier: Call): void {
  const { selection, stored } = baseline;
  const saved = earlier.savedState();

  function pruned(path: Keys, value: unknown, then: unknown): unknown {
    const [before, after] = [then, value].map((each) => selection.strip(path, each));
    if (before !== ABSENT && sameContents(before, after))
      return find(earlier.baseline.unstored, path);
    // A row that was edited meanwhile, and is no longer stored, stays whole.
    if (!isPlain(value) || !isPlain(then) || stored.peek(path) === ABSENT) return value;
    const copy = { ...value };
    for (const key of Object.keys(then))
      assign(copy, key, pruned([...path, key], child(value, key), then[key]));
    return copy;
  }

  for (const root of saved === undefined ? [] : earlier.baseline.selection.rootsAt([], saved)) {
    const { unstored } = baseline;
    baseline.unstored = put(unstored, root, pruned(root, find(unstored, root), find(saved, root)));
  }
}
