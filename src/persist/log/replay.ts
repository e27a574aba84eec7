import { nameOf, type SavedEdit } from './edits';
import { byTime, hasSeen, type SaveRecord } from './format/record';
import { createMerge } from './merge';

const ORDER = {
  sees: hasSeen,
  isLater: (one: SaveRecord, other: SaveRecord): boolean => byTime(one, other) > 0,
};

/** Cuts `records` wherever all the later ones had seen all the earlier. Most runs have one record. */
export function toRuns<T extends SaveRecord>(records: readonly T[]): T[][] {
  const positions = new Map<string, number[]>();
  const firstUnseen = records.map((record, at) => {
    let first = at;
    for (const earlier of positions.values()) {
      for (let n = earlier.length - 1; n >= 0 && !hasSeen(record, records[earlier[n]!]!); n--) {
        first = Math.min(first, earlier[n]!);
      }
    }
    if (!positions.has(record.writer)) positions.set(record.writer, []);
    positions.get(record.writer)!.push(at);
    return first;
  });

  const runs: T[][] = [];
  for (let at = records.length - 1, end = at + 1, start = at; at >= 0; at--) {
    start = Math.min(start, firstUnseen[at]!);
    if (start < at) continue;
    runs.push(records.slice(at, end));
    end = at;
  }
  return runs.reverse();
}

/** Each record with its edits of one entry, as they apply after those of the records before it. */
export function* replay<T extends SaveRecord>(
  name: string,
  records: readonly T[],
): Iterable<[T, SavedEdit[]]> {
  for (const run of toRuns(records)) {
    const merge = run.length > 1 ? createMerge(ORDER) : undefined;
    for (const record of run) {
      const edits = record.edits.filter((edit) => nameOf(edit) === name);
      yield [record, merge ? edits.flatMap((edit) => merge(edit, record) ?? []) : edits];
    }
  }
}
