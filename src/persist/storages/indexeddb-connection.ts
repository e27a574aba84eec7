import { fault } from '../fault';

const STORE = 'items';
/**
 * The key of the time at which something was last removed, or the database was made. It is no
 * string, so it cannot be an item's.
 */
export const LAST_REMOVAL = ['last removal'];

/**
 * How long opening may take, in ms. No event tells that it waits behind a deletion which another
 * connection blocks, though that is likely once this one has been asked to close.
 */
const PATIENCE = { usual: 30_000, afterClosing: 3000 };

/** Starts a transaction: at once if the database is open. */
export type Start = (mode: IDBTransactionMode) => IDBObjectStore | Promise<IDBObjectStore>;

export const completionOf = (transaction: IDBTransaction): Promise<unknown> =>
  new Promise((resolve, reject) => {
    transaction.oncomplete = resolve;
    transaction.onabort = () => reject(transaction.error ?? Error('the transaction was aborted'));
  });

export const answerTo = <T>(request: IDBRequest<T>): Promise<T> =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = (event) => {
      // Otherwise one item that cannot be read would abort the transaction.
      event.preventDefault();
      reject(request.error);
    };
  });

async function open(name: string, version?: number): Promise<IDBDatabase> {
  const request = indexedDB.open(name, version);
  request.onupgradeneeded = () =>
    request.result.createObjectStore(STORE).put(Date.now(), LAST_REMOVAL);
  const database = await answerTo(request);
  if (database.objectStoreNames.contains(STORE)) return database;
  database.close();
  // Merely looking for a database creates an empty one.
  if (!database.objectStoreNames.length) return open(name, database.version + 1);
  throw Error(`the database "${name}" is another program's: pass indexedDbStorage another name`);
}

function explain(cause: Error | null): unknown {
  if (cause?.name !== 'SecurityError') return cause;
  return fault('STORAGE_UNAVAILABLE', 'open indexedDB', cause, 'Allow site data to keep the state');
}

/** Opens the database whenever it is needed and not open. */
export function connect(name: string): Start {
  let database: IDBDatabase | undefined;
  let opening: Promise<IDBDatabase> | undefined;
  let patience = PATIENCE.usual;

  function keep(opened: IDBDatabase): IDBDatabase {
    // Otherwise whoever deletes the database would wait for this page to close.
    opened.onversionchange = () => {
      opened.close();
      patience = PATIENCE.afterClosing;
    };
    return (database = opened);
  }

  /** Once it has taken too long, this fails at once until the database has opened after all. */
  function reopen(): Promise<IDBDatabase> {
    return (opening ??= new Promise((resolve, reject) => {
      const blocked = Error(`the database "${name}" does not open: another tab may be blocking it`);
      const timeout = setTimeout(reject, patience, blocked);
      open(name)
        .then(keep)
        .then(resolve, (cause) => reject(explain(cause)))
        .then(() => {
          clearTimeout(timeout);
          opening = undefined;
        });
    }));
  }

  return (mode) => {
    const startIn = (opened: IDBDatabase) => opened.transaction(STORE, mode).objectStore(STORE);
    try {
      if (database) return startIn(database);
    } catch {
      // The connection was closed: by the browser, or for another tab to delete the database.
      database = undefined;
    }
    return reopen().then(startIn);
  };
}
