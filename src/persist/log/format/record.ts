import type { Key } from '../../../path/types';
import { checkFields, isWhole } from '../../fields';
import { unwrap, type SavedEdit } from '../edits';
import {
  isCounts,
  isTime,
  isWriter,
  readFields,
  writeFields,
  type Counts,
  type Serializer,
} from './fields';
import { fromOperations, toOperations } from './operations';

/** One save. It is written once, under a name that only its writer uses, and never changed. */
export interface SaveRecord {
  readonly writer: string;
  /** Counts the writer's records, from 1. */
  readonly number: number;
  readonly version: number;
  /** When its writer last read, in ms, or more: it is later than that of anything it had seen. */
  readonly time: number;
  /** The other writers' records that the edits were made after. */
  readonly seen: Counts;
  readonly edits: readonly SavedEdit[];
}

/** A writer that a record does not name had either just begun, or gone at least this many ms ago. */
const FORGOTTEN_AFTER = 2000;

export function hasSeen(record: SaveRecord, other: SaveRecord): boolean {
  const last = other.writer === record.writer ? record.number : record.seen[other.writer];
  return last === undefined ? record.time - other.time >= FORGOTTEN_AFTER : other.number <= last;
}

/** The order that every reader replays in. */
export const byTime = (a: SaveRecord, b: SaveRecord): number =>
  a.time - b.time || (a.writer === b.writer ? a.number - b.number : a.writer < b.writer ? -1 : 1);

const CHECKS = { time: isTime, seen: isCounts, edits: Array.isArray };
const RECORD_CHECKS = { version: isWhole, ...CHECKS };

export function parseRecord(
  text: string,
  writer: string,
  number: number,
  serializer: Serializer,
): SaveRecord {
  const fields = readFields(text, serializer);
  checkFields(fields, RECORD_CHECKS);
  const { version, time, seen } = fields as unknown as SaveRecord;
  return { writer, number, version, time, seen, edits: fromOperations(fields.edits as unknown[]) };
}

export function formatRecord(
  { version, time, seen, edits }: SaveRecord,
  serializer: Serializer,
): string {
  const operations = edits.flatMap(toOperations);
  return writeFields(
    { version, time, seen, edits: operations },
    serializer,
    ([, at, , ...rest]) => {
      const path = operations[(at as number | undefined) ?? 0]?.path ?? [];
      return [...unwrap(at === undefined ? path.slice(0, 1) : path), ...rest] as Key[];
    },
  );
}

/**
 * What a page keeps of a save that went straight into it: the edits of one entry, whose values are
 * not stored. That tells which item an index means for a writer that had not seen the save.
 */
export type Trace = Omit<SaveRecord, 'version'>;

export function formatTrace({ writer, number, time, seen, edits }: Trace): object {
  const bare = edits
    .flatMap(toOperations)
    .map(({ op, path, from, to }) => (from ? { op, path, from, to } : { op, path }));
  return { writer, number, time, seen, edits: bare };
}

export function toTrace(fields: unknown): Trace {
  checkFields(fields, { writer: isWriter, number: isWhole, ...CHECKS });
  const edits = fromOperations(fields.edits as unknown[]);
  if (!edits.length) throw Error('a trace has no edits');
  return { ...(fields as unknown as Trace), edits };
}
