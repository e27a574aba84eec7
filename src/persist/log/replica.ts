import { isContainer } from '../../path/container';
import { child, type Keys } from '../values';
import { ITEM_WEIGHT, weighEdit, withReplacement, type Backlog } from './backlog';
import {
  emptyContents,
  raiseCount,
  toLogged,
  versionOf,
  type Contents,
  type Logged,
} from './contents';
import { containerOf, nameOf, type SavedEdit } from './edits';
import type { Serializer } from './format/fields';
import type { Ids } from './format/names';
import { parsePage, type Page, type Replacement } from './format/page';
import { byTime, hasSeen } from './format/record';
import { replay } from './replay';
import { createTree, NO_ENTRY, type Entry, type Tree } from './tree';

/** How the replica has changed. No entry is in both parts. */
export interface Arrival {
  /** The edits that were simply made, in order. */
  readonly edits: SavedEdit[];
  /** The entries that were worked out anew: what each was, and the containers replaced since. */
  readonly rebuilt: Map<string, { before: Entry; replaced: Keys[] }>;
}

/** A migration or an adoption that the replica has had. It is saved all or nothing. */
export interface Upgrade {
  /** The entries that differ from what is stored. */
  readonly names: Set<string>;
  /** The version that is stored. */
  readonly from: number;
  /** The item that they must replace, so that it is not taken over twice. */
  host?: string;
}

/** The stored state in memory: each entry's page, with the log replayed over it. */
export interface Replica {
  readonly contents: Contents;
  readonly tree: Tree;
  /** What the storage has yet to get. Nothing else is saved before it. */
  upgrade: Upgrade | undefined;
  /** When the last reading began. A save dates from then, however long it is held up. */
  readAt: number;
  /** The id of the page that counts, by entry. */
  readonly homes: ReadonlyMap<string, string>;
  /** The records that edit each entry, whether or not its page has them. */
  readonly logs: ReadonlyMap<string, readonly Logged[]>;
  /** Only for the entries that have one. */
  readonly backlogs: Map<string, Backlog>;
  readonly replaced: ReadonlyMap<string, readonly Replacement[]>;
  pageOf(name: string): Page | undefined;
  tracesOf(name: string): Logged[];
  isInPage(record: Logged, name: string): boolean;
  /** `now`, or else a time after that of every page, record and clear. */
  nextTime(now: number): number;
  /** Takes new records. */
  add(records: readonly Logged[]): Arrival;
  /** Takes what a full read has found. `stale` entries are worked out anew in any case. */
  replace(contents: Contents, stale?: Iterable<string>): Arrival;
  /** Takes a page that was just written, and holds what the tree does. */
  putPage(id: string, page: Page): void;
  /** Follows `contents` after pages or records that no longer count were taken out of it. */
  reindex(): void;
}

export function createReplica(ids: Ids, serializer: Serializer): Replica {
  const contents = emptyContents();
  const tree = createTree();
  const homes = new Map<string, string>();
  const logs = new Map<string, Logged[]>();
  /** For each entry, the last record of each writer: whoever has seen these has seen all. */
  const heads = new Map<string, Map<string, Logged>>();
  const backlogs = new Map<string, Backlog>();
  const replaced = new Map<string, readonly Replacement[]>();
  /** For each entry, the time of the page that it was last built from or written to. */
  const pageTimes = new Map<string, number>();
  const spoiled = new WeakSet<Page>();
  let version = 0;
  let time = 0;

  const pageOf = (name: string): Page | undefined => contents.pages.get(homes.get(name)!);

  const tracesOf = (name: string): Logged[] =>
    pageOf(name)
      ?.traces.filter(({ edits }) => nameOf(edits[0]!) === name)
      .map((trace) => toLogged({ ...trace, version }, 0, 'trace')) ?? [];

  // A record that missed a migration is of a shape that no longer fits.
  const isInPage = (record: Logged, name: string): boolean =>
    record.state === 'trace' ||
    record.version < version ||
    record.number <= (pageOf(name)?.through[record.writer] ?? 0);

  function file(record: Logged): void {
    time = Math.max(time, record.time);
    for (const name of record.names) {
      if (!logs.has(name)) {
        logs.set(name, []);
        heads.set(name, new Map());
      }
      logs.get(name)!.push(record);
      const head = heads.get(name)!.get(record.writer);
      if (!head || head.number < record.number) heads.get(name)!.set(record.writer, record);
    }
  }

  function reindex(): void {
    for (const index of [homes, logs, heads]) index.clear();
    for (const [id, page] of contents.pages) {
      time = Math.max(time, page.time);
      for (const name of page.entries.keys()) {
        const rival = pageOf(name)?.time ?? -1;
        if (page.time > rival || (page.time === rival && id > homes.get(name)!))
          homes.set(name, id);
      }
    }
    for (const record of contents.log.values()) file(record);
    for (const name of [...replaced.keys(), ...pageTimes.keys()]) {
      if (homes.has(name) || logs.has(name)) continue;
      replaced.delete(name);
      pageTimes.delete(name);
    }
  }

  /** Makes one edit of a record, and tells whether it fitted. */
  function apply(record: Logged, edit: SavedEdit): boolean {
    const name = nameOf(edit);
    if (weighEdit(backlogs.get(name)!, tree, edit)) {
      replaced.set(name, withReplacement(replaced.get(name) ?? [], [record.time, edit.path]));
    }
    return tree.apply(edit);
  }

  function count(record: Logged, name: string): void {
    if (!backlogs.has(name)) backlogs.set(name, { size: 0, weight: 0, isUrgent: false });
    const backlog = backlogs.get(name)!;
    backlog.size += record.size / record.names.size;
    backlog.weight += (record.size + ITEM_WEIGHT) / record.names.size;
    backlog.isUrgent ||= record.state === 'inPage';
  }

  /**
   * Puts an entry's page into the tree. Copying a large object takes half as long as parsing it. So
   * a load replays the log in the page's own objects, and the page is parsed again if it is needed.
   */
  function startFromPage(name: string, log: readonly Logged[]): void {
    const page = pageOf(name);
    if (page && spoiled.delete(page)) Object.assign(page, parsePage(page.text, serializer));
    const entry = page?.entries.get(name) ?? NO_ENTRY;
    const isPlainLoad = !pageTimes.has(name) && page?.entries.size === 1 && page.time > 0;
    // A serializer may give one object for several places, and a migration needs the page as it is.
    if (!log.length || !isPlainLoad || serializer || contents.header?.behind)
      return tree.set(name, entry);
    const entered: object[] = [];
    for (const edit of log.flatMap(({ edits }) => edits)) {
      let value: unknown = { [name]: entry.value };
      for (const key of containerOf(edit))
        if (isContainer((value = child(value, key)))) entered.push(value);
    }
    spoiled.add(page);
    tree.set(name, entry, entered);
  }

  function rebuild(name: string, arrival: Arrival): void {
    const before = tree.get(name);
    const known = new Set(replaced.get(name)?.map(String));
    replaced.set(name, pageOf(name)?.replaced.filter(([, path]) => `${path[0]}` === name) ?? []);
    backlogs.delete(name);

    // What the page has is replayed without effect, for a later record that had not seen it.
    const log = [...(logs.get(name) ?? []), ...tracesOf(name)].sort(byTime);
    const earlier = log.filter((record) => isInPage(record, name) && record.state !== 'inPage');
    const rest = log.filter((record) => !isInPage(record, name));
    startFromPage(name, rest);
    for (const [record, edits] of rest.length ? replay(name, [...earlier, ...rest]) : []) {
      if (isInPage(record, name)) continue;
      count(record, name);
      for (const edit of edits) apply(record, edit);
    }
    // A page lists only a few, so one that the last page did not list may still be older than it.
    const since = pageTimes.get(name) ?? -1;
    const news = replaced.get(name)!.filter((each) => each[0] > since && !known.has(String(each)));
    pageTimes.set(name, pageOf(name)?.time ?? -1);
    arrival.rebuilt.set(name, { before, replaced: news.map(([, path]) => path) });
  }

  function add(records: readonly Logged[], stale = new Set<string>()): Arrival {
    const sorted = records.length > 1 ? [...records].sort(byTime) : records;
    for (const record of sorted) {
      for (const name of record.names) {
        heads.get(name)?.forEach((other) => hasSeen(record, other) || stale.add(name));
        if (tracesOf(name).some((trace) => !hasSeen(record, trace))) stale.add(name);
      }
      contents.log.set(ids.record(record.writer, record.number), record);
      raiseCount(contents.counts, record.writer, record.number);
      file(record);
    }

    const arrival: Arrival = { edits: [], rebuilt: new Map() };
    for (const name of stale) rebuild(name, arrival);
    for (const record of sorted) {
      const isDue = (name: string): boolean => !stale.has(name) && !isInPage(record, name);
      for (const name of record.names) if (isDue(name)) count(record, name);
      for (const edit of record.edits) {
        if (isDue(nameOf(edit)) && apply(record, edit)) arrival.edits.push(edit);
      }
    }
    return arrival;
  }

  /** `names` in the order of the catalog, which is that of the top-level keys. */
  function inOrder(names: Iterable<string>): Set<string> {
    const ranks = new Map(contents.catalog?.pages.map((end, rank) => [ids.header + end, rank]));
    const ranked = [...names].map((name) => ({
      name,
      rank: ranks.get(ids.page(name)) ?? ranks.size,
    }));
    return new Set(ranked.sort((a, b) => a.rank - b.rank).map(({ name }) => name));
  }

  function replace(next: Contents, given: Iterable<string> = []): Arrival {
    const stale = new Set(given);
    const oldPages = new Map([...homes.keys()].map((name) => [name, pageOf(name)]));
    const oldLog = contents.log;
    const oldVersion = version;
    const news = [...next.log].filter(([id]) => !oldLog.has(id));
    version = versionOf(next);
    Object.assign(contents, next);
    for (const [id] of news) contents.log.delete(id);
    reindex();

    for (const name of new Set([...homes.keys(), ...oldPages.keys()])) {
      if (pageOf(name) !== oldPages.get(name)) stale.add(name);
    }
    for (const [id, record] of oldLog) {
      for (const name of record.names) {
        const isLost = !contents.log.has(id) && !isInPage(record, name);
        if (isLost || version !== oldVersion) stale.add(name);
      }
    }
    const records = news.map(([, record]) => record).sort(byTime);
    // With nothing known before, every entry is built in its turn, so that keys keep their order.
    if (!oldPages.size && !oldLog.size) {
      for (const record of records) for (const name of record.names) stale.add(name);
    }
    return add(records, inOrder(stale));
  }

  return {
    contents,
    tree,
    upgrade: undefined,
    readAt: 0,
    homes,
    logs,
    backlogs,
    replaced,
    pageOf,
    tracesOf,
    isInPage,
    nextTime(now) {
      const { clearedAt } = contents;
      return (time = Math.max(now, time + 1, clearedAt < Infinity ? clearedAt + 1 : 0));
    },
    add: (records) => add(records),
    replace,
    reindex,

    putPage(id, page) {
      for (const name of contents.pages.get(id)?.entries.keys() ?? []) {
        if (homes.get(name) === id) homes.delete(name);
      }
      contents.pages.set(id, page);
      contents.damaged.delete(id);
      version = Math.max(version, page.version);
      for (const name of page.entries.keys()) {
        homes.set(name, id);
        backlogs.delete(name);
        pageTimes.set(name, page.time);
      }
    },
  };
}
