import type { Readable } from '../derive/readable';
import { pathSource, targetSource } from '../derive/source';
import { checkArgument, tagOf } from '../error';
import { checkFunction } from '../mistakes';
import { isObject } from '../path/container';
import type { Path, PathIn, ValueAt } from '../path/types';
import { hasAborted, NOTHING_TO_STOP, stopOnAbort, type Abortable } from '../signal';
import { storeForAddOn } from '../store/add-ons/methods';
import type { EitherStore } from '../store/types';
import type { RowFunction } from './evaluation';
import { createInitialTable } from './initial-table';
import { keysOf, rowsOf } from './results/lists';
import { resultReadable, type Result } from './results/result';
import { onRowChange, type RowListener } from './results/row-changes';
import { countOf, extremeOf, sumOf } from './results/totals';
import type { Order } from './sort-order';
import type { Stage } from './stage';
import { createFilter } from './stages/filter';
import { createGroups } from './stages/groups';
import { createSort } from './stages/sort';
import { createTable } from './stages/table';
import { createWindow } from './stages/window';
import type { KeyOf, Query, RowOf } from './types';

/** A step of a query over the live state, and the same over the initial state, made if hooks ask. */
interface Twins<T> {
  readonly live: T;
  initial(): T;
}

function once<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => (made ??= make());
}

const extend = <T, U>({ live, initial }: Twins<T>, step: (from: T) => U): Twins<U> => ({
  live: step(live),
  initial: once(() => step(initial())),
});

function finish<T>(from: Twins<T>, step: (from: T) => Result): Readable<unknown> {
  const { live, initial } = extend(from, step);
  return resultReadable(live, initial);
}

function checkCallback(fn: unknown, method: string): asserts fn is RowFunction {
  checkArgument(
    typeof fn === 'function',
    `a function of the row as the argument of ${method}`,
    fn,
    `Write it as ${method}((row) => row.field)`,
  );
  // A promise is truthy, and ties with any other, so nothing else would show the mistake.
  checkArgument(
    tagOf(fn) !== 'AsyncFunction',
    `the function of ${method} to be synchronous`,
    fn,
    'Put what it waits for in the state, and read that with get',
  );
}

function parseOrder(options: unknown = {}): Order {
  checkArgument(
    isObject(options),
    'an object as the options of orderBy',
    options,
    'Write them as { descending: true } or { compare }',
  );
  const { descending = false, compare } = options;
  checkArgument(typeof descending === 'boolean', 'true or false as descending', descending);
  if (compare !== undefined) checkFunction(compare, 'the compare option');
  return { descending, compare: compare as Order['compare'] };
}

function checkIndex(index: unknown, role: string): asserts index is number {
  const isWhole = typeof index === 'number' && Math.trunc(index) === index;
  checkArgument(isWhole, `a whole number as the ${role} of slice`, index);
}

function groupBy(stage: Twins<Stage>, fn: RowFunction): object {
  const groups = extend(stage, (from) => createGroups(from, fn));
  const queries = new Map<unknown, object>();
  return {
    ...finish(groups, ({ names }) => keysOf(names)),
    group(name: unknown) {
      if (!queries.has(name)) {
        queries.set(name, createQuery(extend(groups, ({ group }) => group(name))));
      }
      return queries.get(name);
    },
  };
}

/** Checks the arguments of each method, and adds its stage or result to `stage`. */
function createQuery(stage: Twins<Stage>): object {
  const then = (step: (from: Stage) => Stage): object => createQuery(extend(stage, step));
  return {
    ...finish(stage, keysOf),
    // These two take no argument, so a component may ask for them on each render.
    count: once(() => finish(stage, countOf)),
    rows: once(() => finish(stage, rowsOf)),

    where(fn: unknown) {
      checkCallback(fn, 'where');
      return then((from) => createFilter(from, fn));
    },
    orderBy(fn: unknown, options?: unknown) {
      checkCallback(fn, 'orderBy');
      const order = parseOrder(options);
      return then((from) => createSort(from, fn, order));
    },
    slice(start: unknown, end: unknown = Infinity) {
      checkIndex(start, 'start');
      checkIndex(end, 'end');
      return then((from) => createWindow(from, start, end));
    },
    groupBy(fn: unknown) {
      checkCallback(fn, 'groupBy');
      return groupBy(stage, fn);
    },
    sum(fn: unknown) {
      checkCallback(fn, 'sum');
      return finish(stage, (from) => sumOf(from, fn));
    },
    min(fn: unknown) {
      checkCallback(fn, 'min');
      return finish(stage, (from) => extremeOf(from, fn, 'min'));
    },
    max(fn: unknown) {
      checkCallback(fn, 'max');
      return finish(stage, (from) => extremeOf(from, fn, 'max'));
    },
    onChange(listener: unknown, options?: Abortable) {
      checkFunction(listener, 'the listener of onChange');
      if (hasAborted(options?.signal)) return NOTHING_TO_STOP;
      return stopOnAbort(options?.signal, onRowChange(stage.live, listener as RowListener));
    },
  };
}

/**
 * A readable of the keys of the object, or the indexes of the array, at `path`. Its methods filter,
 * sort, group and add up the rows, and each edit costs them only the rows that it changed.
 *
 * @example
 * const open = query(store, 'cards').where((card) => !card.done).orderBy((card) => card.rank);
 * open.subscribe((ids) => console.log(ids));
 */
export function query<S, const P extends Path>(
  store: EitherStore<S>,
  path: PathIn<S, P>,
): Query<S, RowOf<ValueAt<S, P>>, KeyOf<ValueAt<S, P>>>;
export function query(store: unknown, path: unknown): unknown {
  // Refuses a store that cannot be queried, which the table would find out only when it is read.
  storeForAddOn(store);
  const { origin, keys } = pathSource(store, path);
  return createQuery({
    live: createTable(origin, keys, (target) => targetSource(origin, target)),
    initial: once(() => createInitialTable(origin, keys)),
  });
}
