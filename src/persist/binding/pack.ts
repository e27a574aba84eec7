// Turns unsaved commits into the edits of one record.

import { diff } from '../../changes/diff';
import { joinRuns, writing } from '../../changes/edit';
import { sameContents } from '../../deep-equal';
import { refusal } from '../../error';
import { toKey } from '../../path/parse';
import { groupBy, isFill, nameOf, valueAfter, WHOLE, type SavedEdit } from '../log/edits';
import type { Encoded } from '../log/log';
import { edited, type Entry } from '../log/tree';
import { ABSENT } from '../values';
import { withRemovals, type Baseline } from './baseline';
import { PARSED_APART } from './comparison';
import { withoutDefaults, withSeeds } from './seeds';

/** With `isNet`, values that came and went are left out. Throws `NOT_SERIALIZABLE`. */
export type Pack = (edits: readonly SavedEdit[], isNet?: boolean) => Encoded;

/**
 * Edits with the same result, and without the values that came and went on the way. Those of them
 * that `isKept` picks come first, as they are.
 */
function netOf(
  baseline: Baseline,
  edits: readonly SavedEdit[],
  isKept: (edit: SavedEdit) => boolean,
): SavedEdit[] {
  return [...groupBy(edits, nameOf)].flatMap(([name, own]) => {
    const path = [toKey(name)];
    const kept = own.filter(isKept);
    const [before, { value, removed }] = [kept, own].map((list) =>
      edited(name, baseline.stored.get(name), list),
    ) as [Entry, Entry];
    if (before.value !== ABSENT && sameContents(before.removed, removed)) {
      const rest = diff(path, before.value, value, PARSED_APART);
      return [...kept, ...rest.map((edit) => withRemovals(baseline, edit))];
    }
    return [removed === ABSENT ? writing(path, value) : { ...writing(path, value), removed }];
  });
}

export function createPack(
  baseline: Baseline,
  saveInitial: boolean,
  encode: (edits: readonly SavedEdit[]) => Encoded,
): Pack {
  function encodeObject(edits: readonly SavedEdit[]): Encoded {
    const whole =
      !baseline.selection.takesWhole &&
      edits.find((edit) => edit.path[0] === WHOLE && edit.op !== 'remove');
    if (!whole) return encode(edits);
    throw refusal(
      'NOT_SERIALIZABLE',
      'an object as the state',
      valueAfter(whole),
      'Pass paths: [""]',
    );
  }

  return (given, isNet) => {
    const joined = given.length > 1 ? joinRuns(given) : given;
    const edits = withSeeds(baseline, saveInitial ? joined : withoutDefaults(baseline, joined));
    // Setting what a fill makes would replace what other writers have put in it.
    const net = (): SavedEdit[] => netOf(baseline, edits, isFill);
    for (const reduce of isNet ? [net] : [() => edits, net]) {
      try {
        return encodeObject(reduce());
      } catch {
        // What cannot be stored may have gone again, even if it was in a default.
      }
    }
    return encodeObject(netOf(baseline, edits, () => false));
  };
}
