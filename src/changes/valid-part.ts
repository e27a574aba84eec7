import type { StoreError } from '../error';
import type { AnyStore } from '../store/types';
import { commitInAttempts } from './attempts';
import { createOmissions, type LeftOut, type Omissions } from './omissions';

export type { LeftOut };

/** What became of data that arrived. Both lists are empty if no rule refused any of it. */
export interface ValidPart {
  /** The `INVALID_VALUE` errors to report. */
  readonly errors: readonly StoreError[];
  /** None lies below another, and the items of one array ascend. */
  readonly leftOut: readonly LeftOut[];
}

export interface ValidPartOptions {
  meta?: unknown;
  origin?: unknown;
  /** As `batch`'s, and called once: a refused attempt that is followed by another does not count. */
  onEnd?: (committed: boolean, part: ValidPart) => void;
}

/** After this many attempts, each leaves out a level more, so that their number has a bound. */
const PRECISE_ATTEMPTS = 8;

const isRefusal = (error: unknown): error is Required<StoreError> =>
  (error as StoreError | undefined)?.code === 'INVALID_VALUE' &&
  !!(error as StoreError).matches?.length;

/** The state that `write` leads to. Its writes are undone, and no one hears of them. */
function rehearse(store: AnyStore, write: () => void): unknown {
  const outcome: { state?: unknown } = {};
  try {
    store.batch(() => {
      write();
      outcome.state = store.get();
      throw outcome;
    });
  } catch (thrown) {
    if (thrown !== outcome) throw thrown;
  }
  return outcome.state;
}

/**
 * Makes the writes in `write` as one commit. Where a rule refuses it, tries again with the refused
 * matches left as they were, or absent if they are new, until the rest arrives. If that does not
 * satisfy a rule, as with a required key, the match's parent is left out, and so on up to the root.
 *
 * `write` may be called several times, and has to make all of its writes each time.
 *
 * Any other error is thrown, and so is whatever a listener throws once the commit stands; `onEnd`
 * has had the result by then. Inside someone else's batch the rules are checked when that ends, so
 * nothing is left out and a refusal is theirs: wait for it with `store.batch(() => {}, { onEnd })`.
 *
 * Valid data costs one batch. A refusal costs a copy of the containers above what was written.
 */
export function writeValidPart(
  store: AnyStore,
  write: () => void,
  { meta, origin, onEnd }: ValidPartOptions = {},
): ValidPart {
  let part: ValidPart = { errors: [], leftOut: [] };
  let omissions: Omissions | undefined;
  let isWritten = false;

  function prepareNext(error: unknown, attempt: number): void {
    const isAllLeftOut = part.leftOut[0]?.path.length === 0;
    if (!isWritten || !isRefusal(error) || isAllLeftOut) throw error;
    omissions ??= createOmissions(store.get(), rehearse(store, write));
    const isNews = omissions.add(error.matches, Math.max(0, attempt - PRECISE_ATTEMPTS));
    part = { errors: isNews ? [...part.errors, error] : part.errors, leftOut: omissions.list() };
  }

  commitInAttempts(store, {
    meta,
    origin,
    onEnd: (committed) => onEnd?.(committed, part),
    write() {
      isWritten = false;
      write();
      omissions?.apply(store);
      isWritten = true;
    },
    leaveOut(error, attempt) {
      try {
        prepareNext(error, attempt);
      } catch (thrown) {
        onEnd?.(false, part);
        throw thrown;
      }
    },
  });
  return part;
}
