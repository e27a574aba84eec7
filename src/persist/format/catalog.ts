import { isPlain } from '../../path/container';
import type { Task } from '../tasks';
import { hasOnly, isWhole, isWriter } from './fields';
import { checkTurn, type Items } from './items';
import { randomName, type Ids } from './names';

/** How long a writer counts as being at work after it has said so, in ms. */
export const LEASE = 4000;

/** Where a writer's records are, and whether it may be saving. */
export type Membership = readonly [
  /** No record before this number is left. */
  first: number,
  /** Up to this number, records may have been deleted, so a gap is not the end of them. */
  gapsUpTo: number,
  /** It saves nothing after this time without saying so first. 0 once it has left for good. */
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

export interface Catalogs {
  /** What the texts of the two copies come to. It is the same object while they stay the same. */
  parse(texts: readonly (string | undefined)[]): Catalog | undefined;
  /** Adds `news` to both copies, and takes out what `prune` does. Gives the result. */
  update(news: Partial<Catalog>, prune?: (catalog: Catalog) => Catalog): Task<Catalog>;
}

/** A stamp after `stamp`. Two writers that raise it in the same ms still get different ones. */
export const nextStamp = (stamp = 0): number =>
  Math.max(Date.now() * 1000, stamp + 1) + Math.floor(Math.random() * 1000);

/** No writer makes more between two tidyings, and a reader asks for each. */
const MAX_RECORDS = 1e6;

const isMembership = (value: unknown): boolean =>
  Array.isArray(value) &&
  value.length === 3 &&
  value.every(isWhole) &&
  value[1]! - value[0]! < MAX_RECORDS;

function parseCatalog(text: string): Catalog | false {
  const fields: unknown = JSON.parse(text.trim());
  if (!hasOnly(fields, ['id', 'stamp', 'pages', 'writers', 'foreign'])) return false;
  const { id, stamp, pages, writers } = fields;
  const isValid =
    typeof id === 'string' &&
    isWhole(stamp) &&
    Array.isArray(pages) &&
    pages.every((page) => typeof page === 'string') &&
    isPlain(writers) &&
    Object.entries(writers).every(([name, value]) => isWriter(name) && isMembership(value));
  return isValid && (fields as unknown as Catalog);
}

/** All that either says. The order of the pages is that of the first. */
function merge(a: Partial<Catalog> = {}, b: Partial<Catalog> = {}): Catalog {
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

const isSame = (a: Catalog, b: Catalog): boolean =>
  JSON.stringify(merge(a)) === JSON.stringify(merge(b));

export function createCatalogs(items: Items, { catalogs: ids }: Ids): Catalogs {
  let known: { texts: readonly (string | undefined)[]; catalog?: Catalog } = { texts: [] };

  function parse(texts: readonly (string | undefined)[]): Catalog | undefined {
    if (ids.some((_, at) => texts[at] !== known.texts[at])) {
      const [one, two] = ids.map((id, at) => items.parse(id, texts[at], parseCatalog));
      known = { texts, catalog: (one ?? two) && merge(one, two) };
    }
    return known.catalog;
  }

  return {
    parse,

    // There is no lock, so a writer may overwrite what another added after it had read. Hence two
    // copies, visited in turn until both are found whole: a stale write can spoil only one, and its
    // writer then meets what was lost in the other.
    *update(news, prune = (catalog) => catalog) {
      let wanted = merge(news, parse(yield* items.get(ids)) ?? { id: randomName() });
      for (let turn = 0, whole = 0; whole < 2; turn++) {
        checkTurn(turn);
        const id = ids[turn % 2]!;
        const stored = items.parse(id, (yield* items.get([id]))[0], parseCatalog);
        wanted = prune(merge(news, merge(wanted, stored)));
        // Pruning and ordering are tried once, or two writers that disagree would never finish.
        if (stored && isSame(stored, turn < 2 ? wanted : merge(stored, wanted))) whole++;
        else {
          yield* items.set(id, JSON.stringify(wanted));
          whole = 0;
        }
      }
      return wanted;
    },
  };
}
