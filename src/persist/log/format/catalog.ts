import { isPlain } from '../../../path/container';
import { checkFields, isWhole } from '../../fields';
import { anything, isTime, isWriter, listOf } from './fields';

/** How long a writer counts as active after it has said so, in ms. */
export const LEASE = 4000;
/** Whatever one writer does shows to the others within this many ms, even in a storage that lags. */
export const MAX_LAG = 900;

/** Where a writer's records are, and whether it may be saving. */
export type Membership = readonly [
  /** No record before this number is left. */
  first: number,
  /** Up to this number, records may have been deleted, so a gap is not the end of them. */
  gapsUpTo: number,
  /** When its lease ends: 1 if it needs none, and 0 once it has left for good. */
  until: number,
];

/** What there is to read, kept because a storage cannot list it. It may name too much. */
export interface Catalog {
  /** Differs after a `clear`. */
  readonly id: string;
  /** Rises whenever a page has changed or a record is about to go. */
  readonly stamp: number;
  /** The ends of the pages' ids, in the order of their entries. */
  readonly pages: readonly string[];
  readonly writers: Readonly<Record<string, Membership>>;
  /** Whether the text under the state's own key is another program's. */
  readonly foreign?: true;
}

export const isActive = (until: number): boolean =>
  until > Date.now() && until < Date.now() + 2 * LEASE;

/** Whether any writer but `self` holds a lease. */
export const hasActiveWriters = (catalog: Catalog | undefined, self: string): boolean =>
  Object.entries(catalog?.writers ?? {}).some(
    ([name, [, , until]]) => name !== self && isActive(until),
  );

/** A stamp after `stamp`. Two writers that raise it in the same ms still get different ones. */
export const nextStamp = (stamp = 0): number =>
  Math.max(Date.now() * 1000, stamp + 1) + Math.floor(Math.random() * 1000);

/** No writer makes more between two compactions, and a reader asks for each. */
const MAX_RECORDS = 1e6;

const isMembership = (value: unknown): boolean =>
  Array.isArray(value) &&
  value.length === 3 &&
  value.every(isWhole) &&
  value[1]! - value[0]! < MAX_RECORDS;

const isString = (value: unknown): boolean => typeof value === 'string';

export function parseCatalog(text: string): Catalog {
  const fields: unknown = JSON.parse(text.trim());
  checkFields(fields, {
    id: isString,
    stamp: isTime,
    pages: listOf(isString),
    writers: (writers) =>
      isPlain(writers) &&
      Object.entries(writers).every(([name, value]) => isWriter(name) && isMembership(value)),
    foreign: anything,
  });
  return fields as unknown as Catalog;
}

/** All that either says. The order of the pages is that of the first. */
export function mergeCatalogs(a: Partial<Catalog> = {}, b: Partial<Catalog> = {}): Catalog {
  const writers = { ...a.writers };
  for (const [name, theirs] of Object.entries(b.writers ?? {})) {
    const ours = writers[name] ?? theirs;
    const [first, gapsUpTo, until] = ours.map((number, at) => Math.max(number, theirs[at]!));
    writers[name] = [first!, gapsUpTo!, ours[2] && theirs[2] && until!];
  }
  return {
    id: [a.id, b.id].filter(Boolean).sort()[0] ?? '',
    stamp: Math.max(a.stamp ?? 0, b.stamp ?? 0),
    pages: [...new Set([...(a.pages ?? []), ...(b.pages ?? [])])],
    writers,
    foreign: a.foreign ?? b.foreign,
  };
}
