interface PageHandlers {
  /** The page may never run again. */
  save(): void;
  /** The page is back from the back/forward cache, where it heard of no other tab's saves. */
  resume(): void;
}

export interface PageLife {
  /** Whether the page is being left, so that no timer will fire. */
  leaving: boolean;
  stop(): void;
}

/** Follows the page's life, if there is a page. */
export function watchPage({ save, resume }: PageHandlers): PageLife {
  const handlers = {
    visibilitychange: () => document.visibilityState === 'hidden' && save(),
    pagehide() {
      page.leaving = true;
      save();
    },
    pageshow(event: PageTransitionEvent) {
      page.leaving = false;
      if (event.persisted) resume();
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
