/**
 * What a page keeps of a save that went straight into it: the record's edits of one entry, without
 * their values. That is enough to tell which item an index means for a writer that had not seen it.
 */
import { nameOf } from '../edits/edit';
import { hasOnly, isWhole, isWriter } from './fields';
import { toRecord, type SaveRecord } from './record';

export type Trace = Omit<SaveRecord, 'version'>;

export function traceOf({ writer, number, time, seen, edits }: Trace, name: string): Trace {
  const bare = edits
    .filter((edit) => nameOf(edit) === name)
    .map(({ op, path, from, to }) => (op === 'move' ? { op, path, from, to } : { op, path }));
  return { writer, number, time, seen, edits: bare };
}

export function toTrace(fields: unknown): Trace | false {
  if (!hasOnly(fields, ['writer', 'number', 'time', 'seen', 'edits'])) return false;
  const { writer, number, ...rest } = fields;
  if (!isWriter(writer) || !isWhole(number)) return false;
  const record = toRecord({ ...rest, version: 0 }, writer, number);
  return record && record.edits.length > 0 && traceOf(record, nameOf(record.edits[0]!));
}
