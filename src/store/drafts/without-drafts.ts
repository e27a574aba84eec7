// A draft may be kept past its updater, and turn up inside any value that is written later.

import { isObject } from '../../path/container';
import { holdsDraft } from './holds-draft';
import { settleAnew } from './settler';

/**
 * How many containers of a value are searched for a kept draft. Without a limit, setting 50,000 rows
 * from a server would cost a search of them all. A draft beyond it stays, as a read-only proxy.
 */
const MAX_SEARCHED = 1000;

/** Shared by all stores, since the draft of one may be written to another. */
export const updaters = { running: 0 };

/** `value` with each draft in it replaced by plain data. It is to take the place of `old`. */
export function withoutDrafts(value: unknown, old?: unknown): unknown {
  if (!isObject(value)) return value;
  const limit = updaters.running ? Infinity : MAX_SEARCHED;
  return holdsDraft(value, old, limit) ? settleAnew(value) : value;
}
