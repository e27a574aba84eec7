import { checkFunction } from '../error';

declare global {
  interface SymbolConstructor {
    readonly observable: symbol;
  }
}

type Observer<T> = ((value: T) => void) | { next?(value: T): void };

/** A value that can be read and followed. Svelte, RxJS and Solid take it as it is. */
export interface Readable<T> {
  /** The current value. */
  get(): T;
  /** Calls `listener` now and with each new value. Returns the function that unsubscribes. */
  subscribe(listener: (value: T) => void): () => void;
  [Symbol.observable](): { subscribe(observer: Observer<T>): { unsubscribe(): void } };
}

/** Makes a readable of `get` and `follow`, by checking listeners and adding the observable interop. */
export function createReadable<T>(
  get: Readable<T>['get'],
  follow: Readable<T>['subscribe'],
): Readable<T> {
  const subscribe: typeof follow = (listener) => {
    checkFunction(listener);
    return follow(listener);
  };
  const observe = () => ({
    subscribe: (observer: Observer<T>) => ({
      unsubscribe: subscribe((value) =>
        typeof observer === 'function' ? observer(value) : observer.next?.(value),
      ),
    }),
  });
  // A library uses the symbol if a polyfill had defined it when the library loaded.
  const key = Symbol.observable ?? '@@observable';
  return { get, subscribe, '@@observable': observe, [key]: observe } as unknown as Readable<T>;
}
