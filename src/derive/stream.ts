import { parsePaths } from '../path/shape';
import type { Paths, PathsIn, ValuesAt } from '../path/types';
import type { Signal, Store } from '../store/types';
import { checkStore } from '../store/is-store';

/**
 * The values at several paths, shaped as by `getAll`, for a `for await` loop: the current ones
 * first, then the latest whenever they have changed. Nothing queues up behind a slow loop.
 * Leaving the loop unsubscribes; aborting `signal` does too, and ends the loop.
 *
 * @example
 * for await (const [query, page] of stream(store, ['query', 'page'])) await search(query, page);
 */
export function stream<S, const M extends Paths>(
  store: Store<S>,
  paths: PathsIn<S, M>,
  options?: { signal?: Signal },
): AsyncIterableIterator<ValuesAt<S, M>>;
export function stream(
  store: unknown,
  paths: unknown,
  options?: { signal?: Signal },
): AsyncIterableIterator<unknown> {
  checkStore(store);
  const { watch, getAll } = store;
  const [keys, shape] = parsePaths(paths);
  const signal = options?.signal;
  let ended = false;
  let due = false;
  let wake: (() => void) | undefined;
  let stop: (() => void) | undefined;

  function notice(): void {
    due = true;
    wake?.();
  }

  function end(): void {
    ended = true;
    stop?.();
    signal?.removeEventListener('abort', end);
    notice();
  }

  async function* generate(): AsyncGenerator<unknown> {
    if (signal?.aborted) return;
    signal?.addEventListener('abort', end);
    try {
      stop = watch(keys, notice, { immediate: true });
      while (!ended) {
        due = false;
        yield shape(getAll(keys) as unknown[]);
        if (!due) await new Promise<void>((resolve) => (wake = resolve));
      }
    } finally {
      end();
    }
  }

  const values = generate();
  const finish = values.return.bind(values);
  // A generator would put `return` off until the next change, if a call of `next` is waiting.
  values.return = (value) => {
    end();
    return finish(value);
  };
  return values;
}
