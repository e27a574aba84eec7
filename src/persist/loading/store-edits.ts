/** Makes edits in the store. Paths are as in the replica. */
import { isUnsafeKey } from '../../path/guard';
import { rearrange } from '../../store/add-ons/rearrange';
import { diff } from '../edits/diff';
import { containerOf, isShift, nameOf, writing, type Edit } from '../edits/edit';
import { edited } from '../edits/tree';
import { ABSENT, child, put, type Keys } from '../edits/values';
import { WHOLE } from '../scope';
import type { Session } from '../session';

/** More edits than this cost more than replacing the value. */
const MANY = 1000;

export function readStore({ store, scope }: Session, path: Keys): unknown {
  const keys = scope.unwrap(path);
  return store.has(keys) ? store.get(keys) : ABSENT;
}

/** Whether the store has the container that an edit is made in. */
export function fitsStore({ store, scope }: Session, edit: Edit): boolean {
  const kind = store.kindOf(scope.unwrap(containerOf(edit)));
  return kind === 'array' || (kind === 'object' && !isShift(edit));
}

export function editStore({ store, scope }: Session, edit: Edit): void {
  const { op, value, from = [], to = [] } = edit;
  const path = scope.unwrap(edit.path);
  if (path.some(isUnsafeKey)) {
    // The store takes such a key as data, but not in a path.
    const state = scope.wrap(store.get());
    const name = nameOf(edit);
    const after = edited(name, { value: child(state, name), removed: ABSENT }, [edit]).value;
    const whole = isShift(edit)
      ? put(state, [name], after)
      : put(state, edit.path, op === 'unset' ? ABSENT : value);
    store.reset(name === WHOLE ? child(whole, WHOLE) : whole);
  } else if (op === 'move') {
    const placed = from.map((index, at) => ({ from: index, to: to[at]! }));
    rearrange(
      store,
      path,
      [...from].sort((a, b) => a - b),
      placed,
    );
  } else if (op === 'insert') store.insert(path, value);
  else if (op === 'remove' || op === 'unset') store.unset(path);
  else store.set(path, value);
}

/** Leaves `value` at `path` by the smallest edits, so that what is equal or excluded stays. */
export function bringTo(session: Session, path: Keys, value: unknown): void {
  const { scope } = session;
  const [before, after] = [readStore(session, path), value].map((each) => scope.strip(path, each));
  const edits = diff(path, before, after, !scope.excludes);
  if (!edits.length) return;
  const takesWhole = before === ABSENT || (edits.length > MANY && !scope.excludes);
  for (const edit of takesWhole ? [writing(path, value)] : edits) editStore(session, edit);
}
