import { checkArgument } from '../error';
import type { AnyStore } from './types';

/** Goes by shape, so that a store from another copy of the library passes. */
export const isStore = (value: unknown): value is AnyStore =>
  typeof (value as Partial<AnyStore> | undefined)?.onCommit === 'function';

export function checkStore(value: unknown): asserts value is AnyStore {
  checkArgument(isStore(value), 'a store', value, 'Pass what createStore returned');
}
