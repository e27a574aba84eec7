import { interruption, type Watcher, type Transaction } from './extras';
import { answerTo, completionOf, LAST_REMOVAL } from './indexeddb-connection';

/**
 * `tell` is called with each change, once all of them have been committed. `recoveredAt` is when
 * the copies in localStorage were last looked for.
 */
export function toTransaction(
  items: IDBObjectStore,
  tell: Watcher,
  recoveredAt: number,
): Transaction {
  const { transaction } = items;
  const changes = new Map<string, boolean>();
  let isOver = false;
  transaction.oncomplete = transaction.onabort = () => (isOver = true);

  /** A transaction ends by itself if its task waits for something else, such as a migration. */
  function request<T>(make: () => T): T {
    try {
      return make();
    } catch (cause) {
      const hasEnded = /^(TransactionInactive|InvalidState)Error$/.test((cause as Error).name);
      throw transaction.error ?? (hasEnded ? interruption(cause) : cause);
    }
  }

  return {
    isAtomic: true,
    getItem: (key) => answerTo(request(() => items.get(key))),

    // A write that fails aborts the transaction, so there is no need to wait for each.
    setItem(key, text) {
      request(() => items.put(text, key));
      changes.set(key, false);
    },
    removeItem(key) {
      request(() => items.delete(key));
      changes.set(key, true);
    },

    list: () =>
      answerTo(request(() => items.getAllKeys())).then((keys) =>
        keys.filter((key) => typeof key === 'string'),
      ),

    async commit() {
      if (!changes.size) return;
      // A full database takes a transaction that only removes, so that one goes without the time.
      const isMixed = new Set(changes.values()).size > 1;
      if (isMixed) request(() => items.put(recoveredAt, LAST_REMOVAL));
      if (!isOver) await completionOf(transaction);
      else if (transaction.error) throw transaction.error;
      changes.forEach((isRemoved, key) => tell(key, isRemoved));
    },

    abort() {
      try {
        transaction.abort();
      } catch {
        // It has ended already.
      }
      return true;
    },
  };
}
