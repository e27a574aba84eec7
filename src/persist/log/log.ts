// The log keeps entries in a storage, as pages and the records of the saves since. It knows the
// format, and nothing of a store. Open `append.ts` for a save, `read.ts` for a load.

import { extrasOf } from '../storages/extras';
import type { Task } from '../tasks';
import type { PersistStorage } from '../types';
import { createAppender, type Appender } from './append';
import { createCatalogs } from './catalogs';
import { createCompactor, type Compactor } from './compact';
import type { InPlace } from './coordination';
import type { SavedEdit } from './edits';
import { erase, forgetStored } from './erase';
import { CLEARING } from './format/header';
import { createIds, randomName } from './format/names';
import { byTime, formatRecord, parseRecord } from './format/record';
import { createItems, faultsOf, succeeds } from './items';
import { createLeases } from './leases/leases';
import { createLocks } from './locks';
import type { LogSettings } from './parts';
import { createReader, type News } from './reader';
import { createReplica } from './replica';
import type { ReadonlyTree } from './tree';
import { createWriter } from './writer';

export type { Encoded, Haste } from './coordination';
export { faultsOf, isFatal, NotTextError, succeeds } from './items';
export type { Converter, Exclusion } from './parts';
export type { News };

/** What may have happened in a storage that has told of a change. */
export interface Hint {
  /** Whether the catalog may not show it. */
  readonly needsFullRead: boolean;
  readonly mayBeCleared: boolean;
}

/** Tasks have to run one at a time. Any of them may call `onNews`. */
export interface Log extends Appender, Compactor {
  /** The stored entries, as far as they have been read. */
  readonly stored: ReadonlyTree;
  /** Whether a migration or an adoption has yet to be saved. */
  hasUpgrade(): boolean;
  read(thorough: boolean): Task;
  /** Calls `changed` when there may be something to read. */
  watch(changed: (hint: Hint) => void): (() => void) | undefined;
  /** To be told of each write. */
  noteWrite(): void;
  readonly inPlace: Omit<InPlace, 'save'> | undefined;
  /** Gives the task that clears. What can be done at once to outlast the page has been done. */
  clear(): Task;
  /** Ends this writer's part, after compacting if it is `done` for good. */
  leave(done: boolean, hasUnsaved: boolean): Task;
  /** Only in a storage that is asynchronous, and can take a page's last writes even so. */
  readonly unload?: {
    /** Keeps the edits of a page that never loaded for the next one. */
    keepEarly(edits: readonly SavedEdit[]): void;
    /** Takes back what this page has kept, and tells whether that was still there. */
    reclaimEarly(): boolean;
    /** Takes what other pages have kept, oldest first. */
    takeEarly(): SavedEdit[];
  };
}

export function createLog(
  storage: PersistStorage,
  settings: LogSettings,
  onNews: (news: News) => Task,
): Log {
  const extras = extrasOf(storage);
  const ids = createIds(settings.key);
  const items = createItems(storage, extras, settings.key, settings.report);
  const replica = createReplica(ids, settings.serializer);
  const parts = {
    settings,
    extras,
    ids,
    items,
    replica,
    catalogs: createCatalogs(items, ids.catalogs),
  };
  const { contents } = replica;
  const { unload } = extras;
  const ownEarly = ids.early + randomName();

  const reader = createReader(parts, () => writer.name, onNews);
  const writer = createWriter(parts, reader);
  const coordination = (extras.begin ? createLocks : createLeases)(parts, reader, writer);
  const compactor = createCompactor(parts, reader, writer, coordination);
  const appender = createAppender(parts, reader, writer, coordination, () =>
    compactor.compact('idle'),
  );

  function hintOf(id: string | null, isRemoved: boolean): Hint | undefined {
    if (id === null) return { needsFullRead: true, mayBeCleared: true };
    if (!ids.isOwn(id) || id === ids.lock || id.startsWith(ids.early)) return;
    const [name] = ids.parseRecord(id) ?? [];
    // Compaction ends by changing the catalog, and one reading then takes in all of it.
    if (name ? isRemoved : ids.isPage(id) && replica.backlogs.size) return;
    const isListed = name && (name in contents.counts || contents.catalog?.writers[name]);
    const isCatalog = ids.catalogs.includes(id);
    return {
      needsFullRead: !isListed && !isCatalog,
      mayBeCleared: id === ids.header || (isCatalog && isRemoved),
    };
  }

  function* clear(): Task {
    const attempt = (leavesTime: boolean) =>
      items.transact('write', () => erase(parts, writer.name, leavesTime));
    try {
      // A full database takes only a transaction that adds nothing.
      if (!unload || !(yield* succeeds(attempt(true)))) yield* attempt(!unload);
    } catch (error) {
      forgetStored(parts, contents.clearedAt);
      throw error;
    } finally {
      writer.rename();
      writer.hasSaved = false;
    }
  }

  return {
    ...appender,
    ...compactor,
    stored: replica.tree,
    hasUpgrade: () => !!replica.upgrade,
    read: (thorough) => items.transact('read', () => reader.catchUp(thorough)),
    noteWrite: reader.noteWrite,
    inPlace: coordination.inPlace,

    watch: (changed) =>
      extras.watch?.((id, isRemoved) => {
        const hint = hintOf(id, isRemoved);
        if (hint) changed(hint);
      }),

    clear() {
      if (unload) extras.sweep?.(ids.isOwn);
      unload?.setItem(ids.cleared, CLEARING).then(undefined, () => {});
      return clear();
    },

    *leave(done, hasUnsaved) {
      if (done && writer.hasSaved) yield* compactor.compact('stop');
      yield* faultsOf(coordination.leave(hasUnsaved));
      if (done) writer.rename();
    },

    unload: unload && {
      keepEarly(edits) {
        const { record } = appender.encode(edits);
        unload.keep(ownEarly, formatRecord({ ...record, time: Date.now() }, settings.serializer));
      },
      reclaimEarly: () => unload.take(ownEarly).length > 0,
      takeEarly() {
        const parse = (text: string) => parseRecord(text, '', 0, settings.serializer);
        const records = unload
          .take(ids.early)
          .flatMap((text) => items.parse(ids.early, text, parse) ?? []);
        items.forgetDamage(ids.early);
        return records
          .sort(byTime)
          .flatMap(({ version, edits }) => (version === settings.version ? edits : []));
      },
    },
  };
}
