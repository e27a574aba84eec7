import { checkTurn, type Items } from './items';
import { isName } from './names';
import type { Task } from './tasks';

/** The names of the entries, kept because a storage cannot list them. It may name too many. */
export interface Catalog {
  /** The ids of the items that hold it. */
  ids: string[];
  read(): Task<string[]>;
  update(added: string[], dropped: string[]): Task;
}

function parseNames(text: string): string[] | false {
  const names: unknown = JSON.parse(text.trim());
  return Array.isArray(names) && names.every(isName) && names;
}

export function createCatalog(items: Items, prefix: string): Catalog {
  const ids = [prefix + 'index1', prefix + 'index2'];

  function* readCopy(id: string): Task<string[]> {
    return items.parse(id, (yield* items.get([id]))[0], parseNames) ?? [];
  }

  return {
    ids,

    *read() {
      // Each tab works on its own lagging copy of Web Storage, so only its listing is sure.
      const listed = items
        .list()
        .filter((id) => id.startsWith(prefix))
        .map((id) => id.slice(prefix.length));
      return listed.filter(isName).concat(yield* readCopy(ids[0]!), yield* readCopy(ids[1]!));
    },

    // There is no lock, so a writer may overwrite a name that another added after it had read.
    // Hence two copies, visited in turn until both are found whole: a stale write can spoil only
    // one, and its writer then meets the lost name in the other.
    *update(added, dropped) {
      const names = new Set(added);
      const gone = new Set(dropped);
      for (let turn = 0, whole = 0; whole < 2; turn++) {
        checkTurn(turn);
        const id = ids[turn % 2]!;
        const stored = new Set(yield* readCopy(id));
        for (const name of stored) if (!gone.has(name)) names.add(name);
        // Dropping is tried once, or two writers that disagree on a name would never finish.
        const stale = turn < 2 && dropped.some((name) => stored.has(name));
        if (stale || [...names].some((name) => !stored.has(name))) {
          yield* items.set(id, JSON.stringify([...names]));
          whole = 0;
        } else whole++;
      }
    },
  };
}
