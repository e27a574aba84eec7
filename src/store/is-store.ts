import { checkUsage } from '../mistakes';
import type { CoreStore } from './types';

/** Goes by shape, so that a store from another copy of the library passes. */
export const isStore = (value: unknown): value is CoreStore =>
  typeof (value as Partial<CoreStore> | undefined)?.setAll === 'function' &&
  typeof (value as Partial<CoreStore>).batch === 'function';

export function checkStore(value: unknown): asserts value is CoreStore {
  checkUsage(isStore(value), 'store', value);
}
