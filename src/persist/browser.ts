import { fault } from './fault';
import type { PersistStorage } from './types';

/** The page's storage, or `undefined` on a server. Throws if the browser blocks it. */
export function webStorage(kind: 'local' | 'session'): PersistStorage | undefined {
  const name = `${kind}Storage` as const;
  // Node and Deno have a Web Storage of their own, which all requests would share.
  const builtIn = 'Storage' in globalThis && Object.getOwnPropertyDescriptor(globalThis, name)?.get;
  if (builtIn && typeof document === 'undefined') return;
  try {
    const storage = globalThis[name] as Storage | null | undefined;
    if (storage === null) throw Error('it is turned off');
    return storage;
  } catch (cause) {
    throw fault('STORAGE_UNAVAILABLE', `open ${name}`, cause, 'Allow site data to keep the state');
  }
}

interface PageHandlers {
  /** The page may never run again. */
  save(): void;
  /** Another tab may have changed what is stored. */
  sync(): void;
}

export interface Page {
  /** Whether the page is being left, so that no timer will fire. */
  leaving: boolean;
  stop(): void;
}

/** Follows the page's life and the other tabs, if there is a page. */
export function watchPage(storage: unknown, key: string, { save, sync }: PageHandlers): Page {
  const handlers = {
    visibilitychange: () => document.visibilityState === 'hidden' && save(),
    pagehide() {
      page.leaving = true;
      save();
    },
    // A page in the back/forward cache misses storage events.
    pageshow(event: PageTransitionEvent) {
      page.leaving = false;
      if (event.persisted) sync();
    },
    // The event's own value may be stale by now, so it serves only as a cue to read.
    storage(event: StorageEvent) {
      const ours = event.key === null || (event.key + '@').startsWith(key + '@');
      if (ours && event.storageArea === storage) sync();
    },
  };
  function toggle(method: 'addEventListener' | 'removeEventListener'): void {
    if (typeof document === 'undefined' || typeof window === 'undefined') return;
    for (const [type, handler] of Object.entries(handlers)) {
      (type === 'visibilitychange' ? document : window)[method](type, handler as EventListener);
    }
  }
  const page = { leaving: false, stop: () => toggle('removeEventListener') };
  toggle('addEventListener');
  return page;
}
