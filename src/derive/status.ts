import { shallowEqual } from '../shallow-equal';
import { createReadable, type Readable } from './readable';
import { withSource } from './source';

/**
 * A readable for an add-on's status, and the function that sets it. It keeps its object while the
 * next one has the same fields. Hooks hydrate from `initial`, which is what a server rendered.
 */
export function createStatus<T>(initial: T): [status: Readable<T>, update: (next: T) => void] {
  let current = initial;
  const deliveries = new Set<() => void>();

  function subscribe(listener: (status: T) => void): () => void {
    let seen = current;
    let delivering = false;
    const isBehind = (): boolean => !Object.is(seen, current) && deliveries.has(deliver);

    /** A listener that changes the status hears the result once it has returned. */
    function deliver(isFirst = false): void {
      if (delivering) return;
      delivering = true;
      try {
        if (isFirst) listener(seen);
        while (isBehind()) listener((seen = current));
      } finally {
        delivering = false;
      }
    }

    const stop = (): void => void deliveries.delete(deliver);
    deliveries.add(deliver);
    try {
      deliver(true);
    } catch (error) {
      // The caller never gets the function that would end it.
      stop();
      throw error;
    }
    return stop;
  }

  function update(next: T): void {
    if (shallowEqual(current, next)) return;
    current = next;
    const errors: unknown[] = [];
    for (const deliver of deliveries) {
      try {
        deliver();
      } catch (error) {
        errors.push(error);
      }
    }
    if (errors.length) throw errors[0];
  }

  const status = createReadable(() => current, subscribe);
  withSource(status.get, { kind: 'foreign', origin: status, initial: { value: initial } });
  return [status, update];
}
