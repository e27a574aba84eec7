import { describe } from '../../error';
import { unreadable } from '../fault';
import { extrasOf } from '../storages/extras';
import { isThenable, type Task } from '../tasks';
import type { PersistStorage, Report } from '../types';
import { backupOf } from './names';

/** A storage in which text that could not be read is never overwritten without a backup. */
export interface Items {
  get(ids: readonly string[]): Task<(string | undefined)[]>;
  /** Writes `text`, or removes the item if there is none. */
  set(id: string, text?: string): Task;
  /** What `read` makes of an item's text. If it throws or gives nothing, the item is damaged. */
  parse<T>(id: string, text: string | undefined, read: (text: string) => T | false): T | undefined;
  /** Has the item backed up before it is next written, and reports `cause` once. */
  markDamaged(id: string, text: string, cause: unknown, remedy?: string): void;
  isDamaged(id: string): boolean;
  /** Removes an item and its backups, whose ids `nameBackup` gives. */
  erase(id: string, nameBackup?: typeof backupOf): Task;
  /** Every id in the storage, if it can tell. `texts` are what `get` has just given for `ids`. */
  list(ids: readonly string[], texts: readonly (string | undefined)[]): Task<string[] | undefined>;
}

const MAX_TURNS = 100;
const WRONG_ANSWER = 'getItem does not give back the text that setItem was given';

/** Ends a loop that waits on what a storage answers, and would hang on one that answers wrongly. */
export function checkTurn(turn: number): void {
  if (turn > MAX_TURNS) throw Error(WRONG_ANSWER);
}

/** A storage gave something other than text. Trying again is of no use. */
export class NotTextError extends Error {}

/** The most calls that are made at once, so that a long log does not flood a slow storage. */
const BATCH = 256;

export function createItems(storage: PersistStorage, report: Report): Items {
  const damaged = new Map<string, string>();

  function toText(answer: unknown): string | undefined {
    if (typeof answer === 'string' || answer === undefined) return answer;
    if (answer === null) return undefined;
    const remedy = 'wrap the storage so that it neither parses nor converts';
    throw new NotTextError(`${WRONG_ANSWER}, but ${describe(answer)}: ${remedy}`);
  }

  function* get(ids: readonly string[]): Task<(string | undefined)[]> {
    const texts: (string | undefined)[] = [];
    for (let at = 0; at < ids.length; at += BATCH) {
      const reads = ids.slice(at, at + BATCH).map((id) => storage.getItem(id));
      const answers = (reads.some(isThenable) ? yield Promise.all(reads) : reads) as unknown[];
      for (const answer of answers) texts.push(toText(answer));
    }
    return texts;
  }

  /** The ids of an item's backups, and then of the next: one that is free, or holds `text`. */
  function* backups(idOf: (number: number) => string, text?: string): Task<string[]> {
    for (const ids: string[] = []; ;) {
      checkTurn(ids.length);
      ids.push(idOf(ids.length + 1));
      const [kept = text] = yield* get(ids.slice(-1));
      if (kept === text) return ids;
    }
  }

  function* holds(id: string, text: string): Task<boolean> {
    try {
      return (yield* get([id]))[0] === text;
    } catch {
      return false;
    }
  }

  function markDamaged(id: string, text: string, cause: unknown, remedy?: string): void {
    if (damaged.get(id) === text) return;
    damaged.set(id, text);
    report(unreadable(id, text, cause, remedy));
  }

  return {
    get,
    markDamaged,
    isDamaged: (id) => damaged.has(id),

    *set(id, text) {
      const unread = damaged.get(id);
      if (unread !== undefined) {
        const ids = yield* backups((number) => backupOf(id, number), unread);
        yield storage.setItem(ids.pop()!, unread);
      }
      try {
        yield text === undefined ? storage.removeItem(id) : storage.setItem(id, text);
      } catch (error) {
        // A call that timed out may have been carried out, and its edits must not be saved twice.
        if (text === undefined || !(yield* holds(id, text))) throw error;
      }
      damaged.delete(id);
    },

    parse(id, text, read) {
      if (text === undefined) return void damaged.delete(id);
      let cause: unknown;
      try {
        const value = read(text);
        if (value) return (damaged.delete(id), value);
        cause = Error('its fields are not as expected');
      } catch (error) {
        cause = error;
      }
      markDamaged(id, text, cause);
    },

    *erase(id, nameBackup = backupOf) {
      damaged.delete(id);
      const kept = (yield* backups((number) => nameBackup(id, number))).slice(0, -1);
      for (const each of [id, ...kept].reverse()) yield storage.removeItem(each);
    },

    *list(ids, texts) {
      const listed = (yield extrasOf(storage).list?.()) as string[] | undefined;
      // A wrapper that prefixes or hashes keys may list them as they are underneath.
      const isMissed = (id: string, at: number): boolean =>
        texts[at] !== undefined && !listed?.includes(id);
      return ids.some(isMissed) ? undefined : listed;
    },
  };
}
