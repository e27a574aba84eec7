import { KeyLog } from '../key-log';
import type { Place, Stage } from '../stage';

/** A stage whose rows are put in and taken out by its maker. */
export interface Subset extends Stage {
  readonly places: ReadonlyMap<unknown, Place>;
  /** Gives a row a place, or with none takes it out. `isEdited` says that it may have new contents. */
  put(key: unknown, place: Place | undefined, isEdited: boolean): void;
}

export function createSubset(
  { scope, compare }: Pick<Stage, 'scope' | 'compare'>,
  { refresh, sources }: Pick<Stage, 'refresh' | 'sources'>,
): Subset {
  const log = new KeyLog();
  const places = new Map<unknown, Place>();
  return {
    scope,
    log,
    refresh,
    sources,
    size: () => places.size,
    placeOf: (key) => places.get(key),
    forEach: (visit) => places.forEach((place) => visit(place)),
    compare,
    places,
    put(key, place, isEdited) {
      if (place !== places.get(key)) {
        if (place) places.set(key, place);
        else places.delete(key);
        log.moved(key);
      } else if (place && isEdited) log.edited(key);
    },
  };
}
