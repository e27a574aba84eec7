/**
 * Takes what the document has changed into the store as one commit, less what the store refuses.
 * What is left out is known by its address in the document, until that is written again.
 */
import { commitInAttempts } from '../../changes/attempts';
import type { StoreError } from '../../error';
import { parentOf, startsWith } from '../../path/keys';
import type { Key } from '../../path/types';
import { covering, createTree, include, type Address } from '../address-tree';
import type { Binding } from '../binding';
import type { ArrayPlace } from '../layout/places';
import { placeOf } from '../views';
import { listenersFailed, refused } from './faults';
import type { Attempt } from './reader';
import { reconcile } from './reconcile';

const META = /* @__PURE__ */ Object.freeze({ type: 'yjs/remote', history: false });

/** The address of `path` by the present views, as far as the document has anything there. */
function addressOf({ places, views, settings }: Binding, path: readonly Key[]): Address {
  const top = settings.paths.find((shared) => startsWith(path, shared));
  if (!top) return path;
  let place = places.top(top);
  for (const key of path.slice(top.length)) {
    if (place.kind === 'object') place = places.child(place, key);
    else {
      const entry = place.kind === 'array' && place.type && views.get(place.type)?.[key as number];
      if (!entry) break;
      place = placeOf(places, place as ArrayPlace, entry);
    }
  }
  return place.address;
}

/** Withholds what `error` objects to, and tells whether that is more than was withheld already. */
function withholdMatches(binding: Binding, error: unknown): boolean {
  const { withheld } = binding.gaps;
  const addresses = ((error as StoreError | undefined)?.matches ?? []).flatMap((match) => {
    const address = addressOf(binding, match);
    const already = covering(withheld, address);
    // A value that is refused for being absent takes with it the container that lacks it.
    if (already) return already.length ? [parentOf(already)] : [];
    return [address];
  });
  for (const address of addresses) include(withheld, address);
  return addresses.length > 0;
}

/** Withholds all that was written, for a refusal that names no values, or else everything. */
function withholdWritten({ gaps }: Binding, { written }: Attempt): void {
  const fresh = written.filter((address) => !covering(gaps.withheld, address));
  for (const address of fresh.length ? fresh : [[]]) include(gaps.withheld, address);
}

function restoreViews({ views }: Binding, { oldViews }: Attempt): void {
  for (const [list, view] of oldViews.reverse()) {
    if (view) views.set(list, view);
    else views.delete(list);
  }
}

/** Whether a write failed for its moment. In an idle store, the same errors come from a check. */
function isUntimely({ store }: Binding, error: unknown): boolean {
  const code = (error as StoreError | undefined)?.code;
  return (code === 'CONCURRENT_WRITE' || code === 'CYCLE') && store.phase() !== 'idle';
}

/** Gives `false` if the store takes no write just now. What has changed then stays noted. */
export function commitChanges(binding: Binding): boolean {
  const { store, gaps, settings } = binding;
  const { changed } = gaps;
  const faults: StoreError[] = [];
  let attempt: Attempt;
  let isCommitted = false;
  gaps.changed = createTree();

  function write(): void {
    attempt = { written: [], oldViews: [], faults };
    reconcile(binding, changed, attempt);
  }

  /** Withholds more each time, so the attempts come to an end. */
  function leaveOut(error: unknown): void {
    try {
      if (isUntimely(binding, error)) throw error;
      // The matches are paths in the state that was refused, so the attempt's views have to serve.
      if (withholdMatches(binding, error)) faults.push(error as StoreError);
      else {
        withholdWritten(binding, attempt);
        faults.push(refused(error));
      }
    } finally {
      restoreViews(binding, attempt);
    }
  }

  try {
    const onEnd = (committed: boolean): void => void (isCommitted = committed);
    commitInAttempts(store, { write, leaveOut, onEnd, meta: META, origin: binding });
  } catch (error) {
    if (isCommitted) faults.push(listenersFailed(error));
    else gaps.changed = changed;
  }
  faults.forEach(settings.report);
  return isCommitted;
}
