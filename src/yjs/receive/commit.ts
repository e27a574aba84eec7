/**
 * Takes what the document has changed into the store as one commit, less what the store refuses.
 * `writeValidPart` would not do: what is left out has to be known by its address, and for longer.
 */
import type { StoreError } from '../../error';
import { parentOf, startsWith } from '../../path/keys';
import type { Key } from '../../path/types';
import { covering, createTree, include, type Address, type AddressTree } from '../address-tree';
import type { Binding } from '../binding';
import type { ArrayPlace } from '../layout/places';
import { placeOf } from '../views';
import { listenersFailed, refused } from './faults';
import type { Attempt } from './reader';
import { reconcile } from './reconcile';

type Outcome = 'committed' | 'refused' | 'postponed';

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

/** Makes one attempt. If that is `refused`, more has been withheld, so the attempts come to an end. */
function tryCommit(binding: Binding, changed: AddressTree, faults: StoreError[]): Outcome {
  const attempt: Attempt = { written: [], oldViews: [], faults };
  let isUndone = false;
  try {
    binding.store.batch(() => reconcile(binding, changed, attempt), {
      meta: META,
      origin: binding,
      onEnd: (committed) => (isUndone = !committed),
    });
    return 'committed';
  } catch (error) {
    if (!isUndone) {
      faults.push(listenersFailed(error));
      return 'committed';
    }
    if (isUntimely(binding, error)) {
      restoreViews(binding, attempt);
      return 'postponed';
    }
    // The matches are paths in the state that was refused, so the attempt's views have to serve.
    if (withholdMatches(binding, error)) faults.push(error as StoreError);
    else {
      withholdWritten(binding, attempt);
      faults.push(refused(error));
    }
    restoreViews(binding, attempt);
    return 'refused';
  }
}

/** Gives `false` if the store takes no write just now. What has changed then stays noted. */
export function commitChanges(binding: Binding): boolean {
  const { gaps, settings } = binding;
  const { changed } = gaps;
  const faults: StoreError[] = [];
  gaps.changed = createTree();
  let outcome: Outcome = 'refused';
  while (outcome === 'refused') outcome = tryCommit(binding, changed, faults);
  if (outcome === 'postponed') gaps.changed = changed;
  faults.forEach(settings.report);
  return outcome === 'committed';
}
