import type { StoreError } from '../error';
import { isContainer } from '../path/container';
import type { Key } from '../path/types';
import type { Store, WriteOptions } from '../store/types';

/** Sets a value. A leaf that is in the way becomes an object, provided that it is `expendable`. */
export function put(
  store: Store,
  keys: Key[],
  value: unknown,
  expendable: (leaf: unknown) => boolean,
  options?: WriteOptions,
): void {
  // In a batch no listener runs, so what is caught here is the store's own refusal.
  store.batch(() => {
    try {
      store.set(keys, value, options);
    } catch (error) {
      if ((error as StoreError).code !== 'NOT_A_CONTAINER') throw error;
      const parent: Key[] = [];
      while (isContainer(store.get(parent))) parent.push(keys[parent.length]!);
      if (!expendable(store.get(parent))) throw error;
      store.set(parent, {}, { silent: options?.silent });
      store.set(keys, value, options);
    }
  });
}
