import { describe } from '../error';
import { fault } from './fault';
import { isThenable, type Task } from './tasks';
import type { PersistStorage, Report } from './types';

/** A storage in which text that could not be read is never overwritten without a backup. */
export interface Items {
  get(ids: string[]): Task<(string | undefined)[]>;
  /** Writes `text`, or removes the item if there is none. */
  set(id: string, text?: string | null): Task;
  /** What `read` makes of an item's text. If it throws or gives nothing, the item is corrupt. */
  parse<T>(id: string, text: string | undefined, read: (text: string) => T | false): T | undefined;
  /** Removes an item and its backups. */
  erase(id: string): Task;
  /** Every id, if this is Web Storage; no other storage can tell. */
  list(): string[];
}

const MAX_TURNS = 100;

/** Ends a loop that waits on what a storage answers, and would hang on one that answers wrongly. */
export function checkTurn(turn: number): void {
  if (turn > MAX_TURNS) throw Error('getItem does not give back the text that setItem was given');
}

export function createItems(storage: PersistStorage, report: Report): Items {
  const corrupt = new Map<string, string>();

  function* get(ids: string[]): Task<(string | undefined)[]> {
    const reads = ids.map((id) => storage.getItem(id));
    const texts = (yield reads.some(isThenable) ? Promise.all(reads) : reads) as (string | null)[];
    return texts.map((text) => text ?? undefined);
  }

  /** The ids of an item's backups, and then of the next: one that is free, or holds `text`. */
  function* backups(id: string, text?: string): Task<string[]> {
    for (const ids: string[] = []; ;) {
      checkTurn(ids.length);
      const backup = `${id}@corrupt${ids.length + 1}`;
      ids.push(backup);
      const [kept = text] = yield* get([backup]);
      if (kept === text) return ids;
    }
  }

  return {
    get,

    *set(id, text) {
      const unread = corrupt.get(id);
      if (unread !== undefined) yield storage.setItem((yield* backups(id, unread)).pop()!, unread);
      yield typeof text === 'string' ? storage.setItem(id, text) : storage.removeItem(id);
      corrupt.delete(id);
    },

    parse(id, text, read) {
      const reported = corrupt.get(id) === text;
      corrupt.delete(id);
      if (text === undefined) return;
      let cause: unknown = Error('its fields are not as expected');
      try {
        const value = read(text);
        if (value) return value;
      } catch (error) {
        cause = error;
      }
      corrupt.set(id, text);
      const remedy = 'Repair it, or let the next save move it to a backup';
      const action = `read ${describe(id)}, which starts ${describe(`${text}`.slice(0, 20))}`;
      if (!reported) report(fault('CORRUPT_DATA', action, cause, remedy));
    },

    *erase(id) {
      corrupt.delete(id);
      for (const each of [id, ...(yield* backups(id))].reverse()) yield storage.removeItem(each);
    },

    list() {
      const web = storage as Partial<Storage>;
      if (typeof web.key !== 'function' || typeof web.length !== 'number') return [];
      return Array.from({ length: web.length }, (_, at) => web.key!(at) ?? '');
    },
  };
}
