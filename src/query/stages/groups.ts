import { evaluate, type Cell, type RowFunction } from '../evaluation';
import { ChangeLog, NEVER_READ } from '../change-log';
import { orderingOf } from '../ordering';
import { guarded, type Stage } from '../stage';
import { createSubset, type Subset } from './subset';

export interface Groups {
  /** The rows that have this name, now or later. */
  group(name: unknown): Stage;
  /** A stage with a row for each name that has rows, in the order of each name's first row. */
  readonly names: Stage;
}

interface Group {
  readonly name: unknown;
  /** Stands for it in the stage of names. */
  readonly slot: number;
  readonly rows: Subset;
  /** A group that was asked for by name is kept while it is empty. */
  isKept: boolean;
}

/** Sorts the rows of `stage` into groups, by the name that `fn` gives. */
export function createGroups(stage: Stage, fn: RowFunction): Groups {
  const groups = new Map<unknown, Group>();
  const groupsBySlot = new Map<number, Group>();
  let nextSlot = 0;
  /** The groups in which a row has come, gone or moved. */
  const log = new ChangeLog();
  const evaluation = evaluate<Group>(stage, fn, { settle, drop });

  function groupFor(name: unknown): Group {
    let group = groups.get(name);
    if (!group) {
      group = { name, slot: nextSlot++, rows: createSubset(stage, evaluation), isKept: false };
      groups.set(name, group);
      groupsBySlot.set(group.slot, group);
    }
    return group;
  }

  function drop({ held: group, place }: Cell<Group>): void {
    if (!group) return;
    group.rows.put(place.slot, undefined, false);
    log.moved(group.slot);
    if (group.rows.size() > 0 || group.isKept) return;
    groups.delete(group.name);
    groupsBySlot.delete(group.slot);
  }

  function settle(cell: Cell<Group>, isEdited: boolean): void {
    const { place } = cell;
    const group = groupFor(cell.result);
    if (group !== cell.held) drop(cell);
    if (group.rows.placeOf(place.slot) !== place) log.moved(group.slot);
    group.rows.put(place.slot, place, isEdited);
    cell.held = group;
  }

  const names = createSubset(
    { scope: stage.scope, compare: (a, b) => stage.compare(a.tie!, b.tie!) },
    { refresh: guarded(refreshNames), sources: evaluation.sources },
  );
  let position = NEVER_READ;

  function placeName(slot: number): void {
    const group = groupsBySlot.get(slot);
    if (!group) return names.put(slot, undefined, false);
    const { list, update } = orderingOf(group.rows);
    update();
    const first = list.first();
    if (first === names.placeOf(slot)?.tie) return;
    names.put(slot, first && { key: group.name, slot, by: undefined, tie: first }, false);
  }

  function refreshNames(): void {
    evaluation.refresh();
    if (log.reaches(position)) {
      for (let at = position; at < log.end; at++) placeName(log.at(at));
    } else {
      for (const slot of [...names.places.keys(), ...groupsBySlot.keys()]) placeName(slot);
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
