// A move is an undo or a redo. Inside a batch or an observer its commit comes late, mixed with other
// writes, or never. Its changes are known by their `origin`, which is the move.

import { itemsOf } from '../changes/arrangement';
import type { Edit } from '../changes/edit';
import { runsOf } from '../changes/runs';
import { isContainer } from '../path/container';
import type { AnyStore, ExactChange, ExactCommit } from '../store/types';
import { pass } from './follow';
import type { Scope } from './scope';
import { conflict, type Step } from './step';

export interface Move {
  readonly step: Step;
  readonly from: Step[];
  readonly to: Step[];
}

export interface Moves {
  /** Notes that the move's writes have been made, and puts `inverse` on the other stack. */
  start(move: Move, inverse: Step): void;
  /** Forgets `move`. Unless it was committed, the stacks go back to how they were before it. */
  end(move: Move, committed: boolean): void;
  /** Puts the stacks back as they were before all the moves whose commit is still to come. */
  cancel(): void;
  /** Notes that `commit` is being observed, and gives those of its changes that no move made. */
  hear(commit: ExactCommit): readonly ExactChange[];
  /** Refuses a commit in which other writes, unknown to a move, had renumbered its items. */
  check(commit: ExactCommit): void;
  /** Ends the moves in a commit. Gives its other edits, as if they had come after every move. */
  settle(changes: readonly ExactChange[]): Edit[];
}

const mayRenumber = (change: ExactChange): boolean =>
  change.op === 'move' || change.inArray || isContainer(change.before);

const placeOf = (edit: Edit): string =>
  JSON.stringify([edit.path, edit.op === 'arrange' && itemsOf(edit).map((at) => [at.from, at.to])]);

export function createMoves(store: AnyStore, scope: Scope): Moves {
  /** The commits that may have renumbered items, and that wait for their turn to be observed. */
  const unheard = new Set<ExactCommit>();
  let pending = new Set<Move>();
  const isOwn = (change: ExactChange): boolean => pending.has(change.origin as Move);

  function start(move: Move, inverse: Step): void {
    pending.add(move);
    move.from.pop();
    move.to.push(inverse);
  }

  function takeBack(first: number): void {
    const moves = [...pending];
    for (const { step, from, to } of moves.splice(first).reverse()) {
      to.pop();
      from.push(step);
    }
    pending = new Set(moves);
  }

  function end(move: Move, committed: boolean): void {
    if (committed) pending.delete(move);
    else if (pending.has(move)) takeBack([...pending].indexOf(move));
  }

  /** `earlier`, as if they had come after `move`. Tells `onShift` if they concerned its paths. */
  function passMove({ step }: Move, earlier: Edit[], onShift?: (edit: Edit) => void): Edit[] {
    if (!earlier.length) return earlier;
    const edits = [...step.edits];
    const copies = edits.map((edit) => ({ ...edit }));
    const copy: Step = { edits: new Set(copies) };
    const passed = pass(copy, earlier);
    const shifted = edits.find((edit, at) => copy.lost || placeOf(edit) !== placeOf(copies[at]!));
    if (shifted) onShift?.(shifted);
    return passed;
  }

  /** The other edits of a commit, as if they had come after its moves. */
  function passMoves(changes: readonly ExactChange[], onShift?: (edit: Edit) => void): Edit[] {
    let edits: Edit[] = [];
    for (const run of runsOf(changes, (a, b) => (isOwn(a) ? a.origin === b.origin : !isOwn(b)))) {
      if (isOwn(run[0]!)) edits = passMove(run[0]!.origin as Move, edits, onShift);
      else edits = edits.concat(scope.unrecorded(run));
    }
    return edits;
  }

  function check(commit: ExactCommit): void {
    if (pending.size && (unheard.size || !commit.changes.every(isOwn))) {
      const changes = [...unheard, commit].flatMap((one) => one.changes);
      passMoves(changes, ({ path }) => {
        throw conflict(path);
      });
    }
    if (!commit.changes.some(mayRenumber)) return;
    unheard.add(commit);
    // A later check may refuse it, and then it is never heard.
    store.batch(() => {}, { onEnd: () => unheard.delete(commit) });
  }

  function hear(commit: ExactCommit): readonly ExactChange[] {
    unheard.delete(commit);
    return pending.size ? commit.changes.filter((change) => !isOwn(change)) : commit.changes;
  }

  function settle(changes: readonly ExactChange[]): Edit[] {
    let edits = passMoves(changes);
    for (const { origin } of changes) pending.delete(origin as Move);
    for (const move of pending) edits = passMove(move, edits);
    return edits;
  }

  return {
    start,
    end,
    cancel: () => void (pending.size && takeBack(0)),
    hear,
    check,
    settle,
  };
}
