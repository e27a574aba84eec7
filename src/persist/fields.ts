// Checks what was read from an item, whose text may be damaged or edited by hand.

import { describe } from '../error';
import { hasOwn, isPlain, type Container } from '../path/container';

export type Check = (value: unknown) => unknown;

export const isWhole = (value: unknown): value is number =>
  Number.isSafeInteger(value) && (value as number) >= 0;

/**
 * Throws an error that names the first field that fails its check, or has none. A field of another
 * name may be a slip of someone's editor, and hold their data.
 */
export function checkFields(
  fields: unknown,
  checks: Record<string, Check>,
): asserts fields is Container {
  if (!isPlain(fields)) throw Error('it is no object');
  const refuse = (name: string): never => {
    throw Error(`its field ${describe(name)} is not as expected`);
  };
  for (const name in checks) if (!checks[name]!(fields[name])) refuse(name);
  for (const name in fields) if (!hasOwn(checks, name)) refuse(name);
}
