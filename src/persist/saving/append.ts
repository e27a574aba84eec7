/** The ways to store some commits, each of them all or nothing. */
import { refusal } from '../../error';
import { toKey } from '../../path/parse';
import { diff } from '../edits/diff';
import { nameOf, namesOf, writing, type Edit } from '../edits/edit';
import { edited, type Entry } from '../edits/tree';
import { ABSENT } from '../edits/values';
import { formatRecord, type SaveRecord } from '../format/record';
import { countsWithout, toLogged } from '../loading/contents';
import { WHOLE } from '../scope';
import type { Session } from '../session';
import type { Task } from '../tasks';
import { withMarks } from './changes';
import type { Unsaved } from './outbox';
import { writeTogether } from './pages';
import { releaseUnstored, withSeeds } from './seeds';
import { updateCatalog } from './writer';

/** A longer record could leave Web Storage no room ever to fold it, so it waits to go into a page. */
const HUGE_RECORD = 1_000_000;

/** Commits that are ready to be stored. */
export interface Parcel {
  readonly commits: readonly Unsaved[];
  readonly record: SaveRecord;
  readonly text: string;
}

function resultsOf({ replica }: Session, edits: readonly Edit[]): Map<string, Entry> {
  return new Map(
    [...namesOf(edits)].map((name) => [name, edited(name, replica.tree.get(name), edits)]),
  );
}

/**
 * Edits with the same result, and without the values that came and went on the way. Those of them
 * that `isKept` picks come first, as they are.
 */
function netOf(session: Session, edits: readonly Edit[], isKept: (edit: Edit) => boolean): Edit[] {
  return [...resultsOf(session, edits)].flatMap(([name, { value, removed }]) => {
    const path = [toKey(name)];
    const kept = edits.filter((edit) => nameOf(edit) === name && isKept(edit));
    const before = edited(name, session.replica.tree.get(name), kept);
    if (before.value !== ABSENT && before.removed === removed) {
      return [...kept, ...diff(path, before.value, value).map((edit) => withMarks(session, edit))];
    }
    return [removed === ABSENT ? writing(path, value) : { ...writing(path, value), removed }];
  });
}

/** Setting these values instead would replace what other writers have put in them. */
const isShared = ({ op }: Edit): boolean => op === 'seed' || op === 'open';

function packEdits(session: Session, commits: readonly Unsaved[], edits: Edit[]): Parcel {
  const { writer, replica, version, serializer, scope } = session;
  const whole = scope.takesWhole
    ? undefined
    : edits.find(({ op, path }) => path[0] === WHOLE && op !== 'unset');
  if (whole)
    throw refusal('NOT_SERIALIZABLE', 'an object as the state', whole.value, 'Pass paths: [""]');
  const seen = countsWithout(replica.contents.counts, writer.name);
  const record = {
    writer: writer.name,
    number: writer.count + 1,
    version,
    time: replica.nextTime(),
    seen,
    edits,
  };
  return { commits, record, text: formatRecord(record, serializer, scope.unwrap) };
}

export const packNet = (session: Session, { commits, record }: Parcel): Parcel =>
  packEdits(session, commits, netOf(session, record.edits, isShared));

/** Throws `NOT_SERIALIZABLE` if what the commits leave cannot be stored. */
export function pack(session: Session, commits: readonly Unsaved[]): Parcel {
  const edits = withSeeds(
    session,
    commits.flatMap((commit) => commit.edits),
  );
  for (const reduce of [() => edits, () => netOf(session, edits, isShared)]) {
    try {
      return packEdits(session, commits, reduce());
    } catch {
      // What cannot be stored may have gone again, even if it was in a default.
    }
  }
  return packEdits(
    session,
    commits,
    netOf(session, edits, () => false),
  );
}

function markSaved(session: Session, { commits, record }: Parcel): void {
  session.outbox.remove(commits);
  session.writer.hasSaved = true;
  releaseUnstored(session, record.edits);
  // A shortened record need not name a root that was given its default back.
  for (const { edits } of commits) releaseUnstored(session, edits);
}

export const isHuge = ({ text }: Parcel): boolean => text.length > HUGE_RECORD;

/** Stores a parcel as one new record. */
export function* append(session: Session, parcel: Parcel): Task {
  const { ids, items, writer, replica } = session;
  const { commits, record, text } = parcel;
  if (isHuge(parcel) && session.turn.wait) throw Error('another tab is writing pages');
  writer.count = record.number;
  writer.sending = [ids.record(record.writer, record.number), text];
  for (const commit of commits) commit.isSending = true;
  try {
    yield* items.set(...writer.sending);
  } catch (error) {
    if (writer.count === record.number) writer.count--;
    throw error;
  } finally {
    writer.sending = undefined;
    for (const commit of commits) commit.isSending = false;
  }
  replica.add([toLogged(record, text.length)]);
  markSaved(session, parcel);
}

/** Stores a parcel in the place of its largest page, which needs the least room. */
export function* writeInPlace(session: Session, parcel: Parcel): Task {
  const { extras, replica, writer } = session;
  // Should this writer be cut off after the page, the others still have to read it before they save.
  if (extras.lags && !session.isCramped) yield* updateCatalog(session, {});
  const { inPlace } = writer;
  const seen = { ...countsWithout(parcel.record.seen, inPlace.name), [writer.name]: writer.count };
  const record = { ...parcel.record, writer: inPlace.name, number: ++inPlace.count, seen };
  const entries = resultsOf(session, record.edits);
  for (const commit of parcel.commits) commit.isSending = true;
  try {
    yield* writeTogether(session, [...entries.keys()], { entries, record });
  } finally {
    for (const commit of parcel.commits) commit.isSending = false;
  }
  replica.add([toLogged(record, parcel.text.length, 'folded')]);
  markSaved(session, parcel);
}

/**
 * Starts to store a parcel with no reading first, as a page that is being left has to. A record
 * says what its writer had seen, so it is merged rightly even so.
 */
export function appendAtOnce(session: Session, parcel: Parcel): void {
  const { ids, extras, writer, replica } = session;
  const record = toLogged(parcel.record, parcel.text.length, 'sending');
  const sending = extras.setAtOnce!(ids.record(record.writer, record.number), parcel.text);
  writer.count = record.number;
  replica.add([record]);
  markSaved(session, parcel);
  // Should it fail and the page live on, the record stays in the replica until it is folded.
  sending.then(
    () => (record.state = 'stored'),
    () => {},
  );
}
