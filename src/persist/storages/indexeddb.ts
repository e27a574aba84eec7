import { checkArgument } from '../../error';
import type { PersistStorage } from '../types';
import { EXTRAS, type Extras } from './extras';

const STORE = 'items';

type Watcher = Parameters<NonNullable<Extras['watch']>>[0];
type Action<T> = (items: IDBObjectStore) => IDBRequest<T>;

function transact<T>(database: IDBDatabase, mode: IDBTransactionMode, act: Action<T>): Promise<T> {
  const transaction = database.transaction(STORE, mode);
  const request = act(transaction.objectStore(STORE));
  // Left to commit by itself, a write would be aborted if the page went first. A read must be left:
  // Chromium would call it complete before a large value had arrived.
  if (mode === 'readwrite') transaction.commit?.();
  return new Promise((resolve, reject) => {
    transaction.oncomplete = () => resolve(request.result);
    transaction.onabort = () => reject(transaction.error ?? request.error);
  });
}

/** Gives a function that runs one request, and opens the database whenever it is not open. */
function connect(name: string): <T>(mode: IDBTransactionMode, act: Action<T>) => Promise<T> {
  let database: IDBDatabase | undefined;
  let opening: Promise<IDBDatabase> | undefined;

  const open = (): Promise<IDBDatabase> =>
    new Promise<IDBDatabase>((resolve, reject) => {
      const request = indexedDB.open(name);
      request.onupgradeneeded = () => request.result.createObjectStore(STORE);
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
    }).finally(() => {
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

/** Tells other tabs and workers which keys have changed, since IndexedDB has no event for it. */
function createChannel(name: string): [tell: Watcher, watch: NonNullable<Extras['watch']>] {
  const watchers = new Set<Watcher>();
  let channel: BroadcastChannel | undefined;
  const open = (): BroadcastChannel | undefined =>
    typeof BroadcastChannel === 'function' ? new BroadcastChannel(`espalier:${name}`) : undefined;

  function tell(key: string | null, isRemoved: boolean): void {
    const sender = channel ?? open();
    sender?.postMessage([key, isRemoved]);
    if (sender !== channel) sender?.close();
  }

  function watch(watcher: Watcher): () => void {
    watchers.add(watcher);
    channel ??= open();
    if (channel) {
      channel.onmessage = ({ data }) => {
        if (typeof data?.[0] === 'string') for (const each of watchers) each(data[0], !!data[1]);
      };
    }
    return () => {
      watchers.delete(watcher);
      if (watchers.size) return;
      channel?.close();
      channel = undefined;
    };
  }

  return [tell, watch];
}

/**
 * A storage for `persist` in the IndexedDB database called `name`, for more data than localStorage
 * holds. It works in Workers too, and keeps tabs in step. It is asynchronous, so await `ready`. On a
 * server it holds nothing and keeps nothing.
 *
 * @example
 * await persist(store, { key: 'app', storage: indexedDbStorage() }).ready;
 */
export function indexedDbStorage(name = 'espalier'): PersistStorage {
  checkArgument(typeof name === 'string' && name, 'the name of a database', name);
  const run = connect(name);
  const [tell, watch] = createChannel(name);

  const setItem = (key: string, text: string): Promise<void> =>
    run('readwrite', (items) => items.put(text, key)).then(() => tell(key, false));

  const extras: Extras = {
    list: () => run('readonly', (items) => items.getAllKeys()).then((keys) => keys.map(String)),
    watch,
    setAtOnce(key, text) {
      const writing = setItem(key, text);
      // The page may be gone before that ends. A tab that hears this reads after the write.
      tell(key, false);
      return writing;
    },
    needs: 'indexedDB',
  };
  const storage = {
    getItem: (key: string) => run<string | undefined>('readonly', (items) => items.get(key)),
    setItem,
    removeItem: (key: string) =>
      run('readwrite', (items) => items.delete(key)).then(() => tell(key, true)),
    [EXTRAS]: extras,
  };
  return storage;
}
