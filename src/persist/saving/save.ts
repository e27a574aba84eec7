/** Saves the outbox: as one record if it can, and otherwise as much of it as fits. */
import { describe, StoreError } from '../../error';
import { idOf } from '../../path/keys';
import type { Key } from '../../path/types';
import { namesOf } from '../edits/edit';
import { fault } from '../fault';
import { NotTextError } from '../format/items';
import { catchUp } from '../loading/catch-up';
import type { Session } from '../session';
import type { Task } from '../tasks';
import { append, appendAtOnce, isHuge, pack, packNet, writeInPlace } from './append';
import { hasCompany, hasJoined } from './company';
import type { Unsaved } from './outbox';
import { writeTogether } from './pages';
import { tidy } from './tidy';
import { isPressing } from './tidy-policy';
import { hasTurn } from './turn';
import { join, writeHeader } from './writer';

/** A longer record goes straight into its page where it can: folding it would need room for both. */
const LONG_RECORD = 100_000;
const JOIN_TRIES = 3;

export const saveFailed = (key: string, cause: unknown, path?: readonly Key[]): StoreError =>
  fault('SAVE_FAILED', `save ${describe(key)}`, cause, 'Make room, then write or flush()', path);

/** Whether nothing may be saved after this error, until `clear` or a restart. */
export const isFatal = (error: unknown): boolean =>
  error instanceof NotTextError ||
  (error instanceof StoreError &&
    ['NEWER_VERSION', 'MIGRATION_FAILED', 'STORAGE_UNAVAILABLE'].includes(error.code));

const isRefusal = (error: unknown): error is StoreError =>
  error instanceof StoreError && error.code === 'NOT_SERIALIZABLE';

/** What a task threw, as a list that is empty if it succeeded. */
function* faultsOf(task: Task): Task<unknown[]> {
  try {
    yield* task;
    return [];
  } catch (error) {
    if (isFatal(error)) throw error;
    return [error];
  }
}

const rootsOf = ({ scope }: Session, { edits }: Unsaved): string[] =>
  edits.map(({ path }) => idOf(scope.rootOf(path)!));

/** Sorts commits into groups, no two of which share an entry. */
function toGroups(session: Session, commits: readonly Unsaved[]): Unsaved[][] {
  const links = new Map<string, string>();
  function leaderOf(root: string): string {
    while (links.has(root)) root = links.get(root)!;
    return root;
  }
  for (const commit of commits) {
    const [leader, ...others] = new Set(rootsOf(session, commit).map(leaderOf));
    for (const other of others) links.set(other, leader!);
  }
  const groups = new Map<string, Unsaved[]>();
  for (const commit of commits) {
    const leader = leaderOf(rootsOf(session, commit)[0]!);
    if (!groups.has(leader)) groups.set(leader, []);
    groups.get(leader)!.push(commit);
  }
  return [...groups.values()];
}

/** Whether no other writer can overwrite a page, or this one has no later chance. */
function* mayWriteInPlace(session: Session): Task<boolean> {
  if (session.isLeaving) return true;
  return session.extras.lags ? yield* hasTurn(session) : !hasCompany(session) || session.isStopped;
}

/** Stores commits together, by whichever way there is room for. */
function* squeezeIn(session: Session, commits: readonly Unsaved[]): Task {
  const parcel = pack(session, commits);
  let cause: unknown = Error('another writer is at work, and there is no room beside it');
  if (hasJoined(session)) {
    const faults = yield* faultsOf(append(session, parcel));
    if (!faults.length) return;
    [cause] = faults;
    const net = packNet(session, parcel);
    const shorter = net.text.length < parcel.text.length ? net : parcel;
    if (!(yield* faultsOf(append(session, shorter))).length) return;
  }
  if (!(yield* mayWriteInPlace(session))) throw cause;
  yield* writeInPlace(session, parcel);
}

/** Saves, of a group that failed, the commits that do not depend on the one that is to blame. */
function* saveInnocent(session: Session, group: readonly Unsaved[]): Task {
  const isWide = (commit: Unsaved): boolean => new Set(rootsOf(session, commit)).size > 1;
  if (!group.some(isWide) || !hasJoined(session)) return;
  const held = new Set<string>();
  for (const commit of group) {
    const roots = rootsOf(session, commit);
    const isFree = !roots.some((root) => held.has(root));
    if (isFree && !(yield* faultsOf(appendCommits(session, [commit]))).length) continue;
    for (const root of roots) held.add(root);
  }
}

function* appendCommits(session: Session, commits: readonly Unsaved[]): Task {
  yield* append(session, pack(session, commits));
}

/** Saves what it can of the outbox by `saveGroup`, and gives an error for each group held back. */
function* saveApart(session: Session, saveGroup: typeof squeezeIn): Task<StoreError[]> {
  const { key, scope } = session;
  const commits = unsavedOf(session);
  let groups = toGroups(session, commits);
  // One group may free the room that another needs.
  if (groups.length > 1 && !(yield* faultsOf(saveGroup(session, commits))).length) return [];
  for (;;) {
    const failures = new Map<Unsaved[], unknown>();
    let mayHaveRoom = false;
    for (const group of groups) {
      const faults = yield* faultsOf(saveGroup(session, group));
      if (faults.length) failures.set(group, faults[0]);
      else mayHaveRoom = [...failures.values()].some((cause) => !isRefusal(cause));
    }
    groups = [...failures.keys()];
    if (mayHaveRoom) continue;
    const errors = [...failures].map(([[commit], cause]) =>
      isRefusal(cause)
        ? cause
        : saveFailed(key, cause, scope.unwrap(scope.rootOf(commit!.edits[0]!.path)!)),
    );
    for (const group of groups) yield* saveInnocent(session, group);
    return errors;
  }
}

/** Saves a migration or an adoption. Nothing else can be saved before it. */
function* saveUpgrade(session: Session): Task {
  const { key, ids, replica, version } = session;
  const { names, from, host } = session.upgrade!;
  const { damaged, header } = replica.contents;
  const unread = [...damaged].filter((id) => from < version && !ids.parseRecord(id));
  const behind = {
    ...Object.fromEntries(unread.map((id) => [id.slice(key.length), from])),
    ...header?.behind,
  };
  yield* writeHeader(session, unread.length ? { behind } : {});
  if (names.size || host) yield* writeTogether(session, [...names], undefined, host);
  else yield* writeHeader(session, { version });
  session.upgrade = undefined;
  yield* faultsOf(writeHeader(session));
  yield* tidy(session, 'idle');
  // Without the turn, what the upgrade has replaced is left for a later tidying.
  session.writer.hasSaved = true;
}

function* saveTogether(session: Session, commits: readonly Unsaved[]): Task {
  const parcel = pack(session, commits);
  const isLong = parcel.text.length > LONG_RECORD && session.extras.logLimit;
  // Other writers take a record in more cheaply than a page.
  const prefersPage = isLong && (isHuge(parcel) || !hasCompany(session));
  if (prefersPage && (yield* hasTurn(session))) yield* writeInPlace(session, parcel);
  else yield* append(session, parcel);
}

function unsavedOf({ outbox, clearing }: Session): Unsaved[] {
  outbox.seal();
  return clearing ? [] : [...outbox.commits];
}

/** Makes what room it can after a save has failed with `cause`, and saves what fits. */
function* saveInLessRoom(session: Session, cause: unknown): Task<StoreError[]> {
  yield* tidy(session, 'full');
  yield* writeHeader(session);
  // The fault may be a passing one, and a record is safer than a page.
  for (let tries = 0; tries < JOIN_TRIES; tries++) {
    if (!(yield* faultsOf(join(session))).length) break;
  }
  yield* catchUp(session, true);
  if (session.upgrade) return [saveFailed(session.key, cause)];
  return yield* saveApart(session, squeezeIn);
}

/** The last resort of a writer that knows of no other: it keeps no traces and no folded records. */
function* saveCramped(session: Session, cause: unknown): Task<StoreError[]> {
  session.isCramped = true;
  try {
    return yield* saveInLessRoom(session, cause);
  } finally {
    session.isCramped = false;
  }
}

/** Saves all that it can, and gives an error for whatever is held back. */
export function* save(session: Session): Task<StoreError[]> {
  const { outbox, extras, turn } = session;
  if (!outbox.commits.length && !session.upgrade) return [];
  yield* catchUp(session);
  if (session.upgrade && !session.clearing) yield* saveUpgrade(session);
  if (!unsavedOf(session).length) return [];

  let faults = yield* faultsOf(join(session));
  if (session.upgrade) return yield* save(session);
  const commits = unsavedOf(session);
  if (!commits.length) return [];
  if (!faults.length) faults = yield* faultsOf(saveTogether(session, commits));
  if (!faults.length) {
    if (isPressing(session, namesOf(commits.flatMap(({ edits }) => edits))))
      yield* faultsOf(tidy(session, 'busy'));
    return [];
  }
  const [cause] = faults;
  if (isRefusal(cause)) {
    const held = yield* saveApart(session, saveTogether);
    if (held.every(isRefusal)) return held;
  }
  const errors = yield* saveInLessRoom(session, cause);
  const isLone = extras.lags && !turn.hasMetOthers && (!turn.wait || session.isLeaving);
  return isLone && !errors.every(isRefusal) ? yield* saveCramped(session, cause) : errors;
}

/** Starts to save, without a pause, in a storage that is asynchronous. */
export function saveAtOnce(session: Session): void {
  const { outbox, extras, writer } = session;
  if (!extras.setAtOnce || !session.isLoaded || session.upgrade || session.clearing) return;
  // An ordinary write need not outlast the page, and the records that follow build on this one.
  if (writer.sending) extras.setAtOnce(...writer.sending).then(undefined, () => {});
  writer.sending = undefined;
  for (const group of toGroups(
    session,
    outbox.commits.filter(({ isSending }) => !isSending),
  )) {
    try {
      appendAtOnce(session, pack(session, group));
    } catch {
      // It stays in the outbox, for the ordinary save that follows to report.
    }
  }
}
