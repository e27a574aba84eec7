import { checkArgument } from '../error';
import { createStore } from './create-store';
import type { Store, StoreOptions } from './types';

/**
 * The one store of this name in this realm. The first call creates it; later calls ignore `initial`
 * and `options`. Separately bundled copies of espalier share it, and so do all requests on a server.
 */
export function namedStore<S = unknown>(
  name: string,
  initial?: S,
  options?: StoreOptions,
): Store<S> {
  checkArgument(typeof name === 'string' && name, "a text as the store's name", name);
  // Other versions of espalier read this registry, so its key and its shape are fixed.
  const realm = globalThis as Record<symbol, Map<string, unknown> | undefined>;
  const stores = (realm[Symbol.for('espalier.stores')] ??= new Map());
  if (!stores.has(name)) stores.set(name, createStore(initial, options));
  return stores.get(name) as Store<S>;
}
