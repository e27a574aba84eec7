// Keeps the replica in step with the storage, and says what has changed.

import { sameItems } from '../../path/container';
import type { Task } from '../tasks';
import { dataOf, raiseCount, type Contents, type Logged } from './contents';
import { nameOf } from './edits';
import { FORMER_WRITERS, MEMORY } from './format/page';
import type { LogParts } from './parts';
import { readAll, readNew } from './read';
import type { Arrival } from './replica';
import { upgrade } from './upgrade';

export interface News extends Arrival {
  /**
   * Set if the storage was found emptied.
   *
   * - `'cleared'`: another writer has done it, perhaps to sign a user out.
   * - `'own'`: this tab may have, by `localStorage.clear()`, after its last write.
   * - `'lost'`: it has done so before that write, or the data has just gone.
   */
  readonly emptied?: 'cleared' | 'own' | 'lost';
}

export interface Reader {
  /** Reads what is new. Unless it is `thorough`, it trusts the catalog to say what has changed. */
  catchUp(thorough?: boolean): Task;
  /** Has the first reading after `time` be thorough. */
  rereadAfter(time: number): void;
  /** To be told of each write. A tab gets no event for its own `localStorage.clear()`. */
  noteWrite(): void;
  /** Whether a save of another writer has arrived since the first reading. */
  hasSeenOthers: boolean;
}

/** Whether the pages would still name the writer of a record in them if they had its edits. */
function canTellIfLost({ names, since }: Logged, { pages }: Contents): boolean {
  const tells = (name: string): boolean => {
    const holders = [...pages.values()].filter(({ entries }) => entries.has(name));
    return (
      holders.length > 0 &&
      holders.every(({ through }) => Object.keys(through).length < FORMER_WRITERS)
    );
  };
  return Date.now() - since < MEMORY && [...names].every(tells);
}

/** Carries over this writer's records that have no item, though their edits count. */
function keepUnstored(before: Contents, after: Contents): void {
  for (const [id, record] of before.log) {
    if (record.state === 'stored' || after.log.has(id)) continue;
    if (record.state === 'inPage' && !canTellIfLost(record, after)) continue;
    after.log.set(id, record);
    raiseCount(after.counts, record.writer, record.number);
  }
}

/** Items of format 1 do not count, since they are parsed anew as they go. */
function hasOthers(contents: Contents, known: Contents): boolean {
  const items = new Set(dataOf(known));
  return dataOf(contents).some((item) => item.time > 0 && !items.has(item));
}

/** Whether a storage that says nothing of a clear has lost all that it had. */
function wasEmptied(before: Contents, after: Contents): boolean {
  const isAnother = after.catalog
    ? before.catalog && before.catalog.id !== after.catalog.id
    : !after.header;
  // Two writers that find a storage empty at the same moment also make two catalogs.
  const [old, kept] = [dataOf(before), new Set(dataOf(after))];
  return !!isAnother && old.length > 0 && !old.some((item) => kept.has(item));
}

/** Whether it has lost all but what this writer saved before it could see that. */
const wasOvertaken = (before: Contents, after: Contents): boolean =>
  !!before.header &&
  after.headerText === undefined &&
  hasOthers(before, after) &&
  !hasOthers(after, before);

/** `self` gives the name that this writer's records have. */
export function createReader(
  parts: LogParts,
  self: () => string,
  onNews: (news: News) => Task,
): Reader {
  const { ids, items, extras, replica } = parts;
  const { contents } = replica;
  let rereadTimes: number[] = [];
  let hasRead = false;
  let isWrittenSinceEmptied = false;

  function* wasCleared(after: Contents): Task<boolean> {
    if (after.clearedAt > contents.clearedAt) return hasRead;
    if (items.wasRolledBack) return false;
    if (!extras.lags || !wasOvertaken(contents, after)) return wasEmptied(contents, after);
    for (const late of [after.log, after.pages]) {
      for (const id of late.keys()) yield* items.set(id);
      late.clear();
    }
    return true;
  }

  function howEmptied({ headerText, catalog, clearedAt }: Contents): News['emptied'] {
    if (headerText ?? catalog ?? clearedAt >= 0) return 'cleared';
    // Without events, only the order of things tells this tab's own doing from another's.
    if (extras.lacks && isWrittenSinceEmptied) return 'lost';
    if (extras.lacks && extras.watch) return 'own';
    return extras.list && !(items.transaction?.isNew ?? extras.isMissing?.()) ? 'cleared' : 'lost';
  }

  /** Reads everything, and gives how the replica changed for it. */
  function* reload(): Task<News | undefined> {
    const after = yield* readAll(parts);
    const emptied = (yield* wasCleared(after)) ? howEmptied(after) : undefined;
    rereadTimes = rereadTimes.filter((time) => time > replica.readAt);
    isWrittenSinceEmptied = items.wasRolledBack = false;
    if (!emptied) keepUnstored(contents, after);
    const versionOf = ({ header, headerText }: Contents) => header?.version ?? headerText;
    const isSame =
      sameItems(dataOf(contents), dataOf(after)) && versionOf(contents) === versionOf(after);
    if (isSame && hasRead) return void replica.replace(after);

    if (hasRead && hasOthers(after, contents)) reader.hasSeenOthers = true;
    const arrival = replica.replace(after, replica.upgrade?.names);
    replica.upgrade = undefined;
    replica.upgrade = yield* upgrade(parts, arrival);
    hasRead = true;
    const { rebuilt } = arrival;
    return { rebuilt, emptied, edits: arrival.edits.filter((edit) => !rebuilt.has(nameOf(edit))) };
  }

  const reader: Reader = {
    hasSeenOthers: false,
    rereadAfter: (time) => void rereadTimes.push(time),

    noteWrite() {
      if (!extras.lacks || isWrittenSinceEmptied || !(contents.catalog ?? contents.header)) return;
      isWrittenSinceEmptied = extras.lacks(contents.catalog ? ids.catalogs[0]! : ids.header);
    },

    *catchUp(thorough) {
      const now = (replica.readAt = Date.now());
      thorough ||= items.wasRolledBack || rereadTimes.some((time) => time <= now);
      const records =
        thorough || items.transaction?.hasRecovered ? undefined : yield* readNew(parts, self());
      if (records?.length === 0) return;
      const areUsable =
        !replica.upgrade && records?.every(({ version }) => version === parts.settings.version);
      if (records) reader.hasSeenOthers = true;
      const news = areUsable ? replica.add(records!) : yield* reload();
      if (news) yield* onNews(news);
    },
  };
  return reader;
}
