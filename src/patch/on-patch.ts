import { NOWHERE, type Arrangement } from '../changes/arrangement';
import { refine } from '../changes/diff';
import { editsOf, type Edit, type ValueEdit } from '../changes/edit';
import { checkFunction } from '../mistakes';
import { hasAborted, NOTHING_TO_STOP, stopOnAbort, type Abortable } from '../signal';
import { storeForAddOn } from '../store/add-ons/methods';
import type { EitherStore } from '../store/types';
import { toPointer } from './pointer';
import type { Operation, Patch } from './types';

/** Edits that each make one operation. */
const flatten = (edits: Edit[]): ValueEdit[] =>
  edits.flatMap((edit) => (edit.op === 'arrange' ? spellOut(edit) : edit));

/** A patch has to lead to equal state, and need not say which item is which. */
const narrow = (edit: ValueEdit): ValueEdit[] =>
  flatten(refine([edit], { isBrief: true, isEdited: () => true }));

/** An arrangement as removals and additions from the first item to the last, then replacements. */
function spellOut({ path, taken, placed }: Arrangement): ValueEdit[] {
  const changes: ValueEdit[] = [];
  const replacements: ValueEdit[][] = [];
  const at = (index: number) => ({ path: [...path, index], inArray: true });
  for (let out = 0, into = 0; out < taken.length || into < placed.length;) {
    const [leaving, coming] = [taken[out], placed[into]];
    const from = leaving ? leaving.from - out + into : Infinity;
    const to = coming ? coming.to : Infinity;
    const before = from <= to ? taken[out++]!.value : undefined;
    const after = to <= from ? placed[into++]!.value : undefined;
    if (from < to) changes.push({ op: 'remove', ...at(from), before, after });
    else if (to < from) changes.push({ op: 'add', ...at(to), before, after });
    else if (!Object.is(before, after)) {
      const change = { op: 'replace', ...at(to), before, after } as const;
      // An item that moved is sent whole. A new one may be an edited copy of the old.
      const isNew = leaving!.to === NOWHERE && coming!.from === NOWHERE;
      replacements.push(isNew ? narrow(change) : [change]);
    }
  }
  return changes.concat(replacements.flat());
}

/** The operation that turns `before` into `after`, where `undefined` is no value. */
function toOperation(path: string, before: unknown, after: unknown): Operation {
  if (after === undefined) return { op: 'remove', path };
  return { op: before === undefined ? 'add' : 'replace', path, value: after };
}

/**
 * Calls `listener` after each commit with a JSON Patch of what changed, the patch that takes it
 * back, and the commit's `meta`. Returns a stop function. The values in a patch are parts of the
 * state, so do not mutate them.
 *
 * @example
 * onPatch(store, (patch) => socket.send(JSON.stringify(patch)));
 */
export function onPatch<S>(
  store: EitherStore<S>,
  listener: (patch: Patch, inverse: Patch, meta: unknown) => void,
  options?: Abortable,
): () => void;
export function onPatch(
  target: unknown,
  listener: (patch: Patch, inverse: Patch, meta: unknown) => void,
  options?: Abortable,
): () => void {
  const store = storeForAddOn(target);
  checkFunction(listener);
  if (hasAborted(options?.signal)) return NOTHING_TO_STOP;
  const stop = store.onCommit(
    ({ changes, meta }) => {
      const patch: Patch = [];
      const inverse: Patch = [];
      for (const edit of editsOf(changes)) {
        for (const change of edit.op === 'arrange' ? spellOut(edit) : narrow(edit)) {
          const { op, path, inArray } = change;
          let { before, after } = change;
          // As in JSON.stringify, `undefined` is a missing key in an object and `null` elsewhere.
          if (inArray || !path.length) {
            if (op !== 'add') before ??= null;
            if (op !== 'remove') after ??= null;
          }
          if (before === undefined && after === undefined) continue;
          const pointer = toPointer(path);
          patch.push(toOperation(pointer, before, after));
          inverse.push(toOperation(pointer, after, before));
        }
      }
      if (patch.length) listener(patch, inverse.reverse(), meta);
    },
    { exact: true },
  );
  return stopOnAbort(options?.signal, stop);
}
