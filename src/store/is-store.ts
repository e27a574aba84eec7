import { checkArgument, StoreError } from '../error';
import type { AnyStore } from './types';

/** Goes by shape, so that a store from another copy of the library passes. */
export const isStore = (value: unknown): value is AnyStore =>
  typeof (value as Partial<AnyStore> | undefined)?.onCommit === 'function';

export function checkStore(value: unknown): asserts value is AnyStore {
  checkArgument(isStore(value), 'a store', value, 'Pass what createStore returned');
}

/** For an add-on that needs the exact record, which a store from an older copy does not keep. */
export function checkRecordingStore(value: unknown): asserts value is AnyStore {
  checkStore(value);
  if (typeof value.kindOf === 'function') return;
  throw new StoreError(
    'INVALID_ARGUMENT',
    'Expected a store from this release of espalier or a later one, but an older copy created it. ' +
      'Update that copy.',
  );
}
