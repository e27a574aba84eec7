import type { Keys } from '../path/keys';
import type { Key } from '../path/types';
import { withAddOnMethods } from '../store/add-ons/methods';
import type { CoreStore } from '../store/types';
import type { Region } from './source';

const MAX_MERGED = 8;

export function createRegion(store: CoreStore, keys: Keys): Region {
  const edits = withAddOnMethods(store).track(keys);
  let version = 0;
  return {
    kind: 'region',
    origin: store,
    keys,
    version() {
      if (edits()?.length !== 0) version++;
      return version;
    },
  };
}

function commonStart(a: Keys, b: Keys): Keys {
  const end = a.findIndex((key, at) => key !== b[at]);
  return end < 0 ? a : a.slice(0, end);
}

/** A few paths that have all of `paths` at or below them: one for each top-level key, or the root. */
export function mergePaths(paths: readonly Keys[]): Keys[] {
  const merged = new Map<Key | undefined, Keys>();
  for (const keys of paths) merged.set(keys[0], commonStart(merged.get(keys[0]) ?? keys, keys));
  return merged.size > MAX_MERGED || merged.has(undefined) ? [[]] : [...merged.values()];
}
