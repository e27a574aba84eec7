/**
 * Follows a storage that was found emptied. If another writer did it, that was a sign-out, perhaps,
 * and the store goes back to its defaults. If this tab did, or the data was just lost, the state stays.
 */
import { nameOf, namesOf } from '../edits/edit';
import { ABSENT, put } from '../edits/values';
import { edited } from '../edits/tree';
import type { Unsaved } from '../saving/outbox';
import { releaseUnstored } from '../saving/seeds';
import type { Session } from '../session';
import type { Task } from '../tasks';
import { receive } from './receive';
import type { Arrival } from './replica';
import { rootsOfEntry, viewOf } from './view';

export interface Emptied {
  /** Whether a write has been made since, while the replica did not know yet. */
  isWrittenSince: boolean;
  /** The entries that the store has kept, until an event says that another tab cleared them. */
  kept?: Arrival;
}

/** Call it for each write. A tab gets no event for its own `localStorage.clear()`. */
export function noteWrite({ ids, extras, replica, emptied }: Session): void {
  if (!extras.lacks || emptied.isWrittenSince) return;
  const { catalog, header } = replica.contents;
  if (catalog ?? header)
    emptied.isWrittenSince = extras.lacks(catalog ? ids.catalogs[0]! : ids.header);
}

/** Forgets the unsaved edits of the user's data, which must not undo a sign-out. */
function dropUnsaved({ outbox }: Session, { rebuilt }: Arrival): Unsaved[] {
  const dropped = outbox.commits.filter(({ edits }) =>
    edits.some((edit) => rebuilt.has(nameOf(edit))),
  );
  outbox.remove(dropped);
  return dropped;
}

function signOut(session: Session, arrival: Arrival): void {
  dropUnsaved(session, arrival);
  const roots = [...arrival.rebuilt.keys()].flatMap((name) => rootsOfEntry(session, name));
  releaseUnstored(
    session,
    roots.map((path) => ({ path })),
  );
}

/** Has the store keep what was stored, and what the `dropped` commits made of it. */
function keepState(session: Session, { rebuilt }: Arrival, dropped: Unsaved[]): void {
  const edits = dropped.flatMap((commit) => commit.edits);
  for (const name of new Set([...rebuilt.keys(), ...namesOf(edits)])) {
    const value = viewOf(
      session,
      name,
      rebuilt.get(name)?.before ?? session.replica.tree.get(name),
    );
    const kept = edited(name, { value, removed: ABSENT }, edits).value;
    session.unstored = put(session.unstored, [name], kept);
  }
  rebuilt.clear();
}

/** `arrival` has what was in the storage, and is left with what the store is to lose. */
export function takeAsCleared(session: Session, arrival: Arrival): void {
  const { extras, replica, emptied } = session;
  const showsAnotherWriter = replica.contents.headerText ?? replica.contents.catalog;
  const { isWrittenSince } = emptied;
  emptied.isWrittenSince = false;
  const mayBeOwn = extras.lacks && (extras.watch ?? isWrittenSince);
  if (showsAnotherWriter || (extras.list && !mayBeOwn)) return signOut(session, arrival);
  emptied.kept = { edits: [], rebuilt: new Map(arrival.rebuilt) };
  const forgetsUnsaved = mayBeOwn && !isWrittenSince;
  keepState(session, arrival, forgetsUnsaved ? dropUnsaved(session, arrival) : []);
}

/** An event has said that another tab may have emptied the storage. */
export function* followClear(session: Session): Task {
  const { kept } = session.emptied;
  session.emptied.kept = undefined;
  if (!kept) return;
  signOut(session, kept);
  yield* receive(session, kept);
}
