// A move is an undo or a redo. Inside a batch or an observer its commit comes late, mixed with other
// writes, or never. Its changes are known by their `origin`, which is the move.

import { itemsOf } from '../changes/arrangement';
import { invert, type Edit } from '../changes/edit';
import { runsOf } from '../changes/runs';
import { describePath, StoreError } from '../error';
import { isContainer } from '../path/container';
import type { Keys } from '../path/keys';
import type { AnyStore, ExactChange, ExactCommit } from '../store/types';
import { disturbs, follow, pass } from './follow';
import type { Scope } from './scope';
import { copyStep, type Step } from './step';

const shiftedInBatch = (path: Keys): StoreError =>
  new StoreError(
    'HISTORY_CONFLICT',
    `Expected ${describePath(path)} to be where the step left it, but an earlier write in the same ` +
      'batch or observer has shifted it. Nothing was changed. Undo or redo before you write.',
    { path },
  );

export interface Move {
  readonly step: Step;
  /** Puts the stacks back as they were before it. */
  restore(): void;
}

export interface Moves {
  /** Notes that the move's writes have been made, and that it has changed the stacks. */
  start(move: Move): void;
  /** Drops the step on top of `stack`. It comes back if a batch that is open fails. */
  drop(stack: Step[]): void;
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

  /** A dropped step is a move that writes nothing. */
  function drop(stack: Step[]): void {
    const dropped = stack.pop()!;
    // What a dropped step did stays done, so to the others it is an unrecorded write.
    const inForce = [...dropped.edits].map(invert).filter(disturbs);
    const originals = inForce.length ? [...stack] : [];
    originals.forEach((step, at) => (stack[at] = copyStep(step)));
    follow(stack, inForce);

    function restore(): void {
      originals.forEach((step, at) => (stack[at] = step));
      stack.push(dropped);
    }
    const move: Move = { step: { edits: new Set() }, restore };
    pending.add(move);
    store.batch(() => {}, { onEnd: (committed) => end(move, committed) });
  }

  function takeBack(first: number): void {
    const moves = [...pending];
    for (const move of moves.splice(first).reverse()) move.restore();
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
    const copy = copyStep(step);
    const copies = [...copy.edits];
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
        throw shiftedInBatch(path);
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
    for (const move of pending) {
      // The steps that a drop has set aside will not follow these edits, so it has to stand.
      if (!move.step.edits.size) pending.delete(move);
      else edits = passMove(move, edits);
    }
    return edits;
  }

  return {
    start: (move) => void pending.add(move),
    drop,
    end,
    cancel: () => void (pending.size && takeBack(0)),
    hear,
    check,
    settle,
  };
}
