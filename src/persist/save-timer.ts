export interface SaveTimer {
  /** Calls `save` after the delay, unless that is arranged already. */
  start(): void;
  cancel(): void;
}

export function createSaveTimer(save: () => void, delay: number): SaveTimer {
  let timeout: ReturnType<typeof setTimeout> | undefined;
  let startedAt = 0;

  function cancel(): void {
    clearTimeout(timeout);
    timeout = undefined;
  }

  return {
    cancel,
    start() {
      // One that is long overdue may never fire, as when a test's fake timers were taken away.
      const isOverdue = Math.abs(Date.now() - startedAt) > delay + 1000;
      if (timeout !== undefined && !isOverdue) return;
      const wait = timeout === undefined ? delay : 0;
      cancel();
      startedAt = Date.now();
      timeout = setTimeout(save, wait);
    },
  };
}
