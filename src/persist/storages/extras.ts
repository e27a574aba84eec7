import type { PersistStorage } from '../types';

/** What the storages that come with espalier can do besides the three methods. */
export interface Extras {
  /** Every key, if it can tell. */
  list?(): string[] | undefined | PromiseLike<string[]>;
  /** Whether there is no such key, in a storage that a program may clear itself. It never throws. */
  lacks?(key: string): boolean;
  /** Calls `changed` with each key that another writer has changed, or `null` for any. */
  watch?(changed: (key: string | null, isRemoved: boolean) => void): () => void;
  /** Calls `save` when the process is about to end. */
  onExit?(save: () => void): () => void;
  /** Starts a write that outlasts the page, with no wait before it. The key's text never changes. */
  setAtOnce?(key: string, text: string): PromiseLike<unknown>;
  /** Removes whatever killed saves have left of the keys that `isOwn` picks. */
  sweep?(isOwn: (key: string) => boolean): void;
  /** Passes the mode and link of a file that is about to go to those that take its place. */
  handOver?(key: string, heirs: readonly string[]): void;
  /** The global that it works with, which a server lacks. */
  needs?: 'indexedDB';
  /** Whether another writer's calls may take a moment to show. */
  lags?: boolean;
  /** The most characters that a log should take, where room is short. */
  logLimit?: number;
}

/** A symbol, since other libraries' storages have methods such as `keys` and `watch` of their own. */
export const EXTRAS = /* @__PURE__ */ Symbol.for('espalier.storage');

/** A page is folded while its log is still stored, so the log has to leave room for that. */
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
  return declaredExtras(storage) ?? {};
}
