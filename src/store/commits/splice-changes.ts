import type { Key } from '../../path/types';
import type { SpliceEdit } from '../tree/edits';
import type { ExactChange, MoveChange, Provenance, ValueChange } from '../types';

/** The positions of a longest ascending run in `values`, which need not be adjacent. */
function longestAscending(values: readonly number[]): Set<number> {
  /** For each length, the position of the least value that ends a run of that length. */
  const ends: number[] = [];
  const previous = values.map((value, at) => {
    let [low, high] = [0, ends.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (values[ends[middle]!]! < value) low = middle + 1;
      else high = middle;
    }
    ends[low] = at;
    return ends[low - 1];
  });
  const run = new Set<number>();
  for (let at = ends.pop(); at !== undefined; at = previous[at]) run.add(at);
  return run;
}

/** The fewest items to move, given the index that each item had, in the order that they end in. */
function fewestMoves(start: number, indexes: readonly number[]): Pick<MoveChange, 'from' | 'to'> {
  const staying = longestAscending(indexes);
  const from: number[] = [];
  const to: number[] = [];
  indexes.forEach((index, at) => {
    if (staying.has(at)) return;
    from.push(start + index);
    to.push(start + at);
  });
  return { from, to };
}

/** A splice as its removals, last first; a move; and its additions, first first. */
export function changesOfSplice(
  edit: SpliceEdit,
  { target, origin }: Provenance = { target: edit.path, origin: undefined },
): ExactChange[] {
  const { path, start, before, after, sources } = edit;
  const changes: ExactChange[] = [];
  const note = (op: ValueChange['op'], at: number, before: unknown, after: unknown): void => {
    const itemPath: Key[] = [...path, start + at];
    changes.push({ op, path: itemPath, before, after, inArray: true, target, origin });
  };

  const kept = sources.filter((source) => source >= 0);
  const isKept = new Uint8Array(before.length);
  for (const source of kept) isKept[source] = 1;
  /** The index that each kept item has once the others have gone. */
  const closedUp = new Uint32Array(before.length);
  for (let at = before.length, left = kept.length; at--;) {
    if (isKept[at]) closedUp[at] = --left;
    else note('remove', at, before[at], undefined);
  }

  const indexes = kept.map((source) => closedUp[source]!);
  if (indexes.some((index, at) => index !== at)) {
    const { from, to } = fewestMoves(start, indexes);
    const items = to.map((index) => before[kept[index - start]!]);
    changes.push({ op: 'move', path, from, to, items, target, origin });
  }
  sources.forEach((source, at) => {
    if (source < 0) note('add', at, undefined, after[at]);
  });
  return changes;
}
