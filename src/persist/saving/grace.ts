import { byTime } from '../format/record';
import type { Logged } from '../loading/contents';
import { toRuns } from '../loading/replay';
import type { Replica } from '../loading/replica';

/**
 * How long a folded record stays, in ms, while another writer may be at work. That one may be about
 * to overwrite the page with one that lacks it, or to save edits that have to be merged with it.
 * It covers three lags: the record's, that of a catalog which hid it, and that of those edits.
 */
export const GRACE = 3000;

/**
 * The records and traces of an entry that are still needed: those that are not folded or are younger
 * than `grace`, and any that are merged with one of those.
 */
export function neededIn(replica: Replica, name: string, grace = GRACE): Logged[] {
  const isSpent = (record: Logged): boolean =>
    Math.abs(Date.now() - record.since) >= grace && replica.isFolded(record, name);
  const records = [...(replica.logs.get(name) ?? []), ...replica.tracesOf(name)];
  return toRuns(records.sort(byTime)).flatMap((run) => (run.every(isSpent) ? [] : run));
}
