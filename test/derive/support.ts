import { vi } from 'vitest';

/** Subscribes, and gives the list that the values go into. */
export function record(readable) {
  const values = [];
  readable.subscribe((value) => values.push(value));
  return values;
}

/** Runs `fn` in a batch that then fails. */
export function rollBack(store, fn) {
  const reason = new Error('rolled back');
  try {
    store.batch(() => {
      fn();
      throw reason;
    });
  } catch (error) {
    if (error !== reason) throw error;
  }
}

/** A readable that owes nothing to espalier. */
export function atom(value) {
  const listeners = new Set();
  return {
    listeners,
    get: () => value,
    set(next) {
      value = next;
      [...listeners].forEach((listener) => listener(value));
    },
    subscribe(listener) {
      listeners.add(listener);
      listener(value);
      return () => listeners.delete(listener);
    },
  };
}

/** The library, loaded a second time. */
export function otherCopy() {
  vi.resetModules();
  return import('espalier');
}
