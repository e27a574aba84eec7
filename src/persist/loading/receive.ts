/** Brings what the replica has taken into the store, as one commit. */
import { equal } from '../../changes/equal';
import { writeValidPart } from '../../changes/valid-part';
import { StoreError } from '../../error';
import { parentOf, startsWith } from '../../path/keys';
import { rearrange } from '../../store/add-ons/rearrange';
import { lay } from '../edits/defaults';
import { isShift, nameOf, namesOf, reachOf, valueAfter, writing, type Edit } from '../edits/edit';
import { createTree, NO_ENTRY, type Tree } from '../edits/tree';
import { ABSENT, find, type Keys } from '../edits/values';
import { withMarks } from '../saving/changes';
import { releaseUnstored, startingValues } from '../saving/seeds';
import { WHOLE } from '../scope';
import type { Session } from '../session';
import type { Task } from '../tasks';
import { createRefit } from './early';
import { hasNewOmission, noteOmissions } from './omissions';
import { rebase } from './rebase';
import type { Arrival } from './replica';
import { bringTo, editStore, fitsStore, readStore } from './store-edits';
import { rootsOfEntry, viewOf, viewTree, viewWithUnsaved } from './view';

/** Leaves `value` at one of the roots. */
type Write = (root: Keys, value: unknown) => void;

const codeOf = (error: unknown): unknown => (error as StoreError | undefined)?.code;

/** Makes the writes in `write` as one commit. `write` adds to `skipped` what it had to pass over. */
function commit(session: Session, type: string, write: (skipped: StoreError[]) => void): void {
  const { store, omissions, report } = session;
  const omitted = new Map(omissions);
  let skipped: StoreError[] = [];
  let isCommitted = false;
  function attempt(): void {
    skipped = [];
    write(skipped);
  }
  try {
    writeValidPart(store, attempt, {
      meta: { type, history: false },
      origin: session,
      onEnd(committed, { errors, leftOut }) {
        isCommitted = committed;
        if (!committed) return;
        noteOmissions(session, leftOut);
        skipped.forEach(report);
        // What was left out is tried again, and refused again, with each edit of its entry.
        if (!omitted.size || hasNewOmission(omitted, omissions)) errors.forEach(report);
      },
    });
  } catch (error) {
    if (!isCommitted) throw error;
    const message = 'A listener threw at what was loaded. See "errors".';
    report(new StoreError('LISTENERS_FAILED', message, { errors: [error] }));
  }
}

/** Whether the state, or the one that it is to become, is no plain object. */
const isWhole = ({ store, scope, replica }: Session): boolean =>
  scope.takesWhole && (store.kindOf([]) !== 'object' || replica.tree.peek([WHOLE]) !== ABSENT);

/** Gives the store these entries as they are in `desired`. */
function show(
  session: Session,
  desired: Tree,
  names: Iterable<string>,
  write: Write,
  skipped: StoreError[],
): void {
  const { store, scope, omissions } = session;
  const whole = desired.get(WHOLE).value;
  if (scope.takesWhole && whole !== ABSENT) {
    omissions.delete(WHOLE);
    write([WHOLE], whole);
    return;
  }
  if (isWhole(session) && store.kindOf([]) !== 'object') store.reset({});
  for (const name of names) {
    omissions.delete(name);
    const { value } = desired.get(name);
    for (const root of name === WHOLE ? [] : rootsOfEntry(session, name)) {
      try {
        write(root, find(value, root.slice(1)));
      } catch (error) {
        // A default such as `user: false` has no room for `user.token`.
        if (codeOf(error) !== 'NOT_A_CONTAINER' && codeOf(error) !== 'INVALID_INDEX') throw error;
        skipped.push(error as StoreError);
      }
    }
  }
}

/** Loads the store. The outbox has the writes made meanwhile, which are made again on top. */
export function receiveFirst(session: Session): void {
  const { scope, replica, outbox, unstored: start } = session;
  const early = namesOf(outbox.edits());
  const names = new Set([...replica.tree.names(), ...early, ...(scope.takesWhole ? [WHOLE] : [])]);
  const desired = viewTree(session, names, start);
  const mine = createTree();
  for (const name of early) {
    mine.set(name, { value: viewOf(session, name, NO_ENTRY), removed: ABSENT });
  }
  const refit = createRefit(mine, desired);
  outbox.rewrite((edit) => {
    const fitted = refit(edit, scope.rootOf(edit.path)!.length);
    return fitted === edit ? edit : withMarks(session, fitted);
  });
  outbox.prepend(startingValues(session));
  session.isLoaded = true;
  if (session.isStopped) return;

  function write(root: Keys, value: unknown): void {
    const present = readStore(session, root);
    // What is excluded may have been written meanwhile, and has to stay.
    if (scope.excludes && present !== find(start, root)) bringTo(session, root, value);
    else if (!Object.is(present, value)) editStore(session, writing(root, value));
  }
  commit(session, 'persist/load', (skipped) => show(session, desired, names, write, skipped));
}

/** Makes another writer's edit in the store, or gives `false` if it takes a comparison. */
function relay(session: Session, given: Edit): boolean {
  const { scope, initial, unstored } = session;
  const edit = scope.stripEdit(given);
  if (!edit) return true;
  const { op, path, value, removed } = edit;
  if (!scope.rootOf(reachOf(edit))) return op === 'open' || !scope.rootsAt(reachOf(edit)).length;
  if (op === 'seed') return equal(value, scope.strip(path, find(unstored, path)));
  if (!fitsStore(session, edit)) return false;
  if (isShift(edit)) editStore(session, edit);
  // Where no value is left, the default shows unless it was removed too.
  else bringTo(session, path, lay(scope.defaultAt(initial, path), valueAfter(edit), removed));
  return true;
}

/** A flush may come from within a batch, or from a listener of a store that allows it no writes. */
function mayCommitNow({ store }: Session): boolean {
  const phase = store.phase();
  if (phase !== 'notifying') return phase === 'idle';
  try {
    // A write that changes nothing is refused like any other.
    rearrange(store, [], [], []);
    return true;
  } catch {
    return false;
  }
}

/** The entries in which the store cannot simply be given the edits that have arrived. */
function entriesToCompare(
  session: Session,
  arrival: Arrival,
  names: Set<string>,
  met: Set<string>,
): string[] {
  const { omissions, replica, unstored } = session;
  const unclear = [...names].filter(
    (name) => arrival.rebuilt.has(name) || met.has(name) || omissions.has(name),
  );
  if (!isWhole(session)) return unclear;
  const isRootEdit = ({ path }: Edit): boolean => path.length === 1 || path[0] !== WHOLE;
  if (!unclear.length && !arrival.edits.some(isRootEdit)) return [];
  return [...unclear, WHOLE, ...names, ...replica.tree.names(), ...Object.keys(Object(unstored))];
}

/** Whether `root` is an array's item that had gone already. The one there now is the next. */
function isGoneItem(session: Session, { rebuilt, edits }: Arrival, root: Keys): boolean {
  if (session.store.kindOf(parentOf(root)) !== 'array') return false;
  const name = nameOf({ path: root });
  const before = rebuilt.get(name)?.before;
  if (before) return find(viewOf(session, name, before), root.slice(1)) === ABSENT;
  return !edits.some(({ op, path }) => op !== 'open' && startsWith(root, path));
}

export function* receive(session: Session, arrival: Arrival): Task {
  const names = new Set([...arrival.rebuilt.keys(), ...namesOf(arrival.edits)]);
  if (!names.size) return;
  if (!session.isStopped && !mayCommitNow(session)) yield Promise.resolve();
  if (session.clearing) return;
  const met = rebase(session, arrival);
  if (session.isStopped) return;

  function write(root: Keys, value: unknown): void {
    if (value !== ABSENT || !isGoneItem(session, arrival, root)) bringTo(session, root, value);
  }
  const toCompare = entriesToCompare(session, arrival, names, met);
  commit(session, 'persist/sync', (skipped) => {
    const compared = new Set(toCompare);
    for (const edit of arrival.edits) {
      if (!compared.has(nameOf(edit)) && !relay(session, edit)) compared.add(nameOf(edit));
    }
    if (compared.size) show(session, viewWithUnsaved(session, compared), compared, write, skipped);
  });
  releaseUnstored(session, arrival.edits);
}
