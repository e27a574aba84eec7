interface PageHandlers {
  /** The page is hidden, and may be closed without notice. */
  hide?(): void;
  /** The page is being left or frozen, so no timer will fire. */
  leave(): void;
  /** The page runs again, and has heard of no other tab's saves meanwhile. */
  resume(): void;
}

/** Follows the page's life, if there is a page. Returns a stop function. */
export function watchPage({ hide, leave, resume }: PageHandlers): () => void {
  const handlers = {
    visibilitychange: () => document.visibilityState === 'hidden' && hide?.(),
    freeze: leave,
    resume,
    pagehide: leave,
    pageshow: (event: PageTransitionEvent) => event.persisted && resume(),
  };
  function toggle(method: 'addEventListener' | 'removeEventListener'): void {
    if (typeof document === 'undefined' || typeof window === 'undefined') return;
    for (const [type, handler] of Object.entries(handlers)) {
      (type.startsWith('page') ? window : document)[method](type, handler as EventListener);
    }
  }
  toggle('addEventListener');
  return () => toggle('removeEventListener');
}
