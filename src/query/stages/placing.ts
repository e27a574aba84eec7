import { evaluate, type Cell, type RowFunction } from '../evaluation';
import { ChangeLog } from '../change-log';
import type { Place, Stage } from '../stage';

/**
 * A stage that gives each row of `stage` a place, or leaves it out, by what `fn` gives for it.
 * `placeFor` finds the row's former place in `cell.held`, and returns that if it has not moved.
 */
export function createPlacing(
  stage: Stage,
  fn: RowFunction,
  placeFor: (cell: Cell<Place>) => Place | undefined,
  compare: Stage['compare'],
): Stage {
  const log = new ChangeLog();
  let size = 0;

  function move(cell: Cell<Place>, place: Place | undefined): void {
    if (cell.held) size--;
    if (place) size++;
    cell.held = place;
    log.moved(cell.place.slot);
  }

  const { cells, refresh, sources } = evaluate<Place>(stage, fn, {
    settle(cell, isEdited) {
      const place = placeFor(cell);
      if (place !== cell.held) move(cell, place);
      else if (place && isEdited) log.edited(place.slot);
    },
    drop(cell) {
      if (cell.held) move(cell, undefined);
    },
  });

  return {
    scope: stage.scope,
    log,
    isDense: stage.isDense,
    refresh,
    sources,
    size: () => size,
    placeOf: (slot) => cells.get(slot)?.held,
    forEach: (visit) => cells.forEach(({ held }) => held && visit(held)),
    compare,
  };
}
