import { follow } from '../../derive/follow';
import { derivedReadable, type Readable } from '../../derive/readable';
import type { Outcome, View } from '../../derive/source';
import type { Stage } from '../stage';

/** What a query ends in: a list or a total. */
export interface Result extends Pick<Stage, 'sources'> {
  /** Brings it up to date and gives its value, or throws what a callback threw. */
  value(): unknown;
  /** Whether two of its values that are not identical are as good as each other. */
  equals?(a: unknown, b: unknown): boolean;
}

/** Makes a result a source. `initial` makes the same result over the initial state. */
export function createView(result: Result, initial: () => Result): View {
  const { equals } = result;
  let outcome: Outcome = { value: undefined };
  let twin: View | undefined;

  const view: View = {
    kind: 'view',
    sources: result.sources,
    initial: () => (twin ??= createView(initial(), initial)),

    refresh() {
      try {
        const value = result.value();
        if (outcome.failed || !Object.is(outcome.value, value)) outcome = { value };
      } catch (error) {
        outcome = { value: error, failed: true };
      }
      return outcome;
    },

    follow(listener, hearing) {
      if (!equals || hearing === 'commits') return follow(view, listener, hearing);
      // A list that was read in a batch and then changed back is a new array, but no news.
      let seen: Outcome | undefined;
      return follow(view, (next, meta) => {
        const isSame = seen && !seen.failed && !next.failed && equals(seen.value, next.value);
        seen = next;
        if (!isSame) listener(next, meta);
      });
    },
  };
  return view;
}

export const resultReadable = (result: Result, initial: () => Result): Readable<unknown> =>
  derivedReadable(createView(result, initial));
