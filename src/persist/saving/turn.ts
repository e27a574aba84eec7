/**
 * In a storage that lags, a page can overwrite one that its writer has not seen yet. So only the
 * writer that has the turn writes pages. It keeps the turn until another claims it, by putting its
 * own name in the turn's item. The claim counts if it still stands once all have had time to see it.
 */
import { isWhole } from '../format/fields';
import { randomName } from '../format/names';
import type { Session } from '../session';
import type { Task } from '../tasks';
import { hasCompany, MAX_LAG } from './company';

/** The time for a claim to reach the holder, and for the holder's last page to come back, in ms. */
const HANDOVER = 2 * MAX_LAG;
/** How long another writer's claim is left to stand, so that it gets to use the turn, in ms. */
const RESPITE = HANDOVER + 1200;
/** As long as a name, so that a claim needs no more room than is taken already. */
const NO_ONE = '--------';

export interface Turn {
  claim?: { readonly text: string; readonly time: number; readonly wasFree: boolean };
  /** How long this writer was told to wait when it last asked, in ms. */
  wait: number;
  /** Whether it has ever seen another writer save or be at work. */
  hasMetOthers: boolean;
}

export const createTurn = (): Turn => ({ wait: 0, hasMetOthers: false });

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

/** A writer that finds the turn free, and knows of no other, need not keep a `flush` waiting. */
const waitOf = ({ claim, hasMetOthers }: Turn): number =>
  claim!.wasFree && !hasMetOthers ? 0 : remainderOf(HANDOVER, claim!.time);

function* claimTurn({ ids, items, turn }: Session): Task<number> {
  const [text] = yield* items.get([ids.turn]);
  if (turn.claim && turn.claim.text === text) return waitOf(turn);
  const [holder, since] = text === undefined ? [NO_ONE, 0] : parseClaim(text);
  const respite = holder === NO_ONE ? 0 : remainderOf(RESPITE, since);
  if (respite) {
    turn.hasMetOthers = true;
    return respite;
  }

  const wasFree = holder === NO_ONE && !remainderOf(HANDOVER, since);
  const time = Date.now();
  turn.claim = { text: formatClaim(randomName(), time), time, wasFree };
  try {
    yield* items.set(ids.turn, turn.claim.text);
  } catch (error) {
    // A lone writer whose storage is too full even for this must still be able to make room.
    if (waitOf(turn)) throw error;
  }
  return waitOf(turn);
}

/** Whether this writer may write pages now. If not, it claims the turn for later. */
export function* hasTurn(session: Session): Task<boolean> {
  const { extras, turn } = session;
  if (!extras.lags) return true;
  turn.hasMetOthers ||= hasCompany(session);
  turn.wait = 0;
  try {
    turn.wait = yield* claimTurn(session);
    return !turn.wait;
  } catch {
    return false;
  }
}

/** Lets the next writer have the turn without waiting. */
export function* freeTurn({ ids, items, turn, outbox }: Session): Task {
  const isAwaited = turn.wait && outbox.commits.length;
  if (!turn.claim || isAwaited) return;
  // Until a claim counts, the holder before it may still be writing, so the turn is not free sooner.
  const time = waitOf(turn) ? turn.claim.time : Date.now() - HANDOVER;
  const [text] = yield* items.get([ids.turn]);
  if (text === turn.claim.text) yield* items.set(ids.turn, formatClaim(NO_ONE, time));
}
