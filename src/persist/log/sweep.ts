// The second half of compaction: deletes the records and pages that no longer count.

import type { Task } from '../tasks';
import type { Logged } from './contents';
import type { Coordination } from './coordination';
import type { Occasion } from './compaction-policy';
import { passPermissions, removeFormat1 } from './format-1';
import {
  hasActiveWriters,
  isActive,
  nextStamp,
  type Catalog,
  type Membership,
} from './format/catalog';
import { byTime } from './format/record';
import { succeeds } from './items';
import { liveIn, writePage } from './pages';
import type { LogParts } from './parts';
import { neededIn, RETENTION } from './retention';
import { isEmpty } from './tree';
import type { Writer } from './writer';

/**
 * Gives the function that sweeps. Pages are deleted only with `mayDeletePages`, which says that the
 * catalog names those that replace them.
 */
export function createSweep(
  parts: LogParts,
  writer: Writer,
  coordination: Coordination,
): (occasion: Occasion, mayDeletePages: boolean) => Task {
  const { ids, items, extras, replica, settings } = parts;
  const { contents } = replica;

  function* removePage(id: string): Task {
    const page = contents.pages.get(id)!;
    if (id !== ids.header) {
      const [text] = ids.isPage(id) ? yield* items.get([id]) : [page.text];
      passPermissions(parts, id);
      if (text === page.text) yield* items.set(id);
    }
    contents.pages.delete(id);
    if (id === ids.header) yield* writer.writeHeader();
  }

  /** Deletes the pages that later ones have replaced, and writes again those that count in part. */
  function* removeReplacedPages(): Task {
    // Another writer may be moving an entry back to its own page, and no record would make up for it.
    const mayMove = hasActiveWriters(contents.catalog, writer.name)
      ? [...replica.homes.keys()]
      : [];
    const awaited = new Set(mayMove.map(ids.page));
    for (const [id, page] of [...contents.pages]) {
      const live = liveIn(replica, id);
      if (!live.length && !awaited.has(id)) yield* removePage(id);
      else if (live.length && live.length < page.entries.size && page.time) {
        yield* writePage(parts, id, live, { keepsTraces: coordination.keepsTraces() });
      }
    }
    if (yield* removeFormat1(parts)) yield* writer.writeHeader({ pending: undefined });
  }

  /** A page that says its entries are gone is needed for as long as anything else has them. */
  function* removeEmptyPages(): Task {
    const holders = new Map<string, number>();
    for (const { entries } of contents.pages.values()) {
      for (const name of entries.keys()) holders.set(name, (holders.get(name) ?? 0) + 1);
    }
    for (const [id, { entries }] of contents.old ? [] : [...contents.pages]) {
      const isSpent = (name: string): boolean =>
        isEmpty(entries.get(name)!) &&
        holders.get(name) === 1 &&
        !replica.logs.has(name) &&
        !neededIn(replica, name, RETENTION).length;
      if ([...entries.keys()].every(isSpent)) yield* removePage(id);
    }
  }

  /**
   * The unreadable records: those that go to a backup, and those that stay. Under a serializer, a
   * writer with no readable one may mean a wrong password, and the right one needs them in place.
   */
  function damagedRecords(): [broken: string[], locked: string[]] {
    const readable = new Set([...contents.log.values()].map((record) => record.writer));
    const isLocked = (id: string): boolean =>
      !!settings.serializer && !readable.has(ids.parseRecord(id)![0]);
    const records = [...contents.damaged].filter(ids.parseRecord);
    return [records.filter((id) => !isLocked(id)), records.filter(isLocked)];
  }

  /** Each writer's membership, going by the replica. */
  function memberships(isLeaving: boolean): Record<string, Membership> {
    const firsts = new Map<string, number>();
    const lower = (name: string, number: number) =>
      firsts.set(name, Math.min(firsts.get(name) ?? number, number));
    for (const record of contents.log.values()) {
      if (record.state !== 'inPage') lower(record.writer, record.number);
    }
    for (const id of damagedRecords()[1]) lower(...ids.parseRecord(id)!);
    return Object.fromEntries(
      Object.entries(contents.counts).map(([name, count]) => {
        const until =
          isLeaving && name === writer.name ? 0 : (contents.catalog?.writers[name]?.[2] ?? 1);
        return [name, [firsts.get(name) ?? count + 1, count, until]];
      }),
    );
  }

  function* removeRecords(retention: number): Task {
    const [broken] = damagedRecords();
    const needed = new Set<Logged>(
      [...replica.logs.keys()].flatMap((name) => neededIn(replica, name, retention)),
    );
    const spent = [...contents.log.values()].filter((record) => !needed.has(record));
    for (const record of spent.sort(byTime)) {
      const id = ids.record(record.writer, record.number);
      if (record.state !== 'inPage') yield* items.set(id);
      // A writer that has only just begun may not show yet in a storage that lags.
      if (extras.lags && retention < RETENTION && Date.now() - record.since < RETENTION)
        record.state = 'inPage';
      else contents.log.delete(id);
    }
    for (const id of broken) yield* items.set(id);
    replica.reindex();
  }

  /** Takes the pages and writers that have nothing left out of the catalog. */
  function* pruneCatalog(listed: readonly string[], isLeaving: boolean): Task {
    const writers = memberships(isLeaving);
    const used = new Set([...replica.tree.names(), ...replica.logs.keys()].map(ids.page));
    for (const id of [...contents.pages.keys(), ...contents.damaged]) used.add(id);
    const unused = new Set(listed.filter((end) => !used.has(settings.key + end)));
    const hasGone = ([name, [first, last, until]]: [string, Membership]): boolean =>
      first > last &&
      last === writers[name]?.[1] &&
      !isActive(until) &&
      (isLeaving || name !== writer.name);
    const prune = (catalog: Catalog): Catalog => ({
      ...catalog,
      pages: catalog.pages.filter((end) => !unused.has(end)),
      writers: Object.fromEntries(Object.entries(catalog.writers).filter((each) => !hasGone(each))),
    });
    yield* writer.updateCatalog({ stamp: nextStamp(contents.catalog?.stamp), writers }, prune);
  }

  return function* sweep(occasion, mayDeletePages) {
    const listed = contents.catalog?.pages ?? [];
    // Readers have to learn first that records are about to go.
    const stamp = nextStamp(contents.catalog?.stamp);
    const isTold = yield* succeeds(writer.updateCatalog({ stamp, writers: memberships(false) }));
    if (!isTold && occasion !== 'full') return;
    const retention = yield* coordination.beforeDeleting(occasion === 'full');
    if (replica.upgrade || (!contents.catalog && isTold)) return;

    yield* removeRecords(retention);
    if (isTold && mayDeletePages) {
      yield* succeeds(removeReplacedPages());
      yield* succeeds(removeEmptyPages());
      replica.reindex();
    }
    yield* pruneCatalog(listed, occasion === 'stop');
  };
}
