// `persist` may be called again on one store and key, as after a hot reload. Two calls that both ran
// would each save what the other loads, for ever. And what the first loaded is not the second's
// default: a row that another tab has deleted in between would come back.

import { sameContents } from '../../deep-equal';
import { isPlain } from '../../path/container';
import { startsWith } from '../../path/keys';
import { ABSENT, assign, child, find, put, type Keys } from '../values';
import type { Baseline } from './baseline';

export interface Call {
  readonly key: string;
  /** Tells storages apart. Two of a user's own may be one and the same even so. */
  readonly place: unknown;
  readonly isOwnStorage: boolean;
  readonly paths: readonly Keys[] | undefined;
  readonly baseline: Baseline;
  /** Stops it, and gives a promise if it has work left. */
  end(): Promise<unknown> | undefined;
  /** The state at its stop, if that has all been saved. */
  savedState(): unknown;
}

const calls = /* @__PURE__ */ new WeakMap<object, Call[]>();

const overlap = ({ paths: a = [[]] }: Call, { paths: b = [[]] }: Call): boolean =>
  a.some((one) => b.some((other) => startsWith(one, other) || startsWith(other, one)));

/** Registers `call`, and gives the earlier ones whose place it takes. */
export function replaceEarlier(store: object, call: Call): Call[] {
  const isReplaced = (other: Call): boolean =>
    other.key === call.key &&
    (other.place === call.place || (other.isOwnStorage && call.isOwnStorage)) &&
    overlap(call, other);
  const all = calls.get(store) ?? [];
  calls.set(store, [...all.filter((other) => !isReplaced(other)), call]);
  return all.filter(isReplaced);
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
