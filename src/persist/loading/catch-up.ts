import { sameItems } from '../../path/container';
import { nameOf } from '../edits/edit';
import { FORMER_WRITERS, MEMORY } from '../format/page';
import type { Session } from '../session';
import type { Task } from '../tasks';
import { takeAsCleared } from './cleared';
import type { Contents, Logged } from './contents';
import { readAll, readNew } from './read';
import { receive, receiveFirst } from './receive';
import type { Arrival } from './replica';
import { upgrade } from './upgrade';

const dataOf = ({ pages, log }: Contents): { time: number }[] => [
  ...pages.values(),
  ...log.values(),
];

function wasCleared(before: Contents, after: Contents): boolean {
  const isAnother = after.catalog
    ? before.catalog && before.catalog.id !== after.catalog.id
    : !after.header || after.header.clear;
  if (!isAnother) return false;
  // Two writers that find a storage empty at the same moment also make two catalogs.
  const [old, kept] = [dataOf(before), new Set(dataOf(after))];
  return old.length > 0 && !old.some((item) => kept.has(item));
}

/** Whether `after` has a save that `before` lacks. Items of format 1 are parsed anew as they go. */
function hasNewSave(before: Contents, after: Contents): boolean {
  const known = new Set(dataOf(before));
  return dataOf(after).some((item) => item.time > 0 && !known.has(item));
}

/** Whether the pages would still name the writer of a folded record if they had its edits. */
function canTellIfLost({ names, since }: Logged, { pages }: Contents): boolean {
  const tells = (name: string): boolean => {
    const holders = [...pages.values()].filter(({ entries }) => entries.has(name));
    return (
      holders.length > 0 &&
      holders.every(({ through }) => Object.keys(through).length < FORMER_WRITERS)
    );
  };
  return Date.now() - since < MEMORY && [...names].every(tells);
}

/** Carries over this writer's records that have no item, though their edits count. */
function keepUnstored(before: Contents, after: Contents): void {
  for (const [id, record] of before.log) {
    if (record.state === 'stored' || after.log.has(id)) continue;
    if (record.state === 'folded' && !canTellIfLost(record, after)) continue;
    after.log.set(id, record);
    after.counts[record.writer] = Math.max(after.counts[record.writer] ?? 0, record.number);
  }
}

/** Reads everything, and gives how the replica changed for it. */
function* reload(session: Session): Task<Arrival | undefined> {
  const { replica } = session;
  const before = replica.contents;
  const start = Date.now();
  const after = yield* readAll(session);
  session.rereadTimes = session.rereadTimes.filter((time) => time > start);
  const isCleared = wasCleared(before, after);
  if (!isCleared) keepUnstored(before, after);
  const hasSameData =
    sameItems(dataOf(before), dataOf(after)) &&
    (before.header?.version ?? before.headerText) === (after.header?.version ?? after.headerText);
  if (!isCleared) session.emptied.isWrittenSince = false;
  if (hasSameData && session.isLoaded) return void replica.replace(after);

  if (session.isLoaded && hasNewSave(before, after)) session.turn.hasMetOthers = true;
  const arrival = replica.replace(after, session.upgrade?.names);
  if (isCleared && !session.clearing) takeAsCleared(session, arrival);
  session.upgrade = yield* upgrade(session, arrival);
  return { ...arrival, edits: arrival.edits.filter((edit) => !arrival.rebuilt.has(nameOf(edit))) };
}

/**
 * Brings what other writers have saved into the replica, the outbox and the store. Unless it is
 * `thorough`, it trusts the catalog to say whether any page has changed.
 */
export function* catchUp(session: Session, thorough = false): Task {
  const isRereadDue = session.rereadTimes.some((time) => time <= Date.now());
  const records = thorough || isRereadDue ? undefined : yield* readNew(session);
  if (records?.length === 0) return;
  const areUsable =
    !session.upgrade && records?.every(({ version }) => version === session.version);
  const arrival = areUsable ? session.replica.add(records!) : yield* reload(session);
  if (!arrival || session.clearing) return;
  if (!session.isLoaded) return receiveFirst(session);
  if (records) session.turn.hasMetOthers = true;
  yield* receive(session, arrival);
}
