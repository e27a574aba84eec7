// When compaction is worth its cost. A page is written again once its log is a share of it.

import { toKey } from '../../path/parse';
import { ITEM_WEIGHT } from './backlog';
import type { LogParts } from './parts';
import { RETENTION } from './retention';

/**
 * - `'idle'`: nothing has been saved for a moment.
 * - `'busy'`: saves leave no idle moment, and the log has grown too long to wait for one.
 * - `'full'`: a save has failed, perhaps for want of room.
 * - `'stop'`: this writer is done, and leaves pages that a person can read.
 */
export type Occasion = 'idle' | 'busy' | 'full' | 'stop';

const IDLE_SHARE = 0.3;
const BUSY_SHARE = 0.4;
/** A shorter page is cheap to write, so what was deleted from it goes at the next idle moment. */
const SMALL_PAGE = 100_000;
/** Traces go with the next page, but those that take this share of one are a reason to write it. */
const TRACE_SHARE = 0.25;
/** About the length of the text of an operation in a trace. */
const TRACED_OPERATION = 40;
/** A lighter log always waits for an idle moment. */
const BUSY_WEIGHT = 32_000;
/** With more pages than this, compaction reads too much to be done for each key that is removed. */
const FEW_PAGES = 100;
/** Each writer that has records costs every save a read, and each gap in them costs loading one. */
const MAX_WRITERS = 8;
const MAX_GAPS = 2000;

export interface Policy {
  /** The entries that could not be moved to their own pages, for lack of room. */
  readonly immovable: Set<string>;
  /** The entries whose pages are to be written. */
  dueEntries(occasion: Occasion): string[];
  /** The entries of which something is stored that must not be. */
  withExcluded(): string[];
  /** Whether compaction cannot wait for an idle moment, after a save of these entries. */
  isUrgent(names: Iterable<string>): boolean;
  /** Whether so many writers have left records that none can have stayed long enough to compact. */
  isOverdue(): boolean;
  /** When an idle moment has anything to do: now, once some records are old enough, or never. */
  whenDue(): 'now' | 'later' | undefined;
}

export function createPolicy({ ids, items, extras, replica, settings }: LogParts): Policy {
  const { contents, backlogs, homes, tree } = replica;
  const immovable = new Set<string>();
  const memberships = () => Object.values(contents.catalog?.writers ?? {});
  const isOverdue = (): boolean => memberships().length > 2 * MAX_WRITERS;

  function sum<T>(list: Iterable<T>, measure: (item: T) => number): number {
    let total = 0;
    for (const item of list) total += measure(item);
    return total;
  }

  function sizeOf(name: string): number {
    const page = replica.pageOf(name);
    return page ? page.text.length / page.entries.size : 0;
  }

  /** Whether an entry's page is not its own: it is of format 1, or shared after a migration. */
  function isAway(name: string): boolean {
    const own = ids.page(name);
    return (homes.get(name) ?? own) !== own && !immovable.has(name) && !items.isDamaged(own);
  }

  const traceSizeOf = (name: string): number =>
    sum(
      replica.tracesOf(name).flatMap(({ edits }) => edits),
      (edit) => (edit.op === 'arrange' ? edit.taken.length + edit.placed.length : 1),
    ) * TRACED_OPERATION;

  const isLogTooLong = (): boolean =>
    !!extras.logLimit && sum(backlogs.values(), ({ size }) => size) > extras.logLimit;

  const isLogScattered = (): boolean =>
    memberships().length > MAX_WRITERS ||
    sum(memberships(), ([first, last]) => last - first) - contents.log.size > MAX_GAPS;

  function dueEntries(occasion: Occasion): string[] {
    const takesAll =
      occasion === 'full' || occasion === 'stop' || isLogTooLong() || isLogScattered();
    return [...new Set([...tree.names(), ...backlogs.keys(), ...homes.keys()])].filter((name) => {
      const [backlog, size] = [backlogs.get(name), sizeOf(name)];
      if (isAway(name) || traceSizeOf(name) > (occasion === 'full' ? 0 : size * TRACE_SHARE))
        return true;
      if (!backlog) return false;
      const isSmall = occasion === 'idle' && size < SMALL_PAGE;
      return takesAll || isSmall || backlog.isUrgent || backlog.weight > size * IDLE_SHARE;
    });
  }

  return {
    immovable,
    dueEntries,
    isOverdue,

    withExcluded() {
      const { exclusion } = settings;
      if (!exclusion) return [];
      const inState = tree.names().filter((name) => {
        const value = tree.peek([name]);
        return !Object.is(exclusion.strip([toKey(name)], value), value);
      });
      // A record may hold what has been overwritten since, and goes only once all its pages have it.
      const records = [...contents.log.values()].filter(({ edits }) =>
        edits.some((edit) => exclusion.stripEdit(edit) !== edit),
      );
      return [...inState, ...records.flatMap(({ names }) => [...names])];
    },

    isUrgent(names) {
      const { pages, damaged, log } = contents;
      for (const name of names) {
        const backlog = backlogs.get(name);
        if (!backlog || immovable.has(name)) continue;
        if (damaged.size && damaged.has(ids.page(name))) return true;
        if (backlog.isUrgent && pages.size <= FEW_PAGES) return true;
        const limit = Math.max(BUSY_WEIGHT, sizeOf(name) * BUSY_SHARE, pages.size * ITEM_WEIGHT);
        if (backlog.weight > limit) return true;
      }
      // Many entries may each have a short log. Adding them up takes a while, so it is done seldom.
      if (log.size % 64 || immovable.size) return false;
      const size = sum(pages.values(), ({ text }) => text.length + ITEM_WEIGHT);
      const weight = sum(backlogs.values(), ({ weight }) => weight);
      return weight > Math.max(BUSY_WEIGHT, size * BUSY_SHARE) || isLogTooLong();
    },

    whenDue() {
      if (contents.obsolete.size || dueEntries('idle').length) return 'now';
      const leftovers = [...contents.log.values()].filter(({ names }) =>
        [...names].every((name) => !backlogs.has(name)),
      );
      if (leftovers.some(({ since }) => Math.abs(Date.now() - since) >= RETENTION)) return 'now';
      return leftovers.length ? 'later' : undefined;
    },
  };
}
