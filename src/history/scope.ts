import { ABSENT, childOrAbsent } from '../changes/absent';
import { refine } from '../changes/diff';
import { editsOf, type Edit, type ValueEdit } from '../changes/edit';
import { runsOf } from '../changes/runs';
import { checkArgument } from '../error';
import { startsWith } from '../path/keys';
import { parseOutermost } from '../path/outermost';
import type { Key } from '../path/types';
import type { ExactChange } from '../store/types';

/** Edits in a row, of which either all or none are recorded. */
export interface Part {
  readonly edits: Edit[];
  readonly isRecorded: boolean;
}

export interface Scope {
  /** Whether `change` lies at, above or below a recorded path. */
  overlaps(change: ExactChange): boolean;
  /** The edits of a commit that is to be recorded. */
  split(changes: readonly ExactChange[]): Part[];
  /** The edits of a commit that is not, as far as steps may have to follow them. */
  unrecorded(changes: readonly ExactChange[]): Edit[];
}

const refineInOrder = (edits: Edit[]): Edit[] => refine(edits, { keepsOrder: true });

/** What `edit` did at `path`, which lies below it, and whether an array lies between the two. */
function project(edit: ValueEdit, path: Key[]): [edits: Edit[], passesArray: boolean] {
  let passesArray = false;
  const [before, after] = [edit.before, edit.after].map((value) => {
    for (const key of path.slice(edit.path.length)) {
      if (Array.isArray(value)) passesArray = true;
      value = childOrAbsent(value, key);
    }
    return value;
  });
  if (Object.is(before, after)) return [[], passesArray];
  const op = before === ABSENT ? 'add' : after === ABSENT ? 'remove' : 'replace';
  // The store would create an object in place of an array.
  const createsParents = !passesArray;
  return [
    refineInOrder([{ op, path, before, after, inArray: false, createsParents }]),
    passesArray,
  ];
}

/** What a history records: `paths`, and all that lies below them. */
export function createScope(paths: unknown): Scope {
  checkArgument(Array.isArray(paths), 'an array of paths', paths);
  // No root lies below another, so nothing is recorded twice.
  const roots = parseOutermost(paths);
  const covers = (path: readonly Key[]): boolean => roots.some((root) => startsWith(path, root));

  const overlaps = ({ path }: ExactChange): boolean =>
    roots.some((root) => startsWith(path, root) || startsWith(root, path));
  // A step under a root that names an index follows its item out of the recorded paths.
  const namesIndex = roots.some((root) => root.some((key) => typeof key === 'number'));
  const matters = (change: ExactChange): boolean => namesIndex || overlaps(change);

  /** The parts of an edit that was made outside the roots, perhaps above some. */
  function partsOutside(edit: Edit): Part[] {
    if (covers(edit.path)) return [{ edits: [edit], isRecorded: true }];
    const below = roots.filter((root) => startsWith(root, edit.path));
    const unrecorded = { edits: [edit], isRecorded: false };
    if (edit.op === 'arrange' || !below.length) return [unrecorded];
    const projected = below.map((root) => project(edit, root));
    const recorded = { edits: projected.flatMap(([edits]) => edits), isRecorded: true };
    // Undoing its part does not bring back the items that older steps were about.
    const losesItems = edit.inArray || projected.some(([, passesArray]) => passesArray);
    return losesItems ? [unrecorded, recorded] : [recorded];
  }

  function split(changes: readonly ExactChange[]): Part[] {
    const runs = runsOf(changes.filter(matters), (a, b) => covers(a.path) === covers(b.path));
    const parts: Part[] = [];
    for (const run of runs) {
      const edits = editsOf(run);
      if (covers(run[0]!.path)) parts.push({ edits: refineInOrder(edits), isRecorded: true });
      else {
        for (const edit of namesIndex ? refineInOrder(edits) : edits) {
          parts.push(...partsOutside(edit));
        }
      }
    }
    return parts.filter(({ edits }) => edits.length);
  }

  const unrecorded = (changes: readonly ExactChange[]): Edit[] =>
    refine(editsOf(changes.filter(matters)));

  return { overlaps, split, unrecorded };
}
