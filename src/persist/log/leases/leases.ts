// Coordination for Web Storage and for users' own storages, which have neither transactions nor
// locks. A writer says in the catalog until when it is active, and the others go by their clocks.

import type { Task } from '../../tasks';
import { countsWithout, toLogged } from '../contents';
import type { Coordination, Encoded } from '../coordination';
import { namesOf } from '../edits';
import { hasActiveWriters, isActive, LEASE, MAX_LAG } from '../format/catalog';
import { randomName } from '../format/names';
import { succeeds } from '../items';
import { writeTogether } from '../pages';
import type { LogParts } from '../parts';
import type { Reader } from '../reader';
import { RETENTION } from '../retention';
import { edited } from '../tree';
import type { Writer } from '../writer';
import { createPageLock } from './page-lock';

/** A longer record goes straight into its page where it can: compacting it would need room for both. */
const LONG_RECORD = 100_000;
/** A longer one could leave Web Storage no room ever to compact it, so it waits to go into a page. */
const HUGE_RECORD = 1_000_000;

export function createLeases(parts: LogParts, reader: Reader, writer: Writer): Coordination {
  const { ids, items, extras, replica } = parts;
  const { contents } = replica;
  const lock = createPageLock(items, ids.lock);
  /** Saves that go straight into a page are counted apart, so as to leave no gap in the records. */
  const inPlace = { name: randomName(), count: 0 };
  let wait = 0;
  let isLastResort = false;

  const isAlone = (): boolean => !hasActiveWriters(contents.catalog, writer.name);
  const holdsLease = (margin: number): boolean => isActive(writer.listedUntil() - margin);
  const keepsTraces = (): boolean => !isLastResort && (!!extras.lags || !isAlone());
  const hasMetOthers = (): boolean => (lock.hasMetOthers ||= reader.hasSeenOthers || !isAlone());

  /** Whether this writer may write pages now. If not, it claims the lock for later. */
  function* holdsLock(): Task<boolean> {
    if (!extras.lags) return true;
    hasMetOthers();
    wait = 0;
    try {
      wait = yield* lock.claim();
      return !wait;
    } catch {
      return false;
    }
  }

  // Of two writers that join at once, at least one sees the other. So one that then finds itself
  // alone may delete records at once.
  function* join(): Task {
    if (!writer.hasHeader()) yield* writer.writeHeader();
    if (holdsLease(LEASE / 2)) return;
    yield* writer.enlist(Date.now() + LEASE);
    yield* reader.catchUp();
    // Then it seldom has to wait when it needs the lock.
    if (isAlone()) yield* holdsLock();
  }

  /** Stores a save in the place of its largest page, which needs the least room. */
  function* writeInPlace({ record: given, text }: Encoded): Task {
    // Should this writer be cut off after the page, the others still have to read it before they save.
    if (extras.lags && !isLastResort) yield* writer.updateCatalog({});
    const seen = { ...countsWithout(given.seen, inPlace.name), [writer.name]: writer.count };
    const record = { ...given, writer: inPlace.name, number: ++inPlace.count, seen };
    const names = [...namesOf(record.edits)];
    const entries = new Map(
      names.map((name) => [name, edited(name, replica.tree.get(name), record.edits)]),
    );
    yield* writeTogether(parts, writer, names, { keepsTraces: keepsTraces(), entries, record });
    replica.add([toLogged(record, text.length, 'inPage')]);
  }

  return {
    join,
    keepsTraces,

    *lockPages(isOverdue) {
      return (yield* holdsLock()) || isOverdue;
    },

    *beforeDeleting(isFull) {
      if (extras.lags) return isLastResort ? 0 : RETENTION;
      // Writing many pages may outlast the lease, without which their records would have to stay.
      if (!holdsLease(MAX_LAG)) yield* succeeds(join());
      return isAlone() && (isFull || holdsLease(MAX_LAG)) ? 0 : RETENTION;
    },

    *leave(hasUnsaved) {
      if (!wait || !hasUnsaved) yield* lock.release();
      const { name } = writer;
      const [first = 0, gapsUpTo = 0, until = 0] = contents.catalog?.writers[name] ?? [];
      if (!isActive(until)) return;
      writer.rename();
      yield* writer.updateCatalog({ writers: { [name]: [first, gapsUpTo, 0] } });
    },

    inPlace: {
      *save(encoded, isNeeded, haste) {
        const length = extras.logLimit ? encoded.text.length : 0;
        // Other writers take a record in more cheaply than a page.
        const isBetter = length > (isAlone() ? LONG_RECORD : HUGE_RECORD);
        if (!isNeeded && !isBetter) return false;
        const mayWrite =
          (isNeeded && haste === 'leaving') ||
          (extras.lags ? yield* holdsLock() : isAlone() || !!haste);
        if (mayWrite) yield* writeInPlace(encoded);
        else if (length > HUGE_RECORD && wait) throw Error('another tab is writing pages');
        return mayWrite;
      },

      wait: () => wait,
      endWait: () => void (wait = 0),

      *lastResort(save, haste) {
        if (!extras.lags || hasMetOthers() || (wait && haste !== 'leaving')) return;
        isLastResort = true;
        try {
          return yield* save();
        } finally {
          isLastResort = false;
        }
      },
    },
  };
}
