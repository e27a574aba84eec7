import { NEVER_READ } from '../change-log';
import { orderingOf } from '../ordering';
import { catchUp, guarded, type Place, type Stage } from '../stage';
import { createSubset } from './subset';

const itself = (place: Place): Place => place;

/** An index as `Array.prototype.slice` takes it: a negative one counts from the end. */
const clamp = (index: number, size: number): number =>
  index < 0 ? Math.max(size + index, 0) : Math.min(index, size);

/** The rows of `stage` from the index `start` up to `end`. */
export function createWindow(stage: Stage, start: number, end: number): Stage {
  const { log, compare } = stage;
  const { list, update } = orderingOf(stage);
  const window = createSubset(stage, { refresh: guarded(refresh), sources: stage.sources });
  let position = NEVER_READ;

  function refill(from: number, to: number): void {
    const inside = new Set(list.range(from, to, itself));
    for (const [slot, place] of window.places) {
      if (!inside.has(place)) window.put(slot, undefined, false);
    }
    for (const place of inside) window.put(place.slot, place, true);
  }

  /**
   * Looks only at the rows that changed and at those near the two edges. Each change pushes at most
   * one other row across an edge, and may itself land between that row and the edge.
   */
  function adjust(from: number, to: number, changes: number): void {
    const [first] = list.range(from, from + 1, itself);
    const [last] = list.range(to - 1, to, itself);
    catchUp(stage, position, window.places, (slot, place) => {
      const isInside = place && compare(place, last!) <= 0 && compare(first!, place) <= 0;
      window.put(slot, isInside ? place : undefined, true);
    });
    // No row can cross the edge of a window that starts with the list.
    for (const edge of start === 0 ? [to] : [from, to]) {
      let index = Math.max(edge - 2 * changes, 0);
      for (const place of list.range(index, edge + 2 * changes, itself)) {
        window.put(place.slot, index >= from && index < to ? place : undefined, false);
        index++;
      }
    }
  }

  function passOnEdit(slot: number): void {
    if (window.places.has(slot)) window.log.edited(slot);
  }

  function refresh(): void {
    stage.refresh();
    if (position === log.end) return;
    update();
    const from = clamp(start, list.size);
    const to = clamp(end, list.size);
    if (!log.reaches(position)) refill(from, to);
    else if (log.lastMove <= position) catchUp(stage, position, window.places, passOnEdit);
    else if (from < to) adjust(from, to, log.end - position);
    else refill(from, to);
    position = log.end;
  }

  return window;
}
