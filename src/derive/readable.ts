import { checkUsage } from '../mistakes';
import { unwrap, withSource, type Derivation, type View } from './source';

declare global {
  interface SymbolConstructor {
    readonly observable: symbol;
  }
}

/** A listener as RxJS and Angular pass it. */
type Observer<T> = {
  next?(value: T): void;
  /** Takes what a computed or a query throws, which then ends the subscription. */
  error?(error: unknown): void;
};

type Subscriber<T> = ((value: T) => void) | Observer<T>;

/** Unsubscribes, whether it is called or its method is. */
type Unsubscribe = { (): void; unsubscribe(): void };

/** A value that can be read and followed. Svelte, RxJS, Solid and Angular take it as it is. */
export interface Readable<T> {
  /** The current value. */
  get(): T;
  /** Calls `listener` now and with each new value. Returns the function that unsubscribes. */
  subscribe(listener: (value: T) => void): () => void;
  /** The same for an observer. The result also has an `unsubscribe` method. */
  subscribe(observer: Subscriber<T>): Unsubscribe;
  [Symbol.observable](): { subscribe(observer: Subscriber<T>): { unsubscribe(): void } };
}

/** Calls `next` now and with each new value, and `fail` with each error that comes instead. */
type Follow<T> = (next: (value: T) => void, fail: (error: unknown) => void) => () => void;

function rethrow(error: unknown): never {
  throw error;
}

function observe<T>(follow: Follow<T>, observer: Observer<T>): () => void {
  let stop: (() => void) | undefined = undefined;
  let hasFailed = false;

  function fail(error: unknown): void {
    if (typeof observer.error !== 'function') throw error;
    hasFailed = true;
    stop?.();
    observer.error(error);
  }

  stop = follow((value) => {
    if (!hasFailed) observer.next?.(value);
  }, fail);
  // It failed in the first call, when there was nothing to stop it with yet.
  if (hasFailed) stop();
  return stop;
}

/** Makes a readable of `get` and `follow`, by checking listeners and adding the observable interop. */
export function createReadable<T>(get: () => T, follow: Follow<T>): Readable<T> {
  function start(subscriber: Subscriber<T>): Unsubscribe {
    const stop =
      typeof subscriber === 'function' ? follow(subscriber, rethrow) : observe(follow, subscriber);
    const unsubscribe = (): void => stop();
    unsubscribe.unsubscribe = unsubscribe;
    return unsubscribe;
  }

  function subscribe(listener: Subscriber<T>): Unsubscribe {
    const observer = listener as Observer<T> | undefined;
    const method = typeof listener === 'function' ? listener : (observer?.next ?? observer?.error);
    checkUsage(typeof method === 'function', 'subscriber', listener);
    return start(listener);
  }

  const observable = () => ({ subscribe: start });
  // A library uses the symbol if a polyfill had defined it when the library loaded.
  const key = Symbol.observable ?? '@@observable';
  const readable = { get, subscribe, '@@observable': observable, [key]: observable };
  return readable as unknown as Readable<T>;
}

/** The readable of a computed or a view. */
export function derivedReadable(derived: Derivation | View): Readable<unknown> {
  return createReadable(
    withSource(() => unwrap(derived.refresh()), derived),
    (next, fail) => derived.follow(({ value, failed }) => (failed ? fail(value) : next(value))),
  );
}
