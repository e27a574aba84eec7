import { describe, StoreError, type ErrorCode } from '../error';
import { lastOf, parentOf } from '../path/keys';
import { fault } from '../persist/fault';
import { stateTest } from '../persist/remembered';
import type { SavingSettings } from '../persist/options';
import { watchPage } from '../persist/page-life';
import { createSaveTimer } from '../persist/save-timer';
import type { UpdateStatus } from '../persist/start';
import { declaredExtras, watchTabs } from '../persist/storages/extras';
import { createQueue, type Task } from '../persist/tasks';
import type { Persistence, PersistStorage } from '../persist/types';
import { onEditedPaths } from '../store/add-ons/edited-paths';
import type { CoreStore } from '../store/types';
import { createEntries, isUnsaved, putEntry, type Entry } from './entries';
import { createItemStorage } from './item-storage';
import { loadItem } from './load';

/** Decides when to load and save. One task runs at a time. */
export function attach(
  store: CoreStore,
  storage: PersistStorage,
  settings: SavingSettings,
  sync: boolean,
  update: UpdateStatus,
): Omit<Persistence, 'status'> {
  const { key, delay } = settings;
  const extras = declaredExtras(storage) ?? { watch: watchTabs(storage as Storage) };
  const entries = createEntries(store, settings);
  const items = createItemStorage(storage, settings, store.initial, stateTest(entries.isWhole));
  const enqueue = createQueue();
  const timer = createSaveTimer(() => run(save()), delay);
  let needsDefaults = settings.saveInitial;
  /** Whether the last reading succeeded, so that it is known what a save would replace. */
  let isKnown = false;
  let isLeaving = false;
  let isStopped = false;
  /** How many calls of `clear` wait in the queue. */
  let clearing = 0;
  /** The faults since the last good save. An `onError` that writes would never end on repeats. */
  const reported = new Set<string>();

  const hasUnsaved = (): boolean => entries.all().some(isUnsaved) || items.isOutdated;

  function report(error: StoreError): void {
    if (reported.has(error.message)) return;
    reported.add(error.message);
    settings.report(error);
  }

  /** Reports what a task threw, and gives the error. */
  function fail(code: ErrorCode, verb: string, cause: unknown, remedy: string): StoreError {
    const isExplained = cause instanceof StoreError && cause.code !== 'INVALID_ARGUMENT';
    const error = isExplained ? cause : fault(code, `${verb} ${describe(key)}`, cause, remedy);
    report(error);
    return error;
  }

  function* read(): Task<boolean> {
    isKnown = false;
    try {
      const isNews = yield* items.read();
      isKnown = true;
      return isNews;
    } catch (cause) {
      throw fail('LOAD_FAILED', 'load', cause, 'Nothing is saved until that works');
    }
  }

  /** Has the state stay as it is, though nothing is stored. */
  function forgetStored(): void {
    for (const entry of entries.all()) entry.seen = entry.initial;
  }

  function* load(type: string): Task {
    try {
      yield* read();
      if (!isStopped && !clearing) loadItem(store, entries, items.item(), type, report);
    } finally {
      update({ loaded: true, unsaved: hasUnsaved() });
    }
  }

  function* save(isHurried?: boolean): Task {
    timer.cancel();
    if (isKnown && !hasUnsaved() && !needsDefaults) return;
    // A page that is going cannot wait for IndexedDB, which has told it of other tabs' saves.
    const skipsRead = isHurried && isKnown && sync && extras.needs;
    if (!skipsRead && (yield* read())) {
      // No event tells a tab of its own `removeItem`.
      if (items.stored === undefined) forgetStored();
      // A save may come in a batch or a listener, where the store cannot take in what is new.
      else queueMicrotask(follow);
    }
    if (clearing) return;

    const item = items.item();
    const errors: StoreError[] = [];
    const saved = new Map<Entry, unknown>();
    for (const entry of entries.all()) {
      const error = (needsDefaults || isUnsaved(entry)) && putEntry(entry, item, needsDefaults);
      if (error) errors.push(error);
      else if (isUnsaved(entry)) saved.set(entry, entry.value);
    }
    try {
      yield* items.write(item);
    } catch (cause) {
      throw fail('SAVE_FAILED', 'save', cause, 'Make room, then write or flush()');
    }
    for (const [entry, value] of saved) entry.base = entry.seen = value;
    needsDefaults = false;
    update({ unsaved: hasUnsaved(), error: errors[0] });
    errors.forEach(report);
    if (errors.length) throw errors[0];
    reported.clear();
  }

  /** `forgotten` has what the store held when `clear` was called. Later writes stay unsaved. */
  function* erase(forgotten: Map<Entry, unknown>): Task {
    for (const [entry, value] of forgotten) entry.base = value;
    try {
      yield* items.erase();
      forgetStored();
      reported.clear();
      update({ unsaved: hasUnsaved(), error: undefined });
    } catch (cause) {
      throw fail('SAVE_FAILED', 'clear', cause, 'Try again');
    } finally {
      clearing--;
    }
  }

  // A fault has been reported by the time that a task rejects.
  const run = (task: Task): Promise<void> => enqueue(task).catch(() => {});

  function follow(): void {
    if (sync) run(load('persist/sync'));
  }

  function stop(): void {
    isStopped = true;
    for (const end of endings.splice(0)) end?.();
    run(save());
  }

  const endings = [
    onEditedPaths(store, entries, (paths) => {
      // An edit at an index may have shifted the items beside it.
      const places = paths.map((path) =>
        typeof lastOf(path) === 'number' ? parentOf(path) : path,
      );
      const edited = [...new Set(places.flatMap((path) => entries.at(path)))];
      edited.forEach(entries.refresh);
      if (!edited.length) return;
      update({ unsaved: hasUnsaved() });
      if (isLeaving) run(save(true));
      else timer.start();
    }),
    watchPage({
      hide: () => run(save(true)),
      leave: () => run(save((isLeaving = true))),
      resume() {
        isLeaving = false;
        follow();
      },
    }),
    extras.watch?.((changed) => (changed ?? key) === key && follow()),
    extras.onExit?.(stop),
  ];

  function* start(): Task {
    yield* load('persist/load');
    // For a migration, the starting values, and the writes that were made before loading ended.
    yield* save();
  }

  return {
    ready: run(start()),
    flush: () => enqueue(save()),
    stop,

    clear() {
      clearing++;
      const cleared = enqueue(erase(new Map(entries.all().map((entry) => [entry, entry.value]))));
      // For the writes that are made while it waits.
      run(save());
      return cleared;
    },
  };
}
