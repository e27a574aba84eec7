import { idOf } from '../../path/keys';
import { nameOf, type SavedEdit } from '../log/edits';

/** A commit that is not saved yet. */
export interface Unsaved {
  edits: readonly SavedEdit[];
}

export interface Outbox {
  /** Oldest first. */
  readonly commits: readonly Unsaved[];
  edits(): SavedEdit[];
  add(edits: readonly SavedEdit[]): void;
  prepend(commits: readonly SavedEdit[][]): void;
  remove(commits: readonly Unsaved[]): void;
  /** Replaces each edit, in order, or drops it. */
  rewrite(change: (edit: SavedEdit) => SavedEdit | undefined): void;
  /** Makes two of each of these commits that has both edits which `isApart` picks and others. */
  split(commits: readonly Unsaved[], isApart: (edit: SavedEdit) => boolean): void;
  /** Has the commits so far stay as they are, since a save is about to work with them. */
  seal(): void;
}

const onlySetOf = ({ edits: [edit, other] }: Unsaved): string | undefined =>
  edit?.op === 'replace' && !other ? idOf(edit.path) : undefined;

export function createOutbox(): Outbox {
  const commits: Unsaved[] = [];
  let last: Unsaved | undefined;

  function keep(isKept: (commit: Unsaved) => boolean): void {
    let length = 0;
    for (const commit of commits) if (isKept(commit)) commits[length++] = commit;
    commits.length = length;
    last = undefined;
  }

  return {
    commits,
    edits: () => commits.flatMap(({ edits }) => edits),

    add(edits) {
      const commit = { edits };
      // Typing sets one path again and again, and only the last value need be kept.
      const isRepeat = last && nameOf(last.edits[0]!) === nameOf(edits[0]!) && onlySetOf(last);
      if (isRepeat && isRepeat === onlySetOf(commit)) last!.edits = edits;
      else commits.push((last = commit));
    },

    prepend(earlier) {
      const later = commits.splice(0);
      for (const edits of earlier) commits.push({ edits });
      for (const commit of later) commits.push(commit);
    },

    remove(gone) {
      const removed = new Set(gone);
      keep((commit) => !removed.has(commit));
    },

    rewrite(change) {
      for (const commit of commits)
        commit.edits = commit.edits.flatMap((edit) => change(edit) ?? []);
      keep(({ edits }) => edits.length > 0);
    },

    split(chosen, isApart) {
      const isChosen = new Set(chosen);
      for (const commit of commits.splice(0)) {
        const apart = isChosen.has(commit) ? commit.edits.filter(isApart) : [];
        if (apart.length && apart.length < commit.edits.length) {
          commit.edits = commit.edits.filter((edit) => !isApart(edit));
          commits.push({ edits: apart });
        }
        commits.push(commit);
      }
      last = undefined;
    },

    seal() {
      last = undefined;
    },
  };
}
