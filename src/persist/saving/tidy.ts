/**
 * Folds the log into the pages, and deletes what no longer counts. Each step leaves the same state
 * stored, so it may fail or be cut off anywhere, and a fault is only a reason to try again later.
 */
import { toKey } from '../../path/parse';
import type { Edit } from '../edits/edit';
import { isEmpty } from '../edits/tree';
import { nextStamp, type Catalog, type Membership } from '../format/catalog';
import { keysOfOldName, oldIndexesOf } from '../format/format-1';
import { byTime } from '../format/record';
import { catchUp } from '../loading/catch-up';
import type { Logged } from '../loading/contents';
import type { Session } from '../session';
import type { Task } from '../tasks';
import { hasCompany, holdsLease, isAtWork } from './company';
import { GRACE, neededIn } from './grace';
import { handOver } from './heirs';
import { liveIn, writePage } from './pages';
import { dueEntries, hasHeavyTraces, isAway, type Occasion } from './tidy-policy';
import { hasTurn } from './turn';
import { join, updateCatalog, writeHeader } from './writer';

function* succeeds(task: Task): Task<boolean> {
  try {
    yield* task;
    return true;
  } catch {
    return false;
  }
}

/** The records that are in the pages of all their entries, and that no one needs beside. */
function spentRecords(session: Session, occasion: Occasion): Logged[] {
  const { replica, extras } = session;
  const goAtOnce = extras.lags
    ? session.isCramped
    : !hasCompany(session) && (occasion === 'full' || holdsLease(session));
  const needed = new Set(
    [...replica.logs.keys()].flatMap((name) => neededIn(replica, name, goAtOnce ? 0 : GRACE)),
  );
  return [...replica.contents.log.values()].filter((record) => !needed.has(record));
}

function* fold(session: Session, name: string, mayMove: boolean): Task {
  const { ids, replica, writer } = session;
  const [own, present] = [ids.page(name), replica.homes.get(name)];
  if ((mayMove || own === present) && (yield* succeeds(writePage(session, own, [name])))) return;
  writer.immovable.add(name);
  // Where a second copy does not fit, the page stays where it is.
  const needsFolding = replica.backlogs.has(name) || session.scope.excludes;
  if (present && present !== own && needsFolding)
    yield* succeeds(writePage(session, present, [name]));
}

function* removePage(session: Session, id: string): Task {
  const { ids, items, replica } = session;
  const page = replica.contents.pages.get(id)!;
  if (id !== ids.header) {
    const [text] = ids.isPage(id) ? yield* items.get([id]) : [page.text];
    handOver(session, id);
    if (text === page.text) yield* items.set(id);
  }
  replica.contents.pages.delete(id);
  if (id === ids.header) yield* writeHeader(session);
}

/** Deletes the pages that no longer count, and writes again those that count only in part. */
function* removeDeadPages(session: Session, removesEmpty: boolean): Task {
  const { ids, replica } = session;
  const { pages } = replica.contents;
  // Another writer may be moving an entry back to its own page, and no record would make up for it.
  const awaited = new Set(hasCompany(session) ? [...replica.homes.keys()].map(ids.page) : []);
  for (const [id, page] of [...pages]) {
    const live = liveIn(session, id);
    if (!live.length && awaited.has(id)) continue;
    if (!live.length) yield* removePage(session, id);
    else if (live.length < page.entries.size && page.time) yield* writePage(session, id, live);
  }
  // A page that says its entries are gone is needed for as long as anything else has them.
  const holders = new Map<string, number>();
  for (const { entries } of pages.values()) {
    for (const name of entries.keys()) holders.set(name, (holders.get(name) ?? 0) + 1);
  }
  for (const [id, { entries }] of removesEmpty && !replica.contents.old ? [...pages] : []) {
    const isSpent = (name: string): boolean =>
      isEmpty(entries.get(name)!) &&
      holders.get(name) === 1 &&
      !replica.logs.has(name) &&
      !neededIn(replica, name).length;
    if ([...entries.keys()].every(isSpent)) yield* removePage(session, id);
  }
}

/** Once every entry of format 1 has a page, deletes the rest of that format. */
function* removeFormat1(session: Session): Task {
  const { key, items, replica } = session;
  const { contents } = replica;
  for (const name of contents.old?.keys() ?? []) {
    const id = `${key}@${name}`;
    const isReplaced = replica.pageOf(`${keysOfOldName(name)[0]}`)?.time;
    const isBehind = `@${name}` in (contents.header?.behind ?? {});
    if (!contents.damaged.has(id) || !isReplaced || isBehind) continue;
    yield* items.set(id);
    contents.damaged.delete(id);
  }
  const isOld = (id: string): boolean => id.startsWith(key + '@');
  const isLeft =
    [...contents.pages.values()].some(({ time }) => !time) || [...contents.damaged].some(isOld);
  if (!contents.old || isLeft || contents.header?.only) return;
  for (const id of oldIndexesOf(key)) {
    handOver(session, id);
    yield* items.set(id);
  }
  contents.old = undefined;
  yield* writeHeader(session, { pending: undefined });
}

/**
 * Whether `id` is an unreadable record of a writer that has no readable one. Under a serializer,
 * that may mean a wrong password, and the record has to be in its place for the right one.
 */
function mayBeLocked({ ids, replica, serializer }: Session, id: string): boolean {
  const [writer] = (serializer && ids.parseRecord(id)) ?? [];
  return !!writer && ![...replica.contents.log.values()].some((each) => each.writer === writer);
}

/** Each writer's membership, going by the replica. */
function memberships(session: Session, leaves: boolean): Record<string, Membership> {
  const { ids, replica, writer } = session;
  const { counts, log, catalog, damaged } = replica.contents;
  const firsts = new Map<string, number>();
  for (const { writer, number, state } of log.values()) {
    if (state !== 'folded') firsts.set(writer, Math.min(firsts.get(writer) ?? number, number));
  }
  for (const id of [...damaged].filter((id) => mayBeLocked(session, id))) {
    const [name, number] = ids.parseRecord(id)!;
    firsts.set(name, Math.min(firsts.get(name) ?? number, number));
  }
  return Object.fromEntries(
    Object.entries(counts).map(([name, count]) => {
      const until = leaves && name === writer.name ? 0 : (catalog?.writers[name]?.[2] ?? 1);
      return [name, [firsts.get(name) ?? count + 1, count, until]];
    }),
  );
}

function* sweep(
  session: Session,
  occasion: Occasion,
  isAnnounced: boolean,
  listed: string[],
): Task {
  const { key, ids, items, replica, extras } = session;
  const { contents } = replica;
  const spent = spentRecords(session, occasion);
  const broken = [...contents.damaged].filter(
    (id) => ids.parseRecord(id) && !mayBeLocked(session, id),
  );
  const stamp = (): number => nextStamp(contents.catalog?.stamp);
  const isTold = yield* succeeds(
    updateCatalog(session, { stamp: stamp(), writers: memberships(session, false) }),
  );
  if (!isTold && occasion !== 'full') return;

  for (const record of spent.sort(byTime)) {
    const id = ids.record(record.writer, record.number);
    if (record.state !== 'folded') yield* items.set(id);
    // A writer that has only just begun may not show yet in a storage that lags.
    if (extras.lags && Date.now() - record.since < GRACE) record.state = 'folded';
    else contents.log.delete(id);
  }
  for (const id of broken) yield* items.set(id);
  replica.reindex();
  if (isTold && isAnnounced) {
    yield* succeeds(removeDeadPages(session, false));
    yield* succeeds(removeFormat1(session));
    yield* succeeds(removeDeadPages(session, true));
    replica.reindex();
  }

  const writers = memberships(session, occasion === 'stop');
  const isUsed = (end: string): boolean =>
    contents.pages.has(key + end) || contents.damaged.has(key + end);
  const named = new Set([...replica.tree.names(), ...replica.logs.keys()].map(ids.page));
  const unused = new Set(listed.filter((end) => !isUsed(end) && !named.has(key + end)));
  const hasGone = ([name, [first, last, until]]: [string, Membership]): boolean =>
    name in writers && first > last && last === writers[name]![1] && !isAtWork(until);
  const prune = (catalog: Catalog): Catalog => ({
    ...catalog,
    pages: catalog.pages.filter((end) => !unused.has(end)),
    writers: Object.fromEntries(Object.entries(catalog.writers).filter((each) => !hasGone(each))),
  });
  yield* updateCatalog(session, { stamp: stamp(), writers }, prune);
}

/** Tidies as much as the occasion calls for. It throws only what catching up does. */
export function* tidy(session: Session, occasion: Occasion): Task {
  const { key, ids, replica, scope } = session;
  const { contents, tree } = replica;
  yield* catchUp(session, occasion === 'full');
  // What another writer has cleared stays empty.
  if (session.upgrade || session.clearing || !(contents.pages.size || contents.log.size)) return;
  if (!(yield* succeeds(join(session))) && (occasion !== 'full' || contents.header?.format === 1))
    return;
  if (!(yield* hasTurn(session))) return;
  yield* catchUp(session, true);
  if (session.upgrade || session.clearing) return;

  const due = new Set(dueEntries(session, occasion));
  if (session.holdsExcluded || (scope.excludes && !session.writer.hasSaved))
    for (const name of withExcluded(session)) due.add(name);
  session.holdsExcluded = false;
  session.writer.hasSaved = true;
  // A page is listed before it is written, and every entry is, since this keeps their order.
  const homes = [...tree.names(), ...due].map(ids.page);
  const used = [...contents.pages].filter(([id, { time }]) => time && id !== ids.header);
  const pages = [...homes, ...used.map(([id]) => id)].map((id) => id.slice(key.length));
  const isAnnounced = yield* succeeds(updateCatalog(session, { pages }));
  const listed = [...(contents.catalog?.pages ?? [])];
  for (const name of due) {
    const isStillDue =
      replica.backlogs.has(name) ||
      isAway(session, name) ||
      hasHeavyTraces(session, name, occasion) ||
      scope.excludes;
    if (isStillDue) yield* fold(session, name, isAnnounced);
  }
  // Writing many pages may outlast the lease, without which their records would have to stay.
  if (!session.extras.lags && !holdsLease(session)) yield* succeeds(join(session));
  if (session.upgrade || session.clearing) return;
  yield* succeeds(sweep(session, occasion, isAnnounced, listed));
}

/** The entries of which something is stored that `exclude` names. */
export function withExcluded({ scope, replica }: Session): string[] {
  const inState = replica.tree.names().filter((name) => {
    const value = replica.tree.peek([name]);
    return !Object.is(scope.strip([toKey(name)], value), value);
  });
  const holdsExcluded = (edit: Edit): boolean =>
    'value' in edit && !Object.is(scope.stripEdit(edit)?.value, edit.value);
  // A record may hold what has been overwritten since, and goes only once all of it is folded.
  const records = [...replica.contents.log.values()].filter(({ edits }) =>
    edits.some(holdsExcluded),
  );
  return [...new Set([...inState, ...records.flatMap(({ names }) => [...names])])];
}
