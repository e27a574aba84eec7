import { describe } from '../../error';
import { backupOf, hasCode, unreadable } from '../fault';
import { isInterruption, type Extras, type Transaction } from '../storages/extras';
import { isThenable, type Task } from '../tasks';
import type { PersistStorage, Report } from '../types';

export type Text = string | undefined;

/** A storage in which text that could not be read is never overwritten without a backup. */
export interface Items {
  /** Runs `task` as one transaction if the storage has those, and again if that is interrupted. */
  transact<T>(mode: 'read' | 'write', task: () => Task<T>): Task<T>;
  /** The open transaction. */
  transaction: Transaction | undefined;
  /** Set when a transaction is taken back, so that what is known of the items may be untrue. */
  wasRolledBack: boolean;
  get(ids: readonly string[]): Task<Text[]>;
  /** Gives `fallback` if the storage throws. */
  getOr(id: string, fallback: string): Task<Text>;
  /** Writes `text`, or removes the item if there is none. */
  set(id: string, text?: string): Task;
  /** Writes data in the place of `old`, and makes sure that the storage has not dropped it. */
  setData(id: string, text: string, old?: string): Task;
  /** What `read` makes of an item's text. If it throws, the item is damaged. */
  parse<T>(id: string, text: Text, read: (text: string) => T): T | undefined;
  /** Has the item backed up before it is next written, and reports `cause` once. */
  markDamaged(id: string, text: string, cause: unknown, remedy?: string): void;
  isDamaged(id: string): boolean;
  forgetDamage(id: string): void;
  /** Every id in the storage, if it can tell. `texts` are what `get` has just given for `ids`. */
  list(ids: readonly string[], texts: readonly Text[]): Task<string[] | undefined>;
}

const MAX_TRIES = 100;
const MAX_INTERRUPTIONS = 30;
const WRONG_ANSWER = 'getItem does not give back the text that setItem was given';

/** Ends a loop that waits on what a storage answers, and would hang on one that answers wrongly. */
export function checkTries(tries: number): void {
  if (tries > MAX_TRIES) throw Error(WRONG_ANSWER);
}

/** A storage gave something other than text. Trying again is of no use. */
export class NotTextError extends Error {}

/** A storage took a write without an error, and does not have it. */
export class DroppedWriteError extends Error {}

/** Whether nothing may be saved after this error, until `clear` or a restart. */
export const isFatal = (error: unknown): boolean =>
  error instanceof NotTextError ||
  hasCode(error, 'NEWER_VERSION', 'MIGRATION_FAILED', 'STORAGE_UNAVAILABLE');

/** Runs a step that may fail. Gives a list with what it threw, which is empty if it succeeded. */
export function* faultsOf(task: Task<unknown>): Task<unknown[]> {
  try {
    yield* task;
    return [];
  } catch (error) {
    if (isFatal(error) || isInterruption(error)) throw error;
    return [error];
  }
}

export function* succeeds(task: Task<unknown>): Task<boolean> {
  return !(yield* faultsOf(task)).length;
}

/** The most calls that are made at once, so that a long log does not flood a slow storage. */
const BATCH = 256;

function toText(answer: unknown): Text {
  if (typeof answer === 'string' || answer === undefined) return answer;
  if (answer === null) return undefined;
  const remedy = 'wrap the storage so that it neither parses nor converts';
  throw new NotTextError(`${WRONG_ANSWER}, but ${describe(answer)}: ${remedy}`);
}

export function createItems(
  storage: PersistStorage,
  extras: Extras,
  key: string,
  report: Report,
): Items {
  const damaged = new Map<string, string>();
  const access = (): PersistStorage => items.transaction ?? storage;

  function* get(ids: readonly string[]): Task<Text[]> {
    const texts: Text[] = [];
    for (let at = 0; at < ids.length; at += BATCH) {
      const reads = ids.slice(at, at + BATCH).map((id) => access().getItem(id));
      const answers = (reads.some(isThenable) ? yield Promise.all(reads) : reads) as unknown[];
      for (const answer of answers) texts.push(toText(answer));
    }
    return texts;
  }

  function* backUp(id: string, text: string): Task {
    for (let number = 1; ; number++) {
      checkTries(number);
      const [kept = text] = yield* get([backupOf(id, number)]);
      if (kept === text) return void (yield access().setItem(backupOf(id, number), text));
    }
  }

  const items: Items = {
    transaction: undefined,
    wasRolledBack: false,
    get,
    isDamaged: (id) => damaged.has(id),
    forgetDamage: (id) => void damaged.delete(id),

    *getOr(id, fallback) {
      try {
        return (yield* get([id]))[0];
      } catch {
        return fallback;
      }
    },

    *transact(mode, task) {
      if (!extras.begin || items.transaction) return yield* task();
      for (let attempt = 0; ; attempt++) {
        try {
          items.transaction = (yield extras.begin(key, mode, attempt)) as Transaction;
          const result = yield* task();
          yield items.transaction.commit();
          return result;
        } catch (error) {
          if (items.transaction?.abort() && mode === 'write') items.wasRolledBack = true;
          if (!isInterruption(error)) throw error;
          if (attempt === MAX_INTERRUPTIONS) throw Object.assign(error!, { isInterruption: false });
        } finally {
          items.transaction = undefined;
        }
      }
    },

    *set(id, text) {
      if (damaged.has(id)) yield* backUp(id, damaged.get(id)!);
      try {
        yield text === undefined ? access().removeItem(id) : access().setItem(id, text);
      } catch (error) {
        // A call that timed out may have been carried out, and its edits must not be saved twice.
        if (text === undefined || (yield* items.getOr(id, '')) !== text) throw error;
      }
      damaged.delete(id);
    },

    *setData(id, text, old) {
      yield* items.set(id, text);
      if (items.transaction) return;
      // If reading fails, the write itself still went through, and must not be made twice.
      const kept = yield* items.getOr(id, text);
      // Any other text is another writer's.
      const isDropped = kept !== text && (!kept || kept === old || text.startsWith(kept));
      if (isDropped) throw new DroppedWriteError(`the storage dropped ${text.length} characters`);
    },

    parse(id, text, read) {
      try {
        const value = text === undefined ? undefined : read(text);
        if (damaged.size) damaged.delete(id);
        return value;
      } catch (cause) {
        items.markDamaged(id, text!, cause);
      }
    },

    markDamaged(id, text, cause, remedy) {
      if (damaged.get(id) === text) return;
      damaged.set(id, text);
      report(unreadable(extras.nameOf?.(id) ?? id, text, cause, remedy));
    },

    *list(ids, texts) {
      const listed = (yield (items.transaction ?? extras).list?.()) as string[] | undefined;
      // A wrapper that prefixes or hashes keys may list them as they are underneath.
      const isMissed = (id: string, at: number): boolean =>
        texts[at] !== undefined && !listed?.includes(id);
      return ids.some(isMissed) ? undefined : listed;
    },
  };
  return items;
}
