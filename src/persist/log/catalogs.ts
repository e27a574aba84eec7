import type { Task } from '../tasks';
import { mergeCatalogs as merge, parseCatalog, type Catalog } from './format/catalog';
import { randomName } from './format/names';
import { checkTries, type Items } from './items';

/** The two copies of the catalog. */
export interface Catalogs {
  /** What their texts come to. It is the same object while they stay the same. */
  parse(texts: readonly (string | undefined)[]): Catalog | undefined;
  /** Adds `news` to both, and takes out what `prune` does. Gives the result. */
  update(news: Partial<Catalog>, prune: (catalog: Catalog) => Catalog): Task<Catalog>;
}

const isSame = (a: Catalog, b: Catalog): boolean =>
  JSON.stringify(merge(a)) === JSON.stringify(merge(b));

export function createCatalogs(items: Items, ids: readonly string[]): Catalogs {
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

    // Without a lock, a writer may overwrite what another added after it had read. Hence two
    // copies, visited in turn until both are found whole: a stale write can spoil only one, and its
    // writer then meets what was lost in the other.
    *update(news, prune) {
      let wanted = merge(news, parse(yield* items.get(ids)) ?? { id: randomName() });
      for (let visit = 0, whole = 0; whole < 2; visit++) {
        checkTries(visit);
        const id = ids[visit % 2]!;
        const stored = items.parse(id, (yield* items.get([id]))[0], parseCatalog);
        wanted = prune(merge(news, merge(wanted, stored)));
        // Pruning and ordering are tried once, or two writers that disagree would never finish.
        if (stored && isSame(stored, visit < 2 ? wanted : merge(stored, wanted))) whole++;
        else {
          yield* items.set(id, JSON.stringify(wanted));
          whole = 0;
        }
      }
      return wanted;
    },
  };
}
