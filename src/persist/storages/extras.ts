import type { PersistStorage } from '../types';

export type Watcher = (key: string | null, isRemoved: boolean) => void;

/**
 * A task's access to a storage that keeps writers apart. Once another writer has revoked it, or it
 * has ended early, its calls throw an error that `isInterruption` knows, and the task starts again.
 */
export interface Transaction extends PersistStorage {
  list(): string[] | undefined | PromiseLike<string[]>;
  /** Revokes the other writers' transactions: none that has begun writes after this returns. */
  revokeOthers?(): void;
  commit(): unknown;
  /** Tells whether what was written has been taken back. */
  abort(): boolean;
  /** Whether its writes arrive all or none. */
  readonly isAtomic?: boolean;
  /** What `isMissing` gave before the transaction began, which may have made the storage anew. */
  readonly isNew?: boolean;
  /** Whether it begins with writes that a page left behind, which no one has announced. */
  readonly hasRecovered?: boolean;
}

/** Writes that outlast a page that is being left, in a storage that is asynchronous. */
export interface Unload {
  /** Starts a write with no wait before it. */
  setItem(key: string, text: string): PromiseLike<unknown>;
  /** Keeps `text` for the next page, apart from the items. */
  keep(key: string, text: string): void;
  /** Gives what is kept under the keys that start with `prefix`, and forgets it. */
  take(prefix: string): string[];
}

/** What the storages that come with espalier can do besides the three methods. */
export interface Extras {
  /** The same for two storages that keep their items in one place. */
  place?: unknown;
  /** The storage as it was made. `begin` and `unload` would bypass methods that were replaced. */
  original?: PersistStorage;
  /** `attempt` counts the interruptions of this task so far. */
  begin?(key: string, mode: 'read' | 'write', attempt: number): Transaction | Promise<Transaction>;
  unload?: Unload;
  /** Every key, if it can tell. */
  list?(): string[] | undefined | PromiseLike<string[]>;
  /** Whether the storage itself has gone, as opposed to being empty. */
  isMissing?(): boolean;
  /** Whether there is no such key, in a storage that a program may clear itself. It never throws. */
  lacks?(key: string): boolean;
  /** Calls `changed` with each key that another writer has changed, or `null` for any. */
  watch?(changed: Watcher): () => void;
  /** Calls `save` when the process is about to end. */
  onExit?(save: () => void): () => void;
  /** Removes whatever killed saves have left of the keys that `isOwn` picks. */
  sweep?(isOwn: (key: string) => boolean): void;
  /** Gives the permissions and link of a file that is about to go to those that replace it. */
  passPermissions?(key: string, replacements: readonly string[]): void;
  /** What a message calls the item. */
  nameOf?(key: string): string;
  /** The global that it works with, which a server lacks. */
  needs?: 'indexedDB';
  /** Whether another writer's calls may take a moment to show. */
  lags?: boolean;
  /** The most characters that a log should take, where room is short. */
  logLimit?: number;
}

export const interruption = (cause: unknown): Error =>
  Object.assign(Error('other writers kept interrupting it'), { cause, isInterruption: true });

export const isInterruption = (error: unknown): boolean => !!Object(error).isInterruption;

/** A symbol, since other libraries' storages have methods such as `keys` and `watch` of their own. */
export const EXTRAS = /* @__PURE__ */ Symbol.for('espalier.storage');

/** A page is compacted while its log is still stored, so the log has to leave room for that. */
const WEB_LOG_LIMIT = 200_000;

/** Follows other tabs' changes to a Web Storage. `undefined` outside a page. */
export function watchTabs(storage: Storage): Extras['watch'] {
  if (typeof document === 'undefined' || typeof window === 'undefined') return;
  return (changed) => {
    // The event's own value may be stale by now, so it serves only as a cue to read.
    const listener = (event: StorageEvent): void => {
      if (event.storageArea === storage) changed(event.key, event.newValue === null);
    };
    window.addEventListener('storage', listener);
    return () => window.removeEventListener('storage', listener);
  };
}

function webExtras(storage: Storage): Extras {
  return {
    place: storage,
    list: () => Array.from({ length: storage.length }, (_, at) => storage.key(at) ?? ''),
    lacks(key) {
      try {
        return storage.getItem(key) === null;
      } catch {
        return false;
      }
    },
    watch: watchTabs(storage),
    // Each tab works on a copy of its own.
    lags: true,
    logLimit: WEB_LOG_LIMIT,
  };
}

/** What one of our own storages has said that it can do. */
export const declaredExtras = (storage: PersistStorage): Extras | undefined =>
  (storage as { [EXTRAS]?: Extras })[EXTRAS];

export function extrasOf(storage: PersistStorage): Extras {
  const web = storage as Partial<Storage>;
  if (typeof web.key === 'function' && typeof web.length === 'number') {
    return webExtras(storage as Storage);
  }
  const extras = declaredExtras(storage) ?? {};
  const isWrapped = (['getItem', 'setItem', 'removeItem'] as const).some(
    (method) => storage[method] !== extras.original?.[method],
  );
  return isWrapped ? { ...extras, begin: undefined, unload: undefined } : extras;
}
