import { createRegion } from '../../derive/region';
import type { Source } from '../../derive/source';
import { MAX_HOLES } from '../../path/holes';
import { toKey } from '../../path/parse';
import type { Key } from '../../path/types';
import { withAddOnMethods } from '../../store/add-ons/methods';
import type { CoreStore, Touch } from '../../store/types';
import { ChangeLog } from '../change-log';
import type { Place, Scope, Stage } from '../stage';

/**
 * An object lists the keys that could index an array first, ascending, and then the rest by age.
 * So those are ranked below 0, and the rest from 0 up.
 */
const INDEXES = 2 ** 32 - 1;

const UNREAD = {};

const byRank = (a: Place, b: Place): number => (a.by as number) - (b.by as number);

/**
 * The first stage: the rows of the container at `path`. It reads a row only when that is asked
 * for, and never the container itself, which would make the next write copy it.
 */
export function createTable(
  origin: CoreStore,
  path: readonly Key[],
  resolve: Scope['resolve'],
): Stage {
  const store = withAddOnMethods(origin);
  const log = new ChangeLog();
  const rowPath = [...path, 0];
  /** The places and the rows, by slot. An array's slots are its indexes. */
  let places: (Place | undefined)[] = [];
  let rows: unknown[] = [];
  /** An object's slots, and those that its removed keys have left. */
  let slots = new Map<string, number>();
  let freeSlots: number[] = [];
  let isArray = false;
  let nextRank = 0;
  let edits: (() => readonly Touch[] | undefined) | undefined;
  let sources: readonly Source[] | undefined;

  /** Places an object's key as one that has just been added. */
  function placeKey(key: string, slot = freeSlots.pop() ?? places.length): Place {
    const index = toKey(key);
    const by = typeof index === 'number' && index < INDEXES ? index - INDEXES : nextRank++;
    const place = { key, slot, by, tie: undefined };
    slots.set(key, slot);
    places[slot] = place;
    rows[slot] = UNREAD;
    return place;
  }

  function removeKey(key: string): number {
    const slot = slots.get(key)!;
    slots.delete(key);
    freeSlots.push(slot);
    places[slot] = rows[slot] = undefined;
    return slot;
  }

  /** Lists an object's keys again. Those that are still in order keep their places. */
  function reloadKeys(): void {
    const keys = store.keys(path) as string[];
    if (slots.size === 0) return keys.forEach((key) => placeKey(key));
    const present = new Set(keys);
    for (const key of slots.keys()) if (!present.has(key)) removeKey(key);
    let last: Place | undefined;
    for (const key of keys) {
      const slot = slots.get(key);
      const kept = slot === undefined ? undefined : places[slot];
      last = kept && (!last || byRank(last, kept) < 0) ? kept : placeKey(key, slot);
      rows[last.slot] = UNREAD;
    }
  }

  /** After insertions and removals in an array, each index from `first` on may hold another row. */
  function reloadItems(first: number): void {
    const before = places.length;
    const after = store.get([...path, 'length']) as number;
    // Listing the indexes refuses an array that is too sparse to go through.
    if (after - before > MAX_HOLES) store.keys(path);
    for (let slot = Math.min(first, before); slot < Math.max(before, after); slot++) {
      if (slot >= before) places[slot] = { key: slot, slot, by: slot, tie: undefined };
      rows[slot] = UNREAD;
      if (slot < before && slot < after) log.edited(slot);
      else log.moved(slot);
    }
    places.length = rows.length = after;
  }

  function reload(): void {
    const wasArray = isArray;
    isArray = store.kindOf(path) === 'array';
    if (isArray !== wasArray) [places, rows, slots, freeSlots] = [[], [], new Map(), []];
    if (isArray) reloadItems(0);
    else reloadKeys();
    log.reset();
  }

  function noteEdit(slot: number): void {
    rows[slot] = UNREAD;
    log.edited(slot);
  }

  function apply(touches: readonly Touch[]): void {
    let firstShifted = Infinity;
    for (const { op, path: touched } of touches) {
      const key = touched[path.length]!;
      const isEdit = touched.length > path.length + 1 || op === 'replace' || op === 'move';
      if (isArray) {
        if (!isEdit) firstShifted = Math.min(firstShifted, key as number);
        else if ((key as number) < firstShifted) noteEdit(key as number);
      } else if (isEdit) noteEdit(slots.get(`${key}`)!);
      else log.moved(op === 'add' ? placeKey(`${key}`).slot : removeKey(`${key}`));
    }
    if (firstShifted < Infinity) reloadItems(firstShifted);
  }

  function rowOf({ key, slot }: Place): unknown {
    if (rows[slot] === UNREAD) {
      rowPath[path.length] = key as Key;
      rows[slot] = store.get(rowPath);
    }
    return rows[slot];
  }

  return {
    scope: { rowOf, resolve },
    log,
    isDense: true,
    refresh() {
      const touches = edits?.();
      if (touches) return apply(touches);
      edits ??= store.track(path);
      reload();
    },
    sources: () => (sources ??= [createRegion(origin, path)]),
    size: () => (isArray ? places.length : slots.size),
    placeOf: (slot) => places[slot],
    forEach(visit) {
      for (const place of places) if (place) visit(place);
    },
    compare: byRank,
  };
}
