/** Turns the store's commits into edits. This is all that a write pays for persistence. */
import { hasOwn, isPlain } from '../../path/container';
import { isUnsafeKey } from '../../path/guard';
import { toKey } from '../../path/parse';
import type { ExactChange, ExactCommit } from '../../store/types';
import { removedFrom } from '../edits/defaults';
import { isShift, reachOf, valueAfter, writing, type Edit } from '../edits/edit';
import { ABSENT, child, find, mayEnter, type Keys } from '../edits/values';
import { aroundOmissions } from '../loading/omissions';
import { readStore } from '../loading/store-edits';
import { WHOLE } from '../scope';
import type { Session } from '../session';

/** The edit, with the defaults that it removes. */
export function withMarks({ scope, defaults }: Session, edit: Edit): Edit {
  if (isShift(edit)) return edit;
  const removed = removedFrom(scope.defaultAt(defaults, edit.path), valueAfter(edit));
  return removed === ABSENT ? edit : { ...edit, removed };
}

/** What a change above the roots, which are at or below `path`, comes to for each of them. */
function editsOfRoots(session: Session, path: Keys, before: unknown, after: unknown): Edit[] {
  const { scope, initial, omissions, isLoaded } = session;
  // A reset goes for what a rule has kept out of the store too.
  const omitted = after === find(initial, path) ? Object.fromEntries(omissions) : {};
  return scope.rootsAt(path, after, before, omitted).flatMap((root) => {
    const [old, value] = [before, after].map((state) => find(state, root.slice(path.length)));
    // Before loading has ended, the storage may hold what the store does not.
    const mayBeStored = value === ABSENT && !isLoaded && path.length > 0;
    const isNeeded = !Object.is(old, value) || mayBeStored || hasOwn(omitted, root[0]!);
    return isNeeded ? [writing(root, value)] : [];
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
    let op: 'add' | 'remove' | 'replace' = 'replace';
    if (!hasOwn(before, key)) op = 'add';
    else if (!hasOwn(after, key)) op = 'remove';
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

/** The edit of one place that a change is. */
function toEdit(change: ExactChange, path: Keys): Edit {
  if (change.op === 'move') return { op: 'move', path, from: change.from, to: change.to };
  const { op, after, inArray } = change;
  if (op === 'remove') return { op: inArray ? 'remove' : 'unset', path };
  return { op: inArray && op === 'add' ? 'insert' : 'set', path, value: after };
}

function editsOf(session: Session, change: ExactChange, prefix: Keys): Edit[] {
  const { scope } = session;
  const path = prefix.length ? [...prefix, ...change.path] : change.path;
  const edit = toEdit(change, path);
  if (change.op !== 'move' && !isShift(edit)) {
    const { op, target } = change;
    const before = op === 'add' ? ABSENT : change.before;
    const after = op === 'remove' ? ABSENT : change.after;
    if (!change.path.length && !target.length) {
      return editsOfRoots(session, [], scope.wrap(before), scope.wrap(after));
    }
    if (target.length > change.path.length) {
      return editsThroughParents(session, [...prefix, ...target], path.length, after);
    }
    if (!scope.rootOf(path)) return editsOfRoots(session, path, before, after);
  }
  if (scope.rootOf(reachOf(edit))) return [edit];
  // A root that is one item of an array gets another item, of which the change says nothing.
  return scope.rootsAt(reachOf(edit)).map((root) => writing(root, readStore(session, root)));
}

/** What the store held where `edit`, which comes of `change`, writes. */
function replacedBy({ scope }: Session, edit: Edit, change: ExactChange): unknown {
  if (change.op !== 'replace') return ABSENT;
  return find(change.before, scope.unwrap(edit.path).slice(change.path.length));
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
  const parents = target.map((_, length) => target.slice(0, length)).slice(depth);
  const opened = parents.filter(session.scope.rootOf).map((path): Edit => ({ op: 'open', path }));
  return [...opened, writing(target, value)];
}

/** Gives the observer that puts each commit in the outbox, and tells whether it had anything to save. */
export function createNoter(session: Session): (commit: ExactCommit) => boolean {
  const { scope, outbox, omissions, store } = session;
  const prefixOf = (isObject: boolean): Keys => (isObject || !scope.rootOf([WHOLE]) ? [] : [WHOLE]);
  let prefix = prefixOf(store.kindOf([]) === 'object');

  return ({ changes }) => {
    const edits: Edit[] = [];
    // Before loading has ended, an updater has copied only the defaults, and must not store them.
    for (const change of session.isLoaded ? changes : changes.flatMap((each) => byKey(each))) {
      const made = change.origin === session ? [] : editsOf(session, change, prefix);
      if (change.op !== 'move' && !change.path.length) prefix = prefixOf(isPlain(change.after));
      const fitted = omissions.size
        ? made.flatMap((edit) => aroundOmissions(session, edit, replacedBy(session, edit, change)))
        : made;
      for (const edit of fitted) {
        const kept = scope.stripEdit(withMarks(session, edit));
        if (kept) edits.push(kept);
      }
    }
    if (edits.length) outbox.add(edits);
    return edits.length > 0;
  };
}
