import { lastOf } from '../../path/keys';
import { toKey } from '../../path/parse';
import type { Key } from '../../path/types';
import type { Edit } from '../edits/edit';
import {
  hasOnly,
  isCounts,
  isPath,
  isWhole,
  readFields,
  writeFields,
  type Counts,
  type Serializer,
} from './fields';

/** One save. It is written once, under a name that only its writer uses, and never changed. */
export interface SaveRecord {
  readonly writer: string;
  /** Counts the writer's records, from 1. */
  readonly number: number;
  readonly version: number;
  /** The clock in ms, or more: it is later than that of anything the writer had seen. */
  readonly time: number;
  /** The other writers' records that the edits were made after. */
  readonly seen: Counts;
  readonly edits: readonly Edit[];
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

const OPS = ['set', 'unset', 'insert', 'remove', 'move', 'seed', 'open'];

/** No array in a storage is longer, and merging takes a step for each index up to the highest. */
const MAX_INDEX = 2 ** 24;

const isIndex = (value: unknown): value is number => isWhole(value) && value < MAX_INDEX;

const isMove = (from: unknown, to: unknown): boolean =>
  Array.isArray(from) &&
  Array.isArray(to) &&
  to.length > 0 &&
  from.length === to.length &&
  new Set(from).size === to.length &&
  from.every(isIndex) &&
  to.every((index, at) => isIndex(index) && (at === 0 || index > to[at - 1]));

function readEdit(fields: unknown): Edit | false {
  if (!hasOnly(fields, ['op', 'path', 'value', 'removed', 'from', 'to'])) return false;
  const { op, path, from, to } = fields;
  if (!OPS.includes(op as string) || !isPath(path)) return false;
  if (op === 'move' && !isMove(from, to)) return false;
  if ((op === 'insert' || op === 'remove') && !(path.length > 1 && isIndex(lastOf(path))))
    return false;
  // A serializer such as JSON leaves out `undefined`, as it does the key of an object that holds it.
  const isDropped = op === 'set' && !('value' in fields) && typeof lastOf(path) === 'string';
  return Object.assign(fields, { op: isDropped ? 'unset' : op, path: path.map(toKey) }) as Edit;
}

export function toRecord(fields: unknown, writer: string, number: number): SaveRecord | false {
  if (!hasOnly(fields, ['version', 'time', 'seen', 'edits'])) return false;
  const { version, time, seen } = fields;
  if (!isWhole(version) || !isWhole(time) || !isCounts(seen)) return false;
  if (!Array.isArray(fields.edits)) return false;
  const edits = fields.edits.map(readEdit);
  return (
    edits.every((edit) => edit !== false) && {
      writer,
      number,
      version,
      time,
      seen,
      edits: edits as Edit[],
    }
  );
}

export const parseRecord = (
  text: string,
  writer: string,
  number: number,
  serializer: Serializer,
): SaveRecord | false => toRecord(readFields(text, serializer), writer, number);

/** `unwrap` turns the path of an edit into the one that an error names. */
export function formatRecord(
  { version, time, seen, edits }: SaveRecord,
  serializer: Serializer,
  unwrap: (path: readonly Key[]) => readonly Key[],
): string {
  const locate = ([, at, , ...rest]: Key[]): Key[] => [
    ...unwrap(at === undefined ? (edits[0]?.path.slice(0, 1) ?? []) : edits[at as number]!.path),
    ...rest,
  ];
  return writeFields({ version, time, seen, edits }, serializer, locate);
}
