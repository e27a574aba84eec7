import { checkArgument, StoreError } from '../error';
import { parsePaths } from '../path/shape';
import type { Paths, PathsIn, ValuesAt } from '../path/types';
import { hasAborted, type Signal } from '../signal';
import type { EitherStore } from '../store/types';
import { checkStore } from '../store/is-store';

interface StreamOptions {
  /** Unsubscribes, and ends the loop without an error, when it aborts. */
  signal?: Signal;
  /**
   * Delivers every value in order, letting up to this many wait for the loop. One more ends the
   * stream: the loop gets those that were waiting, and then throws `QUEUE_FULL`.
   */
  queue?: number;
}

function checkOptions(signal: Signal | undefined, queue: number | undefined): void {
  hasAborted(signal);
  checkArgument(
    queue === undefined || (Number.isInteger(queue) && queue > 0),
    'a whole number above 0 as the queue option',
    queue,
    'Say how many values may wait for the loop, such as 1000',
  );
}

const queueFull = (queue: number): StoreError =>
  new StoreError(
    'QUEUE_FULL',
    `A loop fell behind its stream by more than its queue of ${queue}. Raise the queue option, or ` +
      'leave it out to get only the latest values.',
  );

/**
 * The values at several paths, shaped as by `getAll`, for a `for await` loop: the current ones
 * first, then the latest whenever they have changed or, with `queue`, every one in order.
 * Leaving the loop unsubscribes; aborting `signal` does too, and ends the loop.
 *
 * @example
 * for await (const [query, page] of stream(store, ['query', 'page'])) await search(query, page);
 */
export function stream<S, const M extends Paths>(
  store: EitherStore<S>,
  paths: PathsIn<S, M>,
  options?: StreamOptions,
): AsyncIterableIterator<ValuesAt<S, M>>;
export function stream(
  store: unknown,
  paths: unknown,
  options?: StreamOptions,
): AsyncIterableIterator<unknown> {
  checkStore(store);
  const { watch, get } = store;
  const [keys, shape] = parsePaths(paths);
  const { signal, queue } = options ?? {};
  checkOptions(signal, queue);
  // A Set gives up its first member at no cost, which a long array does not.
  const waiting = new Set<unknown[]>();
  let state: 'open' | 'overflowed' | 'ended' = 'open';
  let resume: (() => void) | undefined;
  let stop: (() => void) | undefined;

  function notice(values: unknown[]): void {
    if (queue === undefined) waiting.clear();
    if (waiting.size === queue) {
      state = 'overflowed';
      stop?.();
    } else waiting.add(values);
    resume?.();
  }

  function end(): void {
    state = 'ended';
    waiting.clear();
    stop?.();
    signal?.removeEventListener('abort', end);
    resume?.();
  }

  async function* generate(): AsyncGenerator<unknown> {
    if (signal?.aborted) return;
    signal?.addEventListener('abort', end);
    try {
      stop = watch(keys, notice, { immediate: true });
      while (state !== 'ended') {
        for (const values of waiting) {
          waiting.delete(values);
          // The latest values are read afresh, since a silent write may have followed them.
          yield shape(queue === undefined ? keys.map((path) => get(path)) : values);
        }
        if (state === 'overflowed') throw queueFull(queue!);
        if (state === 'open') await new Promise<void>((resolve) => (resume = resolve));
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
