import { mistake } from '../mistakes';
import type { Key } from './types';

/** Whether writing through `key` could reach a prototype. */
export const isUnsafeKey = (key: unknown): boolean =>
  typeof key === 'string' && (key === '__proto__' || key === 'constructor' || key === 'prototype');

/** Refuses a write through a key that could reach a prototype. */
export function guardKeys(keys: readonly Key[]): void {
  for (let at = 0; at < keys.length; at++) {
    const key = keys[at];
    if (isUnsafeKey(key)) throw mistake('UNSAFE_KEY', 'unsafeKey', [keys, key], keys);
  }
}
