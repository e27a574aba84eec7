import type { Logged } from './contents';
import { isActive, LEASE } from './format/catalog';
import { byTime } from './format/record';
import { toRuns } from './replay';
import type { Replica } from './replica';

/**
 * How long a record that its page has stays in the log, in ms, where a writer that has not seen it
 * may yet save. That one's edits have to be merged with it, and its page may lack it. This covers
 * three lags: the record's, that of a catalog which hid it, and that of those edits.
 */
export const RETENTION = 3000;

/**
 * The records and traces of an entry that are still needed: those that its page lacks or that are
 * younger than `retention`, and any that are merged with one of those.
 */
export function neededIn(replica: Replica, name: string, retention: number): Logged[] {
  const now = Date.now();
  const writers = replica.contents.catalog?.writers;
  // A clock that was far ahead leaves times that tell no age.
  const isOld = ({ since, time, writer }: Logged): boolean =>
    Math.abs(now - since) >= retention ||
    (time > now + 2 * LEASE && !isActive(writers?.[writer]?.[2] ?? now + 1));
  const isSpent = (record: Logged): boolean => isOld(record) && replica.isInPage(record, name);
  const records = [...(replica.logs.get(name) ?? []), ...replica.tracesOf(name)];
  return toRuns(records.sort(byTime)).flatMap((run) => (run.every(isSpent) ? [] : run));
}
