/** Turns the store's commits into edits. This is all that a write pays for persistence. */
import { hasOwn, isPlain } from '../../path/container';
import { isUnsafeKey } from '../../path/guard';
import { parentOf } from '../../path/keys';
import { toKey } from '../../path/parse';
import type { ExactChange, ExactCommit } from '../../store/types';
import { removedFrom } from '../edits/defaults';
import { isShift, reachOf, writing, type Edit } from '../edits/edit';
import { ABSENT, child, find, mayEnter, type Keys } from '../edits/values';
import { aroundOmissions } from '../loading/omissions';
import { readStore } from '../loading/store-edits';
import { WHOLE } from '../scope';
import type { Session } from '../session';

/** The edit, with the defaults that it removes. */
export function withMarks({ scope, defaults }: Session, edit: Edit): Edit {
  if (isShift(edit)) return edit;
  const value = edit.op === 'unset' ? ABSENT : edit.op === 'open' ? {} : edit.value;
  const removed = removedFrom(scope.defaultAt(defaults, edit.path), value);
  return removed === ABSENT ? edit : { ...edit, removed };
}

/** What a change above the roots, which are at or below `path`, comes to for each of them. */
function editsOfRoots(session: Session, path: Keys, before: unknown, after: unknown): Edit[] {
  return session.scope.rootsAt(path, after, before).flatMap((root) => {
    const [old, value] = [before, after].map((state) => find(state, root.slice(path.length)));
    // Before loading has ended, the storage may hold what the store does not.
    const mayBeStored = value === ABSENT && !session.isLoaded && path.length > 0;
    return Object.is(old, value) && !mayBeStored ? [] : [writing(root, value)];
  });
}

/** What an updater's copy of an object differs in, key by key. Any other change stays as it is. */
function byKey(change: ExactChange, above: unknown[] = []): ExactChange[] {
  if (change.op !== 'replace' || !change.byUpdater) return [change];
  const { before, after } = change;
  if (!isPlain(before) || !isPlain(after) || !mayEnter(after, above)) return [change];
  const keys = Object.keys({ ...before, ...after }).filter(
    (key) => !Object.is(child(before, key), child(after, key)),
  );
  if (keys.some(isUnsafeKey)) return [change];
  return keys.flatMap((key) => {
    const op = !hasOwn(before, key) ? 'add' : hasOwn(after, key) ? 'replace' : 'remove';
    const path = [...change.path, toKey(key)];
    const inner = {
      ...change,
      op,
      path,
      before: before[key],
      after: after[key],
      inArray: false,
    } as const;
    return byKey(inner, [...above, after]);
  });
}

function editsOf(session: Session, change: ExactChange, prefix: Keys): Edit[] {
  const { scope } = session;
  const path = prefix.length ? [...prefix, ...change.path] : change.path;
  let edit: Edit;
  if (change.op === 'move') edit = { op: 'move', path, from: change.from, to: change.to };
  else {
    const { op, before, after, inArray, target } = change;
    if (!change.path.length && target.length === 0) {
      return editsOfRoots(session, [], scope.wrap(before), scope.wrap(after));
    }
    if (inArray && op === 'add') edit = { op: 'insert', path, value: after };
    else if (inArray && op === 'remove') edit = { op: 'remove', path };
    else if (target.length > change.path.length)
      return editsThroughParents(session, [...prefix, ...target], path.length, after);
    else edit = writing(path, op === 'remove' ? ABSENT : after);
    if (!isShift(edit) && !scope.rootOf(path)) {
      return editsOfRoots(
        session,
        path,
        op === 'add' ? ABSENT : before,
        op === 'remove' ? ABSENT : after,
      );
    }
  }
  if (scope.rootOf(reachOf(edit))) return [edit];
  // A root that is one item of an array gets another item, of which the change says nothing.
  return scope.rootsAt(reachOf(edit)).map((root) => writing(root, readStore(session, root)));
}

/** A write that created the parents of `target` from `depth` on. Other writers may need them too. */
function editsThroughParents(
  session: Session,
  target: Keys,
  depth: number,
  created: unknown,
): Edit[] {
  const value = find(created, target.slice(depth));
  if (!session.scope.rootOf(target)) return editsOfRoots(session, target, ABSENT, value);
  const edits = [writing(target, value)];
  for (
    let path = parentOf(target);
    path.length >= depth && session.scope.rootOf(path);
    path = parentOf(path)
  ) {
    edits.unshift({ op: 'open', path });
  }
  return edits;
}

/** Gives the observer that puts each commit in the outbox, and tells whether it had anything to save. */
export function createNoter(session: Session): (commit: ExactCommit) => boolean {
  const { scope, outbox, store } = session;
  const prefixOf = (isObject: boolean): Keys => (isObject || !scope.rootOf([WHOLE]) ? [] : [WHOLE]);
  let prefix = prefixOf(store.kindOf([]) === 'object');

  return ({ changes }) => {
    const edits: Edit[] = [];
    // Before loading has ended, an updater has copied only the defaults, and must not store them.
    for (const change of session.isLoaded ? changes : changes.flatMap((each) => byKey(each))) {
      const made = change.origin === session ? [] : editsOf(session, change, prefix);
      if (change.op !== 'move' && !change.path.length) prefix = prefixOf(isPlain(change.after));
      for (const edit of made.flatMap((each) => aroundOmissions(session, each))) {
        const kept = scope.stripEdit(withMarks(session, edit));
        if (kept) edits.push(kept);
      }
    }
    if (edits.length) outbox.add(edits);
    return edits.length > 0;
  };
}
