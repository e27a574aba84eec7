import { createRegion } from '../../derive/region';
import type { Source } from '../../derive/source';
import { toKey } from '../../path/parse';
import type { Key } from '../../path/types';
import type { AnyStore, Touch } from '../../store/types';
import { KeyLog } from '../key-log';
import type { Place, Scope, Stage } from '../stage';

/** An object lists the keys that could index an array first, ascending, and then the rest by age. */
const FIRST_NAME_RANK = 2 ** 32 - 1;

const byRank = (a: Place, b: Place): number => (a.by as number) - (b.by as number);

/**
 * The first stage: the rows of the container at `path`. It holds their keys and not their values,
 * and never reads the container itself, which would make the next write copy it.
 */
export function createTable(
  store: AnyStore,
  path: readonly Key[],
  resolve: Scope['resolve'],
): Stage {
  const log = new KeyLog();
  const rowPath = [...path, 0];
  let places = new Map<unknown, Place>();
  let isArray = false;
  let nextRank = FIRST_NAME_RANK;
  let edits: (() => readonly Touch[] | undefined) | undefined;
  let sources: readonly Source[] | undefined;

  /** The place of a key that has just been added. */
  function newPlace(key: Key): Place {
    if (isArray) return { key, by: key, tie: undefined };
    const index = toKey(key);
    const isIndex = typeof index === 'number' && index < FIRST_NAME_RANK;
    return { key: `${key}`, by: isIndex ? index : nextRank++, tie: undefined };
  }

  /** Lists the keys again. Those that are still in order keep their places. */
  function reload(): void {
    const former = places;
    let last: Place | undefined;
    places = new Map();
    isArray = store.kindOf(path) === 'array';
    for (const key of store.keys(path)) {
      const kept = former.get(isArray ? key : `${key}`);
      last = kept && (!last || byRank(last, kept) < 0) ? kept : newPlace(key);
      places.set(last.key, last);
    }
    log.reset();
  }

  /** After insertions and removals in an array, each index from `first` on may hold another row. */
  function shift(first: number): void {
    const before = places.size;
    const after = store.get([...path, 'length']) as number;
    for (let index = Math.min(first, before); index < Math.max(before, after); index++) {
      if (index >= after) places.delete(index);
      else if (index >= before) places.set(index, newPlace(index));
      if (index < before && index < after) log.edited(index);
      else log.moved(index);
    }
  }

  function apply(touches: readonly Touch[]): void {
    let firstShifted = Infinity;
    for (const touch of touches) {
      const step = touch.path[path.length]!;
      const key = isArray || typeof step === 'string' ? step : `${step}`;
      const isWholeRow = touch.path.length === path.length + 1;
      if (!isWholeRow || touch.op === 'replace' || touch.op === 'move') log.edited(key);
      else if (isArray) firstShifted = Math.min(firstShifted, step as number);
      else {
        if (touch.op === 'add') places.set(key, newPlace(step));
        else places.delete(key);
        log.moved(key);
      }
    }
    if (firstShifted < Infinity) shift(firstShifted);
  }

  function rowOf(key: unknown): unknown {
    rowPath[path.length] = key as Key;
    return store.get(rowPath);
  }

  return {
    scope: { rowOf, resolve },
    log,
    refresh() {
      const touches = edits?.();
      if (touches) return apply(touches);
      edits ??= store.track(path);
      reload();
    },
    sources: () => (sources ??= [createRegion(store, path)]),
    size: () => places.size,
    placeOf: (key) => places.get(key),
    forEach: (visit) => places.forEach((place) => visit(place)),
    compare: byRank,
  };
}
