/** When tidying is worth its cost. A page is written again once its log is a share of it. */
import type { Session } from '../session';

/**
 * - `'idle'`: nothing has been saved for a moment.
 * - `'busy'`: saves leave no idle moment, and the log has grown too long to wait for one.
 * - `'full'`: a save has failed, perhaps for want of room.
 * - `'stop'`: this writer is done, and leaves pages that a person can read.
 */
export type Occasion = 'idle' | 'busy' | 'full' | 'stop';

const IDLE_SHARE = 0.5;
const BUSY_SHARE = 0.8;
/** Traces go with the next page, but those that take this share of one are a reason to write it. */
const TRACE_SHARE = 0.25;
/** About the length of the text of an edit in a trace. */
const TRACED_EDIT = 40;
/** A lighter log always waits for an idle moment. */
const BUSY_WEIGHT = 32_000;
/** With more pages than this, tidying reads too much to be done for each key that is removed. */
const FEW_PAGES = 100;
/** Each writer that has records costs every save a read, and each gap in them costs loading one. */
const MAX_WRITERS = 8;
const MAX_GAPS = 2000;

/** Whether an entry's page is not its own: it is of format 1, or shared after a migration. */
export function isAway({ ids, replica, writer, items }: Session, name: string): boolean {
  const [own, present] = [ids.page(name), replica.homes.get(name)];
  return (
    present !== undefined && present !== own && !writer.immovable.has(name) && !items.isDamaged(own)
  );
}

function sizeOf({ replica }: Session, name: string): number {
  const page = replica.pageOf(name);
  return page ? page.text.length / page.entries.size : 0;
}

/** Whether an entry's page is worth writing just to be rid of its traces. */
export function hasHeavyTraces(session: Session, name: string, occasion: Occasion): boolean {
  const edits = session.replica.tracesOf(name).reduce((sum, { edits }) => sum + edits.length, 0);
  return edits * TRACED_EDIT > (occasion === 'full' ? 0 : sizeOf(session, name) * TRACE_SHARE);
}

function isLogTooLong({ replica, extras }: Session): boolean {
  let size = 0;
  if (extras.logLimit) for (const backlog of replica.backlogs.values()) size += backlog.size;
  return size > (extras.logLimit ?? Infinity);
}

function isLogScattered({ replica }: Session): boolean {
  const { catalog, log } = replica.contents;
  const writers = Object.values(catalog?.writers ?? {});
  const span = writers.reduce((sum, [first, last]) => sum + last - first, 0);
  return writers.length > MAX_WRITERS || span - log.size > MAX_GAPS;
}

/** The entries whose pages are to be written. */
export function dueEntries(session: Session, occasion: Occasion): string[] {
  const { backlogs, homes, tree } = session.replica;
  const takesAll =
    occasion === 'full' || occasion === 'stop' || isLogTooLong(session) || isLogScattered(session);
  const isDue = (name: string): boolean => {
    const backlog = backlogs.get(name);
    if (isAway(session, name) || hasHeavyTraces(session, name, occasion)) return true;
    if (!backlog) return false;
    return takesAll || backlog.isUrgent || backlog.weight > sizeOf(session, name) * IDLE_SHARE;
  };
  return [...new Set([...tree.names(), ...backlogs.keys(), ...homes.keys()])].filter(isDue);
}

/** Whether tidying cannot wait for an idle moment, after a save of these entries. */
export function isPressing(session: Session, names: Iterable<string>): boolean {
  const { ids, replica, writer } = session;
  const { pages, damaged, log } = replica.contents;
  for (const name of names) {
    const backlog = replica.backlogs.get(name);
    if (!backlog || writer.immovable.has(name)) continue;
    if (damaged.size && damaged.has(ids.page(name))) return true;
    if (backlog.isUrgent && pages.size <= FEW_PAGES) return true;
    if (
      backlog.weight > Math.max(BUSY_WEIGHT, sizeOf(session, name) * BUSY_SHARE, pages.size * 400)
    )
      return true;
  }
  // Many entries may each have a short log. Adding them up takes a while, so it is done seldom.
  if (log.size % 64 || writer.immovable.size) return false;
  const weight = [...replica.backlogs.values()].reduce((sum, backlog) => sum + backlog.weight, 0);
  const size = [...pages.values()].reduce((sum, { text }) => sum + text.length + 400, 0);
  return weight > Math.max(BUSY_WEIGHT, size * BUSY_SHARE) || isLogTooLong(session);
}

/** Whether an idle moment has anything to do. */
export function isUntidy(session: Session): boolean {
  const { replica, holdsExcluded } = session;
  if (holdsExcluded) return true;
  const isSpent = ([name, log]: [string, readonly { names: ReadonlySet<string> }[]]): boolean =>
    !replica.backlogs.has(name) &&
    log.some(({ names }) => [...names].every((other) => !replica.backlogs.has(other)));
  return dueEntries(session, 'idle').length > 0 || [...replica.logs].some(isSpent);
}
