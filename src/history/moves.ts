import { MISSING } from '../changes/editor';
import { sameItems } from '../path/container';
import type { AnyStore, Change } from '../store/types';
import type { Write } from './step';

/** An undo or a redo: the writes it made, and how many steps are in force after it. */
export interface Move {
  writes: Write[];
  position: number;
}

export interface Moves {
  /** The position after the newest move, if any awaits its commit. */
  position(): number | undefined;
  /** Runs `make` in a batch, and remembers its move. */
  run(make: () => Move, meta: unknown): void;
  /** Finds the moves in a commit. Gives the position that they lead to, and the other changes. */
  claim(changes: readonly Change[]): [position: number | undefined, others: readonly Change[]];
  clear(): void;
}

const isWrite = ({ op, path, after }: Change, write?: Write): boolean =>
  !!write && sameItems(path, write[0]) && Object.is(op === 'remove' ? MISSING : after, write[1]);

/**
 * The moves whose commit is still to come. Inside a batch or an observer it comes late, mixed with
 * other writes, under another `meta`, or never; so a move is known by its writes.
 */
export function createMoves(store: AnyStore): Moves {
  let moves: Move[] = [];
  let unsubscribe: (() => void) | undefined;

  function keep(remaining: Move[]): void {
    moves = remaining;
    if (moves.length) return;
    unsubscribe?.();
    unsubscribe = undefined;
  }

  function run(make: () => Move, meta: unknown): void {
    store.batch(() => moves.push(make()), { meta });
    if (!moves.length || unsubscribe) return;
    // Observers are called before listeners, so a later call means that the batch was rolled back.
    let calls = 0;
    unsubscribe = store.subscribe([], () => calls++ && keep([]), { immediate: true });
  }

  function claim(changes: readonly Change[]): ReturnType<Moves['claim']> {
    if (!moves.length) return [undefined, changes];
    const writes = moves.flatMap((move) => move.writes);
    let found = 0;
    const others = changes.filter((change) => !(isWrite(change, writes[found]) && ++found));
    let claimed = 0;
    for (const move of moves) if ((found -= move.writes.length) >= 0) claimed++;
    const position = moves[claimed - 1]?.position;
    // Any other change leaves the moves that were not found with no step to stand on.
    keep(others.length ? [] : moves.slice(claimed));
    return [position, claimed ? others : changes];
  }

  return { position: () => moves[moves.length - 1]?.position, run, claim, clear: () => keep([]) };
}
