import { sameItems } from '../../path/container';
import { NEVER_READ } from '../change-log';
import { orderingOf } from '../ordering';
import type { Place, Stage } from '../stage';
import type { Result } from './result';

/** What `pick` gives for each row, in order. It is made again only once `version` has risen. */
function listOf(stage: Stage, version: () => number, pick: (place: Place) => unknown): Result {
  let items: unknown[] = [];
  let madeAt = NEVER_READ;
  return {
    sources: stage.sources,
    equals: sameItems,
    value() {
      stage.refresh();
      if (madeAt === version()) return items;
      const { list, update } = orderingOf(stage);
      update();
      const next = list.range(0, list.size, pick);
      if (!sameItems(items, next)) items = next;
      madeAt = version();
      return items;
    },
  };
}

export const keysOf = (stage: Stage): Result =>
  listOf(
    stage,
    () => stage.log.lastMove,
    (place) => place.key,
  );

export const rowsOf = (stage: Stage): Result =>
  listOf(
    stage,
    () => stage.log.end,
    (place) => stage.scope.rowOf(place),
  );
