import { fault } from '../fault';

const STORE = 'items';
/**
 * The key of the time at which something was last removed, or the database was made. It is no
 * string, so it cannot be an item's.
 */
export const LAST_REMOVAL = ['last removal'];

/** `write` makes all its requests at once; `update` may make more when the first has its answer. */
type Mode = 'read' | 'write' | 'update';
type Action<T> = (items: IDBObjectStore) => IDBRequest<T>;
export type Run = <T>(mode: Mode, act: Action<T>) => Promise<T>;

function transact<T>(database: IDBDatabase, mode: Mode, act: Action<T>): Promise<T> {
  const transaction = database.transaction(STORE, mode === 'read' ? 'readonly' : 'readwrite');
  const request = act(transaction.objectStore(STORE));
  // Left to commit by itself, a write would be aborted if the page went first. A read must be left:
  // Chromium would call it complete before a large value had arrived.
  if (mode === 'write') transaction.commit?.();
  return new Promise((resolve, reject) => {
    transaction.oncomplete = () => resolve(request.result);
    transaction.onabort = () => reject(transaction.error ?? request.error);
  });
}

/** Gives a function that runs one transaction, and opens the database whenever it is not open. */
export function connect(name: string): Run {
  let database: IDBDatabase | undefined;
  let opening: Promise<IDBDatabase> | undefined;

  const open = (): Promise<IDBDatabase> =>
    new Promise<IDBDatabase>((resolve, reject) => {
      const request = indexedDB.open(name);
      request.onupgradeneeded = () =>
        request.result.createObjectStore(STORE).put(Date.now(), LAST_REMOVAL);
      request.onerror = () => reject(request.error);
      request.onsuccess = () => {
        const opened = request.result;
        // Otherwise whoever deletes the database would wait for this page to close.
        opened.onversionchange = () => opened.close();
        if (opened.objectStoreNames.contains(STORE)) {
          database = opened;
          resolve(opened);
        } else {
          opened.close();
          reject(
            Error(
              `the database "${name}" is another program's: pass indexedDbStorage another name`,
            ),
          );
        }
      };
    })
      .catch((cause: Error | null) => {
        if (cause?.name !== 'SecurityError') throw cause;
        throw fault(
          'STORAGE_UNAVAILABLE',
          'open indexedDB',
          cause,
          'Allow site data to keep the state',
        );
      })
      .finally(() => {
        opening = undefined;
      });

  return (mode, act) => {
    try {
      if (database) return transact(database, mode, act);
    } catch {
      // The connection was closed: by the browser, or for another tab to delete the database.
      database = undefined;
    }
    opening ??= open();
    return opening.then((opened) => transact(opened, mode, act));
  };
}
