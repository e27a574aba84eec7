import { sameItems } from '../path/container';
import { startsWith } from '../path/keys';
import type { Key } from '../path/types';
import type { CoreStore } from '../store/types';
import { createRegion, mergePaths } from './region';
import { read, type Derivation, type Reading, type Source } from './source';

/** Without a limit, a chain whose links each add an input would keep a quadratic number of them. */
const MAX_BASIS = 16;

/**
 * From this depth on, too many paths are replaced by the regions that hold them. Otherwise each
 * link of a long chain would check, and its listener follow, the inputs of all the links before.
 * A shallower computed stays exact, since a region also wakes it for writes that it does not read.
 */
const DEEP = 32;

/** Whether `source` cannot change without `known` changing too. */
function covers(known: Source, source: Source): boolean {
  if (known.kind === 'foreign') return source.kind === 'foreign' && known.origin === source.origin;
  if (known.kind !== 'path' && known.kind !== 'region') return known === source;
  if (source.kind !== 'path' && source.kind !== 'region') return false;
  if (known.origin !== source.origin) return false;
  if (known.kind === 'region') return startsWith(source.keys, known.keys);
  return source.kind === 'path' && sameItems(known.keys, source.keys);
}

/** The same readings with regions for their paths. Those come first, as they are safe to read. */
function coarsen(basis: readonly Reading[]): Reading[] {
  const pathsByStore = new Map<CoreStore, (readonly Key[])[]>();
  const others: Reading[] = [];
  for (const reading of basis) {
    const { source } = reading;
    if (source.kind !== 'path' && source.kind !== 'region') others.push(reading);
    else pathsByStore.set(source.origin, [...(pathsByStore.get(source.origin) ?? []), source.keys]);
  }
  const regions = [...pathsByStore].flatMap(([store, paths]) =>
    mergePaths(paths).map((keys) => createRegion(store, keys)),
  );
  return [...regions.map((source) => ({ source, outcome: read(source) })), ...others];
}

/**
 * The readings behind a computed that is up to date, however far behind, in the order in which
 * they were made. Gives `undefined` if they are too many, or if a computed behind it has failed.
 */
export function basisOf({ readings, depth }: Derivation): Reading[] | undefined {
  const opened = depth >= DEEP ? new Set<Derivation>() : undefined;
  let basis: Reading[] = [];

  function add(reading: Reading): boolean {
    const { source, outcome } = reading;
    if (source.kind === 'computed') {
      if (source.basis) return source.basis.every(add);
      // A deep computed with no basis has made this search already, and given up.
      if (!opened || outcome.failed || source.depth >= DEEP) return false;
      if (opened.has(source)) return true;
      opened.add(source);
      return source.readings.every(add);
    }
    if (basis.some((known) => covers(known.source, source))) return true;
    basis.push(reading);
    if (opened && basis.length > MAX_BASIS) basis = coarsen(basis);
    return basis.length <= MAX_BASIS;
  }

  return readings.every(add) ? basis : undefined;
}
