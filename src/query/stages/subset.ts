import { ChangeLog } from '../change-log';
import type { Place, Stage } from '../stage';

/** A stage whose rows are put in and taken out by its maker. */
export interface Subset extends Stage {
  readonly places: ReadonlyMap<number, Place>;
  /** Gives a row a place, or with none takes it out. `isEdited` says that it may have new contents. */
  put(slot: number, place: Place | undefined, isEdited: boolean): void;
}

export function createSubset(
  { scope, compare }: Pick<Stage, 'scope' | 'compare'>,
  { refresh, sources }: Pick<Stage, 'refresh' | 'sources'>,
): Subset {
  const log = new ChangeLog();
  const places = new Map<number, Place>();
  return {
    scope,
    log,
    isDense: false,
    refresh,
    sources,
    size: () => places.size,
    placeOf: (slot) => places.get(slot),
    forEach: (visit) => places.forEach((place) => visit(place)),
    compare,
    places,
    put(slot, place, isEdited) {
      if (place !== places.get(slot)) {
        if (place) places.set(slot, place);
        else places.delete(slot);
        log.moved(slot);
      } else if (place && isEdited) log.edited(slot);
    },
  };
}
