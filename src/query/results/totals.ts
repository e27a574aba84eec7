import { checkArgument, describe } from '../../error';
import { evaluate, type Cell, type RowFunction } from '../evaluation';
import { orderingOf } from '../ordering';
import { isMissing } from '../sort-order';
import type { Stage } from '../stage';
import { createSort } from '../stages/sort';
import { ExactSum } from './exact-sum';
import type { Result } from './result';

export const countOf = (stage: Stage): Result => ({
  sources: stage.sources,
  value() {
    stage.refresh();
    return stage.size();
  },
});

export function sumOf(stage: Stage, fn: RowFunction): Result {
  const sum = new ExactSum();

  const amountOf: RowFunction = (row, get, key) => {
    const amount = fn(row, get, key) ?? 0;
    if (typeof amount === 'number') return amount;
    const expected = `a number from the function of sum, for the row ${describe(key)}`;
    checkArgument(false, expected, amount, 'Convert it with Number()');
  };

  function drop({ held }: Cell<number>): void {
    if (held !== undefined) sum.add(held, -1);
  }

  function settle(cell: Cell<number>): void {
    if (cell.held === cell.result) return;
    drop(cell);
    cell.held = cell.result as number;
    sum.add(cell.held, 1);
  }

  const { refresh, sources } = evaluate(stage, amountOf, { settle, drop });
  return {
    sources,
    value() {
      refresh();
      return sum.total();
    },
  };
}

/** The least of what `fn` gives, or the greatest: the value of the row that a sort puts first. */
export function extremeOf(stage: Stage, fn: RowFunction, which: 'min' | 'max'): Result {
  const sorted = createSort(stage, fn, { descending: which === 'max' });
  const { list, update } = orderingOf(sorted);
  return {
    sources: sorted.sources,
    value() {
      sorted.refresh();
      update();
      const value = list.first()?.by;
      return isMissing(value) ? undefined : value;
    },
  };
}
