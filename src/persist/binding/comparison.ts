// How `diff` compares values that were parsed apart, and so share no objects.

import type { DiffOptions } from '../../changes/diff';
import { hasId } from '../../changes/rows';
import { sameContents } from '../../deep-equal';
import { hasOwn, isContainer, isObject, isPlain } from '../../path/container';
import { child } from '../values';

/** `sameContents`, and several times as fast on the small plain values that most rows are. */
function isSame(a: unknown, b: unknown, levels = 4): boolean {
  if (!isObject(a) || !isObject(b) || a === b) return Object.is(a, b);
  if (!levels || !isContainer(a) || !isContainer(b)) return sameContents(a, b);
  const [keys, others] = [Object.keys(a), Object.keys(b)];
  return (
    Array.isArray(a) === Array.isArray(b) &&
    keys.length === others.length &&
    keys.every((key, at) => key === others[at] && isSame(a[key], b[key], levels - 1))
  );
}

/** An unsaved edit of a row with no id would be dropped if any change made it another row. */
function isEdited(before: unknown, after: unknown): boolean {
  if (Array.isArray(before) && Array.isArray(after)) return true;
  if (!isPlain(before) || !isPlain(after) || hasId(before) || hasId(after)) return false;
  const keys = Object.keys(before);
  const alike = keys.filter((key) => isSame(before[key], child(after, key)));
  return keys.length === 1 ? hasOwn(after, keys[0]!) : alike.length * 2 >= keys.length;
}

/** Another writer's edit or removal of a row must not hit the one that has taken its place. */
export const PARSED_APART: DiffOptions = {
  isSame: (a, b) => isSame(a, b),
  isEdited,
  keepsRowsApart: true,
};
