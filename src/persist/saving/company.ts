/** Who is at work, going by the leases in the catalog. */
import { LEASE } from '../format/catalog';
import type { Session } from '../session';

/** Whatever one writer does shows to the others within this many ms, even in a storage that lags. */
export const MAX_LAG = 900;

export const isAtWork = (until: number): boolean =>
  until > Date.now() && until < Date.now() + 2 * LEASE;

/** Whether another writer is at work. */
export function hasCompany({ replica, writer }: Session): boolean {
  return Object.entries(replica.contents.catalog?.writers ?? {}).some(
    ([name, [, , until]]) => name !== writer.name && isAtWork(until),
  );
}

const leaseEndOf = ({ replica, writer }: Session): number =>
  replica.contents.catalog?.writers[writer.name]?.[2] ?? 0;

export const hasJoined = (session: Session): boolean => isAtWork(leaseEndOf(session) - LEASE / 2);

/** Whether others still take this writer to be at work. It holds for a while after any `join`. */
export const holdsLease = (session: Session): boolean => isAtWork(leaseEndOf(session) - MAX_LAG);
