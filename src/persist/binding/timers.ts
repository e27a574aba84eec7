import { createSaveTimer } from '../save-timer';

/** The waits before the retries of a failed save, in ms. After the last, the next write tries. */
const BACKOFF = [250, 500, 1000, 2000, 5000];
/** How long saves wait for the lock before they count as failed, in ms. */
const PATIENCE = 10_000;
/** How long no save has to run for the moment to count as idle, in ms. */
const IDLE = 1000;
/** Compaction takes at most one part in this many of the time. */
const IDLE_RATIO = 20;

type Timeout = ReturnType<typeof setTimeout>;

export interface Timers {
  /** After a write. A timer is set until its save begins, so slow storage has one waiting at most. */
  saveSoon(): void;
  saveBegins(): void;
  /** Has the save go on in `ms`, and settles as it does then. `undefined` once it has waited too long. */
  resumeSave(ms: number): Promise<void> | undefined;
  /** No save waits for the lock any longer, so the next one has its full time. */
  endWait(): void;
  saveEnded(hasFailed: boolean): void;
  /** `took` is how long the last compaction took, in ms. */
  compactWhenIdle(took?: number): void;
  stop(): void;
}

/** A timer that does not keep a Node process from ending. */
function inBackground(action: () => void, ms: number): Timeout {
  const timeout = setTimeout(action, ms);
  timeout.unref?.();
  return timeout;
}

interface Actions {
  save(): void;
  resume(): Promise<void>;
  compact(): void;
}

export function createTimers(delay: number, { save, resume, compact }: Actions): Timers {
  const saving = createSaveTimer(save, delay);
  let retrying: Timeout | undefined;
  let compacting: Timeout | undefined;
  let resuming: Promise<void> | undefined;
  let waitingSince: number | undefined;
  let failures = 0;
  let idle = IDLE;
  let lastSave = 0;
  let isStopped = false;

  function compactIfIdle(): void {
    const wait = lastSave + IDLE - Date.now();
    if (wait > 0 && wait <= IDLE) {
      compacting = inBackground(compactIfIdle, wait);
    } else {
      compacting = undefined;
      if (typeof requestIdleCallback !== 'function') compact();
      else requestIdleCallback(() => isStopped || compact(), { timeout: IDLE });
    }
  }

  return {
    saveSoon: saving.start,
    saveBegins() {
      saving.cancel();
      clearTimeout(retrying);
    },
    resumeSave(ms) {
      waitingSince ??= Date.now();
      if (Date.now() - waitingSince > PATIENCE) return;
      return (resuming ??= new Promise((resolve) => setTimeout(resolve, ms)).then(() => {
        resuming = undefined;
        return resume();
      }));
    },
    endWait() {
      waitingSince = undefined;
    },
    saveEnded(hasFailed) {
      lastSave = Date.now();
      failures = hasFailed ? failures + 1 : 0;
      const wait = BACKOFF[failures - 1];
      if (wait && !isStopped) retrying = setTimeout(save, wait);
    },
    compactWhenIdle(took) {
      if (took !== undefined) idle = Math.max(IDLE, took * IDLE_RATIO);
      if (!isStopped) compacting ??= inBackground(compactIfIdle, idle);
    },
    stop() {
      isStopped = true;
      clearTimeout(retrying);
      clearTimeout(compacting);
    },
  };
}
