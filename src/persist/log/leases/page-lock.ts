// In a storage that lags, a page can overwrite one that its writer has not seen yet. So only the
// writer that holds this lock writes pages. It keeps the lock until another claims it, by putting
// its own name in the lock's item. The claim counts if it still stands once all have had time to see it.

import { isWhole } from '../../fields';
import type { Task } from '../../tasks';
import { MAX_LAG } from '../format/catalog';
import { randomName } from '../format/names';
import type { Items } from '../items';

/** The time for a claim to reach the holder, and for the holder's last page to come back, in ms. */
const HANDOVER = 2 * MAX_LAG;
/** How long another writer's claim is left to stand, so that it gets to use the lock, in ms. */
const RESPITE = HANDOVER + 1200;
/** As long as a name, so that a claim needs no more room than is taken already. */
const NO_ONE = '--------';

export interface PageLock {
  /** Claims the lock, and gives the time in ms until it is this writer's. */
  claim(): Task<number>;
  /** Lets the next writer have it without waiting. */
  release(): Task;
  /** Whether this writer has ever known of another. */
  hasMetOthers: boolean;
}

const formatClaim = (name: string, time: number): string => JSON.stringify([name, time]);

/** A claim that cannot be read is taken for an old one. */
function parseClaim(text: string): [name: unknown, time: number] {
  try {
    const [name, time] = JSON.parse(text) as unknown[];
    return [name, isWhole(time) ? time : 0];
  } catch {
    return [undefined, 0];
  }
}

/** What is left of `span` ms from `start`. Nothing is, if the clock has been put back. */
function remainderOf(span: number, start: number): number {
  const elapsed = Date.now() - start;
  return elapsed < 0 ? 0 : Math.max(0, span - elapsed);
}

export function createPageLock(items: Items, id: string): PageLock {
  let claim:
    { readonly text: string; readonly time: number; readonly wasFree: boolean } | undefined;

  /** A writer that finds the lock free, and knows of no other, need not keep a `flush` waiting. */
  const wait = (): number =>
    claim!.wasFree && !lock.hasMetOthers ? 0 : remainderOf(HANDOVER, claim!.time);

  const lock: PageLock = {
    hasMetOthers: false,

    *claim() {
      const [text] = yield* items.get([id]);
      if (claim && claim.text === text) return wait();
      const [holder, since] = text === undefined ? [NO_ONE, 0] : parseClaim(text);
      const respite = holder === NO_ONE ? 0 : remainderOf(RESPITE, since);
      if (respite) {
        lock.hasMetOthers = true;
        return respite;
      }

      const wasFree = holder === NO_ONE && !remainderOf(HANDOVER, since);
      const time = Date.now();
      claim = { text: formatClaim(randomName(), time), time, wasFree };
      try {
        yield* items.set(id, claim.text);
      } catch (error) {
        // A lone writer whose storage is too full even for this must still be able to make room.
        if (wait()) throw error;
      }
      return wait();
    },

    *release() {
      if (!claim) return;
      // Until a claim counts, the holder before it may still be writing, so the lock is not free sooner.
      const time = wait() ? claim.time : Date.now() - HANDOVER;
      const [text] = yield* items.get([id]);
      if (text === claim.text) yield* items.set(id, formatClaim(NO_ONE, time));
    },
  };
  return lock;
}
