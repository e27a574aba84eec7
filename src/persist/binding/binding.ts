// Keeps one thing true: the store holds the stored entries, laid over the defaults, with the
// unsaved commits applied. This file joins the steps that do so; `attach.ts` says when each runs.

import { rearrange } from '../../store/add-ons/rearrange';
import type { AnyStore, ExactChange } from '../../store/types';
import { fault } from '../fault';
import { isFill, namesOf } from '../log/edits';
import { createLog, type Log, type News } from '../log/log';
import type { SavingSettings } from '../options';
import type { Task } from '../tasks';
import type { PersistOptions, PersistStorage } from '../types';
import { withDefaults, type Baseline } from './baseline';
import { createRecorder } from './changes';
import { keepState, signOut } from './cleared';
import { createConverter } from './converter';
import { forgetSaved, type Call } from './earlier-calls';
import type { Omissions } from './omissions';
import { createOutbox, type Outbox, type Unsaved } from './outbox';
import { createPack } from './pack';
import { rebase } from './rebase';
import { createReceiver } from './receive';
import { createSaver, type Saver } from './save';
import { startingValues } from './seeds';
import { createSelection } from './selection';
import { createSerializerCheck } from './serializer-check';
import { createTarget } from './target';

export type Settings = SavingSettings & Pick<PersistOptions, 'adopt' | 'serializer'>;

export interface Progress {
  isLoaded: boolean;
  /** After `stop`, the store is neither read nor written. */
  isStopped: boolean;
  /** How many calls of `clear` are waiting. Nothing is loaded or saved meanwhile. */
  clearing: number;
}

export interface Binding extends Saver {
  readonly log: Log;
  readonly baseline: Baseline;
  readonly outbox: Outbox;
  /** Puts a commit in the outbox, and tells whether it had anything to save. */
  record(changes: readonly ExactChange[]): boolean;
  /** Loads the store, in the place of the `earlier` calls. */
  load(earlier: readonly Call[]): Task;
  /** Keeps the writes of a page that is left before it has loaded, for the next page. */
  keepEarlyWrites(): void;
  /** Makes the writes again that the last page made before it had loaded. */
  redoEarlyWrites(): void;
  /** Forgets the unsaved writes, and has the state stay as it is though nothing will be stored. */
  forgetAll(): void;
  /**
   * Settles an emptied storage that this tab took for its own doing: an event has shown that it was
   * another tab's, or else it was this one's for sure.
   */
  settleEmptied(wasAnotherTab: boolean): Task;
}

/** A flush may come from within a batch, or from a listener of a store that allows it no writes. */
function mayCommitNow(store: AnyStore): boolean {
  const phase = store.phase();
  if (phase !== 'notifying') return phase === 'idle';
  try {
    // A write that changes nothing is refused like any other.
    rearrange(store, [], [], []);
    return true;
  } catch {
    return false;
  }
}

export function createBinding(
  store: AnyStore,
  storage: PersistStorage,
  settings: Settings,
  progress: Progress,
): Binding {
  const { key, version, serializer, saveInitial, report } = settings;
  const selection = createSelection(settings.paths, settings.exclude, store.initial);
  const initial = selection.wrap(store.initial);
  const start = selection.wrap(store.get());
  const log = createLog(
    storage,
    {
      key,
      version,
      serializer,
      report,
      likelyPaths: () => selection.rootsAt([], baseline.defaults),
      exclusion: selection.excludes ? selection : undefined,
      converter: createConverter(settings, selection, initial),
    },
    onNews,
  );
  const defaults = withDefaults(initial, start);
  const baseline: Baseline = { selection, stored: log.stored, initial, defaults, unstored: start };
  const target = createTarget(store, selection);
  const outbox = createOutbox();
  const omissions: Omissions = new Map();
  const origin = {};
  const toEdits = createRecorder(baseline, target, omissions, origin);
  const receiver = createReceiver(baseline, target, outbox, omissions, { origin, report });
  const checkSerializer = serializer && createSerializerCheck(serializer, selection, version);
  const pack = createPack(baseline, saveInitial, (edits) => {
    if (checkSerializer) edits.forEach(checkSerializer);
    return log.encode(edits);
  });
  /** The commits that `keepEarlyWrites` has kept. */
  let leftEarly: Unsaved[] = [];
  /** The entries that the store has kept through an emptied storage. */
  let kept: News | undefined;

  function* receive(news: News): Task {
    if (!news.rebuilt.size && !news.edits.length) return;
    if (!progress.isStopped && !mayCommitNow(store)) yield Promise.resolve();
    if (progress.clearing) return;
    const met = rebase(baseline, outbox, news);
    if (!progress.isStopped) receiver.sync(news, met);
  }

  function* onNews(news: News): Task {
    if (!progress.isLoaded || progress.clearing) return;
    if (news.emptied === 'cleared') signOut(baseline, outbox, news);
    else if (news.emptied) return keepState(baseline, outbox, (kept = news));
    yield* receive(news);
  }

  return {
    ...createSaver(key, log, baseline, outbox, pack, () => progress.clearing > 0),
    log,
    baseline,
    outbox,

    record(changes) {
      const edits = toEdits(changes, progress.isLoaded);
      if (!edits.length) return false;
      outbox.add(edits);
      log.noteWrite();
      return true;
    },

    *load(earlier) {
      yield* log.read(true);
      // The page has lived on. It saves those writes itself, unless another page has taken them.
      const early = outbox.edits();
      if (leftEarly.length && !log.unload!.reclaimEarly()) outbox.remove(leftEarly);
      if (progress.clearing) return;
      const written = baseline.unstored;
      for (const call of earlier) forgetSaved(baseline, call);
      if (baseline.unstored !== written)
        baseline.defaults = withDefaults(initial, baseline.unstored);
      const commit = receiver.load(written, namesOf(early));
      outbox.prepend(startingValues(baseline, saveInitial));
      progress.isLoaded = true;
      if (!progress.isStopped) commit();
    },

    keepEarlyWrites() {
      try {
        outbox.seal();
        if (outbox.commits.length) log.unload!.keepEarly(outbox.edits());
        leftEarly = [...outbox.commits];
      } catch {
        // They cannot be serialized, which a save reports if the page lives on.
      }
    },

    redoEarlyWrites() {
      const edits = log.unload?.takeEarly().filter(({ path }) => selection.rootOf(path)) ?? [];
      function redo(): void {
        for (const edit of edits) {
          if (edit.op === 'arrange' && !target.fits(edit)) throw Error('the defaults have changed');
          if (!isFill(edit)) target.write([edit]);
        }
      }
      const meta = { type: 'persist/load', history: false };
      const onEnd = (committed: boolean): unknown => committed && outbox.prepend([edits]);
      try {
        if (edits.length) store.batch(redo, { meta, origin, onEnd });
      } catch (cause) {
        report(fault('LOAD_FAILED', "redo the last page's writes", cause, 'The rest loads'));
      }
    },

    forgetAll() {
      outbox.remove(outbox.commits);
      omissions.clear();
      kept = undefined;
      if (!progress.isStopped) baseline.unstored = selection.wrap(store.get());
    },

    *settleEmptied(wasAnotherTab) {
      const news = kept;
      kept = undefined;
      if (!news || !wasAnotherTab) return;
      signOut(baseline, outbox, news);
      yield* receive(news);
    },
  };
}
