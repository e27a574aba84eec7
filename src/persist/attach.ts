import { describe, StoreError } from '../error';
import type { AnyStore } from '../store/types';
import { fault } from './fault';
import { NotTextError } from './format/items';
import { catchUp } from './loading/catch-up';
import { followClear, noteWrite } from './loading/cleared';
import { createReplica } from './loading/replica';
import { createNoter } from './saving/changes';
import { erase } from './saving/erase';
import { watchPage } from './saving/page-life';
import { isFatal, save, saveAtOnce, saveFailed } from './saving/save';
import { tidy, withExcluded } from './saving/tidy';
import { isUntidy, type Occasion } from './saving/tidy-policy';
import { createTimers } from './saving/timers';
import { createWriter, resign } from './saving/writer';
import { createSession } from './session';
import type { Settings } from './settings';
import type { UpdateStatus } from './start';
import { createQueue, type Task } from './tasks';
import type { Persistence, PersistStorage } from './types';

/** Tidying that is tried this often with no save between has met something that it cannot do. */
const MAX_TIDYINGS = 4;

/** Decides when to load, save and tidy, and what follows from a fault. One task runs at a time. */
export function attach(
  store: AnyStore,
  storage: PersistStorage,
  settings: Settings,
  update: UpdateStatus,
): Omit<Persistence, 'status'> {
  const { key, delay, report } = settings;
  const session = createSession(store, storage, settings);
  const { ids, extras, outbox, turn } = session;
  const enqueue = createQueue();
  /** Why the stored data could not be loaded. Nothing is saved over it until `clear`. */
  let barrier: StoreError | undefined;
  /** The last save's faults. An `onError` that writes to the store would never end on repeats. */
  let reported: string[] = [];
  /** The reading that is waiting in the queue, if one is. */
  let waiting: { thorough: boolean; mayBeCleared: boolean } | undefined;
  let tidyings = 0;

  const isUnsaved = (): boolean => outbox.commits.length > 0 || !!session.upgrade;

  function bar(cause: unknown): void {
    const remedy = 'Nothing is saved until a restart or clear()';
    const isExplained = isFatal(cause) && !(cause instanceof NotTextError);
    barrier = isExplained
      ? (cause as StoreError)
      : fault('LOAD_FAILED', `load ${describe(key)}`, cause, remedy);
    report(barrier);
  }

  function* load(): Task {
    try {
      yield* catchUp(session, true);
      session.holdsExcluded = session.scope.excludes && withExcluded(session).length > 0;
      if (session.holdsExcluded && !session.upgrade) yield* tidyUp('idle');
      if (session.holdsExcluded || session.replica.contents.log.size) timers.tidyWhenIdle();
    } catch (cause) {
      bar(cause);
    }
    session.isLoaded = true;
    update({ loaded: true, unsaved: isUnsaved() });
  }

  function* sync(): Task {
    const { thorough, mayBeCleared } = waiting!;
    waiting = undefined;
    try {
      if (barrier || session.isStopped) return;
      yield* catchUp(session, thorough);
      if (mayBeCleared) yield* followClear(session);
      if (session.upgrade) timers.saveSoon();
      update({ unsaved: isUnsaved() });
    } catch (cause) {
      if (isFatal(cause)) bar(cause);
      else
        report(fault('LOAD_FAILED', `follow ${describe(key)}`, cause, 'The next save tries again'));
    }
  }

  function syncSoon(thorough: boolean, mayBeCleared: boolean): void {
    if (waiting) {
      waiting.thorough ||= thorough;
      waiting.mayBeCleared ||= mayBeCleared;
    } else {
      waiting = { thorough, mayBeCleared };
      enqueue(sync());
    }
  }

  function hear(id: string | null, isRemoved: boolean): void {
    if (id === ids.turn || (id !== null && !ids.isOwn(id))) return;
    const { contents, backlogs } = session.replica;
    const [writer] = ids.parseRecord(id ?? '') ?? [];
    // Tidying ends by changing the catalog, and one reading then takes in all of it.
    if (writer ? isRemoved : ids.isPage(id ?? '') && backlogs.size) return;
    const isListed = writer && (writer in contents.counts || contents.catalog?.writers[writer]);
    const isCatalog = ids.catalogs.includes(id!);
    syncSoon(!isListed && !isCatalog, id === null || id === ids.header || (isCatalog && isRemoved));
  }

  function* tidyUp(occasion: Occasion): Task {
    try {
      if (!barrier && !session.clearing) yield* tidy(session, occasion);
    } catch (cause) {
      if (isFatal(cause)) bar(cause);
    }
  }

  function* tidyIfDue(): Task {
    if (session.isStopped || !isUntidy(session) || tidyings++ >= MAX_TIDYINGS) return;
    const start = Date.now();
    turn.wait = 0;
    yield* tidyUp('idle');
    if (turn.wait) tidyings--;
    timers.tidyWhenIdle(Date.now() - start);
  }

  /** Gives a promise if the save goes on later, when this writer has the turn. */
  function* saveAll(): Task<Promise<void> | void> {
    timers.saveBegins();
    turn.wait = 0;
    const hasWork = isUnsaved() && !barrier && !session.clearing;
    let errors: StoreError[] = [];
    try {
      if (hasWork) errors = yield* save(session);
    } catch (cause) {
      if (isFatal(cause)) bar(cause);
      else errors = [saveFailed(key, cause)];
    }
    const hasFailed = errors.some(({ code }) => code === 'SAVE_FAILED');
    const rest = hasFailed && turn.wait ? timers.resumeSave(turn.wait) : undefined;
    if (rest) return rest;
    timers.endWait();
    if (hasWork && !barrier) {
      timers.saveEnded(hasFailed);
      tidyings = 0;
      if (session.writer.hasSaved) timers.tidyWhenIdle();
      update({ unsaved: isUnsaved(), error: errors[0] });
    }
    const repeats = reported;
    reported = errors.map(({ message }) => message);
    errors.filter(({ message }) => !repeats.includes(message)).forEach(report);
    if (barrier ?? errors[0]) throw barrier ?? errors[0];
  }

  function* clear(): Task {
    try {
      yield* erase(session);
      barrier = undefined;
      update({ unsaved: outbox.commits.length > 0, error: undefined });
    } catch (cause) {
      const error = fault('SAVE_FAILED', `clear ${describe(key)}`, cause, 'Try again');
      report(error);
      throw error;
    } finally {
      Object.assign(session, {
        replica: createReplica(ids),
        writer: createWriter(),
        upgrade: undefined,
        emptied: { isWrittenSince: false },
      });
      session.clearing--;
    }
  }

  function* leave(): Task {
    if (session.writer.hasSaved) yield* tidyUp('stop');
    if (!barrier) yield* resign(session);
    session.writer = createWriter();
  }

  const flush = (): Promise<void> => enqueue(saveAll());
  // A fault has been reported by the time that it rejects.
  const saveQuietly = (): Promise<void> => flush().catch(() => {});

  function resumeSave(): Promise<void> {
    const saved = flush();
    if (session.isStopped) enqueue(leave()).catch(() => {});
    return saved;
  }

  function leavePage(): void {
    session.isLeaving = true;
    if (!barrier) saveAtOnce(session);
    saveQuietly();
    if (!barrier) enqueue(resign(session)).catch(() => {});
  }

  function resumePage(): void {
    session.isLeaving = false;
    // What it kept through its own `localStorage.clear()` is no other tab's doing.
    session.emptied.kept = undefined;
    syncSoon(true, true);
  }

  function stop(): void {
    session.isStopped = true;
    for (const end of endings.splice(0)) end?.();
    const saved = saveQuietly();
    // The last save may be waiting for the turn when the page is left.
    if (extras.lags && isUnsaved()) saved.then(watchPage(pageHandlers));
    enqueue(leave()).catch(() => {});
  }

  const timers = createTimers(delay, {
    save: saveQuietly,
    resume: resumeSave,
    tidy: () => enqueue(tidyIfDue()),
  });
  const pageHandlers = { hide: saveQuietly, leave: leavePage, resume: resumePage };
  const unwatchPage = watchPage(pageHandlers);
  const note = createNoter(session);
  const unobserve = store.onCommit(
    (commit) => {
      if (!note(commit)) return;
      noteWrite(session);
      // These writes will never be saved, and `clear` forgets them.
      if (barrier && !session.clearing && outbox.commits.length > 1)
        outbox.remove(outbox.commits.slice(1));
      update({ unsaved: true });
      if (session.isLeaving) leavePage();
      else timers.saveSoon();
    },
    { exact: true },
  );
  const endings = [
    unobserve,
    unwatchPage,
    timers.stop,
    extras.watch?.(hear),
    extras.onExit?.(stop),
  ];

  const loaded = enqueue(load());
  // For a migration, the starting values, and the writes that were made before loading ended.
  const firstSave = saveQuietly();
  return {
    ready: loaded.then(() => (session.upgrade || session.saveInitial ? firstSave : undefined)),
    flush,
    stop,

    clear() {
      outbox.remove(outbox.commits);
      session.omissions.clear();
      if (!session.isStopped) session.unstored = session.scope.wrap(store.get());
      session.clearing++;
      const cleared = enqueue(clear());
      saveQuietly();
      return cleared;
    },
  };
}
