// Moves, removes and adds any number of an array's items as one write, with no draft.

import { replaceRange, sameItems } from '../../path/container';
import { lastOf, type Keys } from '../../path/keys';
import { batch } from '../commits/batch';
import { write } from '../commits/write';
import { hasObserver } from '../dispatcher';
import { engineOf } from '../engine';
import type { Edit, Run } from '../tree/edit-types';
import { peek, read } from '../tree/state-tree';
import type { CoreStore, Store } from '../types';
import { splice } from './splice';

/** An item that ends at the index `to`: the one that was at `from` or, if that is -1, `value`. */
export interface Placement {
  readonly from: number;
  readonly to: number;
  readonly value?: unknown;
}

interface OpenRun extends Run {
  readonly before: unknown[];
  readonly after: unknown[];
  readonly sources: number[];
}

function toRuns(
  array: readonly unknown[],
  taken: readonly number[],
  placed: readonly Placement[],
): Run[] {
  const runs: OpenRun[] = [];
  for (let out = 0, into = 0; out < taken.length || into < placed.length;) {
    // Both are indexes in the array as it was.
    const takeAt = taken[out] ?? Infinity;
    const placeAt = (placed[into]?.to ?? Infinity) - into + out;
    const start = Math.min(takeAt, placeAt);
    let run = lastOf(runs);
    if (!run || run.start + run.before.length < start) {
      runs.push((run = { start, before: [], after: [], sources: [] }));
    }
    if (takeAt <= placeAt) run.before.push(array[taken[out++]!]);
    else {
      const { from, value } = placed[into++]!;
      run.after.push(from < 0 ? value : array[from]);
      run.sources.push(from);
    }
  }
  return runs;
}

/** What a draft of the array has to become, in a store whose engine is out of reach. */
function rearranged(items: unknown[], taken: readonly number[], placed: readonly Placement[]) {
  const list = [...items];
  for (const { start, before, after } of toRuns(list, taken, placed).reverse()) {
    replaceRange(list, start, before.length, after);
  }
  return list;
}

/**
 * Takes the items at the indexes `taken` out of the array at `path`, and puts in those that are
 * `placed`. Both ascend, and have to fit the array. The other items keep their order.
 *
 * @example
 * // ['a', 'b', 'c'] becomes ['new', 'c', 'a'].
 * rearrange(store, ['list'], [0, 1], [{ from: -1, to: 0, value: 'new' }, { from: 0, to: 2 }]);
 */
export function rearrange(
  store: CoreStore,
  path: Keys,
  taken: readonly number[],
  placed: readonly Placement[],
): void {
  const dispatcher = engineOf(store);
  if (!dispatcher) {
    (store as Store).dispatch(path, (items) =>
      taken.length || placed.length ? rearranged(items as unknown[], taken, placed) : undefined,
    );
    return;
  }
  const { tree, writes } = dispatcher;
  function operation(): Edit | undefined {
    const runs = toRuns(peek(tree, path) as unknown[], taken, placed);
    const changes = runs.some(({ before, after }) => !sameItems(before, after));
    return changes ? splice(tree, path, runs) : undefined;
  }
  if (!hasObserver(dispatcher, 'whole'))
    return write(dispatcher, operation, path, undefined, undefined);

  // Such an observer knows of no moves, so it hears of this as of an updater: as one replacement.
  batch(dispatcher, () => {
    const before = read(tree, path);
    write(dispatcher, operation, path, undefined, undefined);
    const after = read(tree, path);
    if (before !== after) lastOf(writes)!.whole = { op: 'replace', path, before, after };
  });
}
