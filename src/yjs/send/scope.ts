/** Which part of a commit is shared, and whether it can be. */
import { ABSENT } from '../../changes/absent';
import { refusal } from '../../error';
import { isPlain } from '../../path/container';
import { startsWith } from '../../path/keys';
import type { Key } from '../../path/types';
import type { ExactChange, ValueChange } from '../../store/types';
import type { Binding } from '../binding';
import { checkLastKey, checkValue, fieldAt, fieldOf } from '../layout/values';

type Paths = readonly (readonly Key[])[];

/** A change, and the shared path that it is at or below. */
export interface SharedChange {
  top: readonly Key[];
  change: ExactChange;
}

export const valueBefore = (change: ValueChange): unknown =>
  change.op === 'add' ? ABSENT : change.before;

export const valueAfter = (change: ValueChange): unknown =>
  change.op === 'remove' ? ABSENT : change.after;

/** What a change above the shared path `top` did to it. */
function project(change: ValueChange, top: readonly Key[]): ValueChange | undefined {
  const rest = top.slice(change.path.length);
  const before = fieldAt(valueBefore(change), rest);
  const after = fieldAt(valueAfter(change), rest);
  if (Object.is(before, after)) return;
  const op = before === ABSENT ? 'add' : after === ABSENT ? 'remove' : 'replace';
  return { ...change, op, path: top, before, after, inArray: false };
}

/** The shared parts of the changes that did not come from the document. */
export function sharedChanges(binding: Binding, changes: readonly ExactChange[]): SharedChange[] {
  const shared: SharedChange[] = [];
  for (const change of changes) {
    if (change.origin === binding) continue;
    for (const top of binding.settings.paths) {
      if (startsWith(change.path, top)) shared.push({ top, change });
      else if (change.op !== 'move' && startsWith(top, change.path)) {
        const part = project(change, top);
        if (part) shared.push({ top, change: part });
      }
    }
  }
  return shared;
}

/** Refuses `value` at `path`, unless all that it puts at the shared `paths` can be shared. */
export function checkWrite(
  paths: Paths,
  path: readonly Key[],
  value: unknown,
  old?: unknown,
): void {
  for (const top of paths) {
    if (!path.length && !top.length && !isPlain(value)) {
      const remedy = 'Keep what is shared under a key';
      throw refusal('NOT_SERIALIZABLE', 'a plain object as a shared state', value, remedy, path);
    }
    if (value === ABSENT) continue;
    if (startsWith(path, top)) {
      checkLastKey(path);
      checkValue(value, path, old);
    } else if (startsWith(top, path)) {
      if (Array.isArray(value)) {
        const remedy = 'Share the whole array, since its indexes shift';
        throw refusal('NOT_SERIALIZABLE', 'no array above a shared path', value, remedy, path);
      }
      const key = top[path.length]!;
      checkWrite([top], [...path, key], fieldOf(value, key), fieldOf(old, key));
    }
  }
}

export function checkCommit(binding: Binding, changes: readonly ExactChange[]): void {
  for (const change of changes) {
    if (change.op === 'move' || change.origin === binding) continue;
    checkWrite(binding.settings.paths, change.path, valueAfter(change), change.before);
  }
}
