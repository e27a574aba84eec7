import { isObject } from '../../path/container';
import type { Cell, RowFunction } from '../evaluation';
import { compareValues, type Order } from '../sort-order';
import type { Place, Stage } from '../stage';
import { createPlacing } from './placing';

/** The rows of `stage`, sorted by what `fn` gives. Ties keep the order that they have there. */
export function createSort(stage: Stage, fn: RowFunction, order: Order): Stage {
  /** A new array or Date for an unchanged row is no move, unless the user's order may say so. */
  const isSame = (a: unknown, b: unknown): boolean =>
    Object.is(a, b) || (!order.compare && isObject(a) && compareValues(a, b, order) === 0);

  function placeFor({ held, place, result }: Cell<Place>): Place {
    if (held?.tie === place && isSame(held.by, result)) return held;
    return { key: place.key, slot: place.slot, by: result, tie: place };
  }

  const compare = (a: Place, b: Place): number =>
    compareValues(a.by, b.by, order) || stage.compare(a.tie!, b.tie!);

  return createPlacing(stage, fn, placeFor, compare);
}
