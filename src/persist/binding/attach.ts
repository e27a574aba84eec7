// Decides when to load, save and compact, and what follows from a fault. One task runs at a time.

import { describe, type StoreError } from '../../error';
import type { AnyStore, ExactCommit } from '../../store/types';
import { fault } from '../fault';
import { isFatal, NotTextError, type Hint } from '../log/log';
import { watchPage } from '../page-life';
import type { UpdateStatus } from '../start';
import { extrasOf } from '../storages/extras';
import { createQueue, type Task } from '../tasks';
import type { Persistence, PersistStorage } from '../types';
import { createBinding, type Progress, type Settings } from './binding';
import { findEarlier, forgetCalls, type Call } from './earlier-calls';
import { createTimers } from './timers';

/** A compaction that is tried this often with no save between has met something that it cannot do. */
const MAX_COMPACTIONS = 4;

export function attach(
  store: AnyStore,
  storage: PersistStorage,
  settings: Settings,
  update: UpdateStatus,
): Omit<Persistence, 'status'> {
  const { key, report } = settings;
  const extras = extrasOf(storage);
  const progress: Progress = { isLoaded: false, isStopped: false, clearing: 0 };
  const binding = createBinding(store, storage, settings, progress);
  const { log, outbox } = binding;
  const enqueue = createQueue();
  /** Why the stored data could not be loaded. Nothing is saved over it until `clear`. */
  let barrier: StoreError | undefined;
  /** The last save's faults. An `onError` that writes to the store would never end on repeats. */
  let reported: string[] = [];
  /** The reading that is waiting in the queue, if one is. */
  let waiting: Hint | undefined;
  /** Whether the page is being left or is frozen, so that no timer will fire. */
  let isLeaving = false;
  let compactions = 0;
  let stateAtStop: unknown;

  const isUnsaved = (): boolean => outbox.commits.length > 0 || log.hasUpgrade();
  const lockWait = (): number => log.inPlace?.wait() ?? 0;

  function bar(cause: unknown): void {
    const remedy = 'Nothing is saved until a restart or clear()';
    const isExplained = isFatal(cause) && !(cause instanceof NotTextError);
    barrier = isExplained
      ? (cause as StoreError)
      : fault('LOAD_FAILED', `load ${describe(key)}`, cause, remedy);
    report(barrier);
  }

  /** Runs a task that throws only what is fatal, unless something fatal has happened. */
  function* guarded<T>(task: Task<T>): Task<T | undefined> {
    try {
      if (!barrier) return yield* task;
    } catch (cause) {
      bar(cause);
    }
  }

  function* load(): Task {
    const earlier = yield* findEarlier(store, call);
    // One that is still running has the writes so far, and saves them.
    if (earlier.some((other) => !other.isStopped())) binding.forgetAll();
    for (const lastSave of earlier.map((other) => other.end())) yield lastSave;
    yield* guarded(binding.load(earlier));
    progress.isLoaded = true;
    if (!progress.isStopped) forgetCalls(store, earlier);
    if (isLeaving) saveAtOnce();
    if (!progress.clearing && log.holdsExcluded()) yield* guarded(log.compact('idle'));
    if (!barrier && log.whenDue()) timers.compactWhenIdle();
    update({ loaded: true, unsaved: isUnsaved() });
  }

  function* sync(): Task {
    const { needsFullRead, mayBeCleared } = waiting!;
    waiting = undefined;
    if (barrier || progress.isStopped) return;
    try {
      yield* log.read(needsFullRead);
      if (mayBeCleared) yield* binding.settleEmptied(true);
      if (log.hasUpgrade()) timers.saveSoon();
      update({ unsaved: isUnsaved() });
    } catch (cause) {
      if (isFatal(cause)) bar(cause);
      else
        report(fault('LOAD_FAILED', `follow ${describe(key)}`, cause, 'The next save tries again'));
    }
  }

  function syncSoon(hint: Hint): void {
    const earlier = waiting;
    waiting = {
      needsFullRead: hint.needsFullRead || !!earlier?.needsFullRead,
      mayBeCleared: hint.mayBeCleared || !!earlier?.mayBeCleared,
    };
    if (!earlier) enqueue(sync());
  }

  function* compactIfDue(): Task {
    const when = !progress.isStopped && !progress.clearing && !barrier && log.whenDue();
    if (when === 'later') return timers.compactWhenIdle();
    if (!when || compactions++ >= MAX_COMPACTIONS) return;
    const start = Date.now();
    log.inPlace?.endWait();
    yield* guarded(log.compact('idle'));
    if (lockWait()) compactions--;
    timers.compactWhenIdle(Date.now() - start);
  }

  /** Gives a promise if the save goes on later, when this writer has the lock. */
  function* save(): Task<Promise<void> | void> {
    timers.saveBegins();
    log.inPlace?.endWait();
    const hasWork = isUnsaved() && !barrier && !progress.clearing;
    const haste = isLeaving ? 'leaving' : progress.isStopped ? 'stopping' : undefined;
    const errors = (hasWork && (yield* guarded(binding.save(haste)))) || [];
    const hasFailed = errors.some(({ code }) => code === 'SAVE_FAILED');
    const rest = hasFailed && lockWait() ? timers.resumeSave(lockWait()) : undefined;
    if (rest) return rest;
    timers.endWait();
    if (hasWork && !barrier) {
      timers.saveEnded(hasFailed);
      compactions = 0;
      timers.compactWhenIdle();
      update({ unsaved: isUnsaved(), error: errors[0] });
    }
    const repeats = reported;
    reported = errors.map(({ message }) => message);
    errors.filter(({ message }) => !repeats.includes(message)).forEach(report);
    if (barrier ?? errors[0]) throw barrier ?? errors[0];
  }

  function* clear(task: Task): Task {
    try {
      yield* task;
      barrier = undefined;
      update({ unsaved: isUnsaved(), error: undefined });
    } catch (cause) {
      const error = fault('SAVE_FAILED', `clear ${describe(key)}`, cause, 'Try again');
      report(error);
      throw error;
    } finally {
      progress.clearing--;
    }
  }

  function* leave(done: boolean): Task {
    yield* guarded(log.leave(done, outbox.commits.length > 0));
  }

  const flush = (): Promise<void> => enqueue(save());
  // A fault has been reported by the time that it rejects.
  const saveQuietly = (): Promise<void> => flush().catch(() => {});

  function resumeSave(): Promise<void> {
    const saved = flush();
    if (progress.isStopped) enqueue(leave(true));
    return saved;
  }

  /** Has what is unsaved outlast the page, in a storage that is asynchronous. */
  function saveAtOnce(): void {
    if (!log.unload || barrier || progress.clearing || log.hasUpgrade()) return;
    if (progress.isLoaded) binding.saveAtOnce();
    else binding.keepEarlyWrites();
  }

  const page = {
    hide: saveQuietly,
    leave() {
      isLeaving = true;
      saveAtOnce();
      saveQuietly();
      enqueue(leave(false));
    },
    resume() {
      isLeaving = false;
      // What it kept through its own `localStorage.clear()` is no other tab's doing.
      enqueue(binding.settleEmptied(false));
      syncSoon({ needsFullRead: true, mayBeCleared: true });
    },
  };

  function stop(): void {
    if (!progress.isStopped && progress.isLoaded)
      stateAtStop = binding.baseline.selection.wrap(store.get());
    progress.isStopped = true;
    for (const end of endings.splice(0)) end?.();
    const saved = saveQuietly();
    // The last save may still be under way when the page is left.
    if (isUnsaved()) saved.then(watchPage(page));
    enqueue(leave(true));
  }

  function onCommit({ changes }: ExactCommit): void {
    if (!binding.record(changes)) return;
    // These writes will never be saved, and `clear` forgets them.
    if (barrier && !progress.clearing) outbox.remove(outbox.commits.slice(1));
    update({ unsaved: true });
    if (isLeaving) page.leave();
    else timers.saveSoon();
  }

  const timers = createTimers(settings.delay, {
    save: saveQuietly,
    resume: resumeSave,
    compact: () => enqueue(compactIfDue()),
  });
  const call: Call = {
    key,
    storage,
    isStopped: () => progress.isStopped,
    paths: settings.paths,
    baseline: binding.baseline,
    savedState: () => (barrier || isUnsaved() ? undefined : stateAtStop),
    end() {
      if (!progress.isStopped) stop();
      return progress.isLoaded && !isUnsaved() && !progress.clearing ? undefined : saveQuietly();
    },
  };
  const endings = [
    store.onCommit(onCommit, { exact: true }),
    watchPage(page),
    timers.stop,
    log.watch(syncSoon),
    extras.onExit?.(stop),
  ];

  const loaded = enqueue(load());
  binding.redoEarlyWrites();
  // For a migration, the starting values, and the writes that were made before loading ended.
  const firstSave = saveQuietly();
  return {
    ready: loaded.then(() => (log.hasUpgrade() || settings.saveInitial ? firstSave : undefined)),
    flush,
    stop,

    clear() {
      binding.forgetAll();
      progress.clearing++;
      const cleared = enqueue(clear(log.clear()));
      saveQuietly();
      return cleared;
    },
  };
}
