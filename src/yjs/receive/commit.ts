/** Takes what the document has changed into the store as one commit, less what the store refuses. */
import type { StoreError } from '../../error';
import { startsWith } from '../../path/keys';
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
    if (already) return already.length ? [already.slice(0, -1)] : [];
    return [address];
  });
  for (const address of addresses) include(withheld, address);
  return addresses.length > 0;
}

/** Gives `false` if the store takes no write just now. What has changed then stays noted. */
export function commitChanges(binding: Binding): boolean {
  const { store, views, gaps, settings } = binding;
  const { changed } = gaps;
  const faults: StoreError[] = [];
  let outcome: 'refused' | 'committed' | 'postponed' = 'refused';
  gaps.changed = createTree();

  while (outcome === 'refused') {
    const attempt: Attempt = { written: [], oldViews: [], faults };
    let isUndone = false;
    try {
      store.batch(() => reconcile(binding, changed, attempt), {
        meta: META,
        origin: binding,
        onEnd: (committed) => (isUndone = !committed),
      });
      outcome = 'committed';
    } catch (error) {
      const code = (error as StoreError | undefined)?.code;
      if (!isUndone) {
        outcome = 'committed';
        faults.push(listenersFailed(error));
        continue;
      }
      if (code === 'CONCURRENT_WRITE' || code === 'CYCLE') {
        outcome = 'postponed';
        gaps.changed = changed;
      } else if (withholdMatches(binding, error)) faults.push(error as StoreError);
      else {
        faults.push(refused(error));
        const fresh = attempt.written.filter((address) => !covering(gaps.withheld, address));
        for (const address of fresh.length ? fresh : [[]]) include(gaps.withheld, address);
      }
      for (const [list, view] of attempt.oldViews.reverse()) {
        if (view) views.set(list, view);
        else views.delete(list);
      }
    }
  }
  faults.forEach(settings.report);
  return outcome === 'committed';
}
