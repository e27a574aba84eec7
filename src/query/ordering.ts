import { NEVER_READ } from './change-log';
import { createSlotMap } from './slot-map';
import { SortedList } from './sorted-list';
import { catchUp, type Place, type Stage } from './stage';

/** The places of a stage's rows, in order. Only a stage whose order is asked for has one. */
export interface Ordering {
  readonly list: SortedList<Place>;
  /** Catches up with the stage, which has to be refreshed first. Throws what its `compare` does. */
  update(): void;
}

const orderings = /* @__PURE__ */ new WeakMap<Stage, Ordering>();

function createOrdering(stage: Stage): Ordering {
  const { log } = stage;
  const list = new SortedList(stage.compare);
  const listed = createSlotMap<Place>(stage.isDense);
  let position = NEVER_READ;

  function move(slot: number, place: Place | undefined): void {
    const former = listed.get(slot);
    if (former === place) return;
    if (former) list.remove(former);
    if (place) {
      list.add(place);
      listed.set(slot, place);
    } else listed.delete(slot);
  }

  /** The rows that have not moved go first, so that the sort finds them in order already. */
  function refill(): void {
    const places: Place[] = [];
    for (const place of list.range(0, list.size, (place) => place)) {
      if (stage.placeOf(place.slot) === place) places.push(place);
      else listed.delete(place.slot);
    }
    stage.forEach((place) => {
      if (listed.get(place.slot)) return;
      listed.set(place.slot, place);
      places.push(place);
    });
    list.fill(places);
  }

  function update(): void {
    try {
      if (log.lastMove > position) {
        if (log.reaches(position)) catchUp(stage, position, listed, move);
        else refill();
      }
      position = log.end;
    } catch (error) {
      // The list was left halfway, so the next update starts from nothing.
      listed.clear();
      list.fill([]);
      position = NEVER_READ;
      throw error;
    }
  }

  return { list, update };
}

/** The ordering of `stage`, which all its readers share. */
export function orderingOf(stage: Stage): Ordering {
  if (!orderings.has(stage)) orderings.set(stage, createOrdering(stage));
  return orderings.get(stage)!;
}
