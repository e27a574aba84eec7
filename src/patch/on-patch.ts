import { lastOf, parentOf } from '../path/keys';
import { narrow } from '../changes/narrow';
import { mayBeArray, takesKeys } from '../changes/probe';
import { checkStore } from '../store/is-store';
import { checkFunction } from '../error';
import type { Key } from '../path/types';
import type { AnyStore, Store } from '../store/types';
import { toPointer } from './pointer';
import type { Operation, Patch } from './types';

/** The operation that turns `before` into `after`, where `undefined` is no value. */
function toOperation(path: string, before: unknown, after: unknown): Operation {
  if (after === undefined) return { op: 'remove', path };
  return { op: before === undefined ? 'add' : 'replace', path, value: after };
}

/** Whether JSON has a value at `path` even for `undefined`: the root, or an item of an array. */
function isNeverLeftOut(store: AnyStore, path: readonly Key[]): boolean {
  if (typeof lastOf(path) !== 'number') return !path.length;
  const parent = parentOf(path);
  // The parent may have gone later in the commit. Then `null` is the safe guess: it shifts nothing.
  return mayBeArray(store, parent) || !takesKeys(store, parent);
}

/**
 * Calls `listener` after each commit with a JSON Patch of what changed, the patch that takes it
 * back, and the commit's `meta`. Returns a stop function. The values in a patch are parts of the
 * state, so do not mutate them.
 *
 * @example
 * onPatch(store, (patch) => socket.send(JSON.stringify(patch)));
 */
export function onPatch<S>(
  store: Store<S>,
  listener: (patch: Patch, inverse: Patch, meta: unknown) => void,
): () => void;
export function onPatch(
  store: unknown,
  listener: (patch: Patch, inverse: Patch, meta: unknown) => void,
): () => void {
  checkStore(store);
  checkFunction(listener);
  return store.onCommit(({ changes, meta }) => {
    const patch: Patch = [];
    const inverse: Patch = [];
    for (const change of changes) {
      for (const part of narrow(change)) {
        const { op, path } = part;
        let { before, after } = part;
        // As in JSON.stringify, `undefined` is a missing key in an object and `null` elsewhere.
        const lacksBefore = before === undefined && op !== 'add';
        const lacksAfter = after === undefined && op !== 'remove';
        if ((lacksBefore || lacksAfter) && isNeverLeftOut(store, path)) {
          if (lacksBefore) before = null;
          if (lacksAfter) after = null;
        }
        if (before === undefined && after === undefined) continue;
        const pointer = toPointer(path);
        patch.push(toOperation(pointer, before, after));
        inverse.push(toOperation(pointer, after, before));
      }
    }
    if (patch.length) listener(patch, inverse.reverse(), meta);
  });
}
