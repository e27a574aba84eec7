import { tagOf } from '../error';

export interface Order {
  readonly descending: boolean;
  readonly compare?: (a: unknown, b: unknown) => number;
}

/** Values of different kinds are sorted by kind, in this order. */
const enum Kind {
  Boolean,
  Number,
  Date,
  String,
  Array,
  Other,
  Missing,
}

function kindOf(value: unknown): Kind {
  if (typeof value === 'number') return Number.isNaN(value) ? Kind.Missing : Kind.Number;
  if (typeof value === 'string') return Kind.String;
  if (value === undefined || value === null) return Kind.Missing;
  if (typeof value === 'boolean') return Kind.Boolean;
  if (typeof value === 'bigint') return Kind.Number;
  if (Array.isArray(value)) return Kind.Array;
  if (!(value instanceof Date) && tagOf(value) !== 'Date') return Kind.Other;
  return Number.isNaN(+value) ? Kind.Missing : Kind.Date;
}

export const isMissing = (value: unknown): boolean => kindOf(value) === Kind.Missing;

/** Key by key. Where one list runs out, the shorter one is the lesser. */
function compareLists(a: readonly unknown[], b: readonly unknown[], order: Order): number {
  for (let at = 0; at < a.length && at < b.length; at++) {
    const difference = compareValues(a[at], b[at], order);
    if (difference !== 0) return difference;
  }
  return order.descending ? b.length - a.length : a.length - b.length;
}

/** Negative if `a` comes first, and 0 for a tie. Missing values come last in either direction. */
export function compareValues(a: unknown, b: unknown, order: Order): number {
  // Most sorts are by one number, which is told apart at once. NaN is neither less nor greater.
  if (typeof a === 'number' && typeof b === 'number' && !order.compare && (a < b || a > b)) {
    return a < b === order.descending ? 1 : -1;
  }
  const kind = kindOf(a);
  const otherKind = kindOf(b);
  if (kind === Kind.Missing || otherKind === Kind.Missing) return kind - otherKind;
  const direction = order.descending ? -1 : 1;
  if (order.compare) return direction * order.compare(a, b) || 0;
  if (kind !== otherKind) return direction * (kind - otherKind);
  if (kind === Kind.Array) return compareLists(a as unknown[], b as unknown[], order);
  if (kind === Kind.Other) return 0;
  if ((a as number) < (b as number)) return -direction;
  return (a as number) > (b as number) ? direction : 0;
}
