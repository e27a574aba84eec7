// Describes a splice as its removals, last first; one move; and its additions, first first.

import { longestAscending } from '../../longest-ascending';
import { childPath } from '../../path/keys';
import type { Run, SpliceEdit } from '../tree/edit-types';
import type { Authorship, ExactChange, MoveChange, ValueChange } from '../types';

/** For each item that the runs keep, by its old index: its index once the others have gone. */
function closeUp(runs: readonly Run[]): number[] {
  const indexes: number[] = [];
  for (const { sources } of runs)
    for (const source of sources) if (source >= 0) indexes[source] = 0;
  let removed = 0;
  for (const { start, before } of runs) {
    for (let source = start; source < start + before.length; source++) {
      if (source in indexes) indexes[source] = source - removed;
      else removed++;
    }
  }
  return indexes;
}

/** The fewest items to move, between the removals and the additions. */
function findMoves(
  runs: readonly Run[],
  closedUp: readonly number[],
): Pick<MoveChange, 'from' | 'to' | 'items'> {
  const moves = { from: [] as number[], to: [] as number[], items: [] as unknown[] };
  let shift = 0;
  for (const { start, before, after, sources } of runs) {
    // The items between the runs stay, so one that has come from another run has moved.
    const own = sources.map((at) => (at >= start && at < start + before.length ? at : -1));
    const staying = longestAscending(own);
    let index = start + shift;
    sources.forEach((source, at) => {
      if (source < 0) return;
      if (!staying.has(at)) {
        moves.from.push(closedUp[source]!);
        moves.to.push(index);
        moves.items.push(after[at]);
      }
      index++;
    });
    shift = index - start - before.length;
  }
  return moves;
}

export function changesOfSplice({ path, runs }: SpliceEdit, author: Authorship): ExactChange[] {
  const { target, origin } = author;
  const changes: ExactChange[] = [];
  function note(op: ValueChange['op'], index: number, before: unknown, after: unknown): void {
    changes.push({
      op,
      path: childPath(path, index),
      before,
      after,
      inArray: true,
      target,
      origin,
    });
  }

  const closedUp = closeUp(runs);
  for (const { start, before } of [...runs].reverse()) {
    for (let at = before.length; at--;) {
      if (!(start + at in closedUp)) note('remove', start + at, before[at], undefined);
    }
  }
  const moves = findMoves(runs, closedUp);
  if (moves.from.length) changes.push({ op: 'move', path, ...moves, target, origin });
  let shift = 0;
  for (const { start, before, after, sources } of runs) {
    sources.forEach((source, at) => {
      if (source < 0) note('add', start + shift + at, undefined, after[at]);
    });
    shift += after.length - before.length;
  }
  return changes;
}
