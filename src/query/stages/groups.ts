import { evaluate, type Cell, type RowFunction } from '../evaluation';
import { KeyLog, NEVER_READ } from '../key-log';
import { orderingOf } from '../ordering';
import { guarded, type Place, type Stage } from '../stage';
import { createSubset, type Subset } from './subset';

export interface Groups {
  /** The rows that have this name, now or later. */
  group(name: unknown): Stage;
  /** A stage with a row for each name that has rows, in the order of each name's first row. */
  readonly names: Stage;
}

interface Group {
  readonly name: unknown;
  readonly rows: Subset;
  /** A group that was asked for by name is kept while it is empty. */
  isKept: boolean;
}

/** Sorts the rows of `stage` into groups, by the name that `fn` gives. */
export function createGroups(stage: Stage, fn: RowFunction): Groups {
  const groups = new Map<unknown, Group>();
  /** The names of the groups in which a row has come, gone or moved. */
  const log = new KeyLog();
  const evaluation = evaluate<Group>(stage, fn, { settle, drop });

  function groupFor(name: unknown): Group {
    let group = groups.get(name);
    if (!group) {
      group = { name, rows: createSubset(stage, evaluation), isKept: false };
      groups.set(name, group);
    }
    return group;
  }

  function drop({ held: group, place }: Cell<Group>): void {
    if (!group) return;
    group.rows.put(place.key, undefined, false);
    log.moved(group.name);
    if (group.rows.size() === 0 && !group.isKept) groups.delete(group.name);
  }

  function settle(cell: Cell<Group>, isEdited: boolean): void {
    const { place } = cell;
    const group = groupFor(cell.result);
    if (group !== cell.held) drop(cell);
    if (group.rows.placeOf(place.key) !== place) log.moved(group.name);
    group.rows.put(place.key, place, isEdited);
    cell.held = group;
  }

  const names = createSubset(
    { scope: stage.scope, compare: (a, b) => stage.compare(a.tie!, b.tie!) },
    { refresh: guarded(refreshNames), sources: evaluation.sources },
  );
  let position = NEVER_READ;

  function firstOf(name: unknown): Place | undefined {
    const rows = groups.get(name)?.rows;
    if (!rows) return undefined;
    const ordering = orderingOf(rows);
    ordering.update();
    return ordering.list.first();
  }

  function placeName(name: unknown): void {
    const first = firstOf(name);
    if (first === names.placeOf(name)?.tie) return;
    names.put(name, first && { key: name, by: undefined, tie: first }, false);
  }

  function refreshNames(): void {
    evaluation.refresh();
    if (log.reaches(position)) {
      for (let at = position; at < log.end; at++) placeName(log.at(at));
    } else {
      for (const name of [...names.places.keys(), ...groups.keys()]) placeName(name);
    }
    position = log.end;
  }

  return {
    names,
    group(name) {
      const group = groupFor(name);
      group.isKept = true;
      return group.rows;
    },
  };
}
