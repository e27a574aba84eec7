import { namesOf } from './edits';
import type { Catalog } from './format/catalog';
import type { Header } from './format/header';
import type { Page } from './format/page';
import type { SaveRecord } from './format/record';

/** A record, with what this reader knows of it. */
export interface Logged extends SaveRecord {
  /** The entries that it edits. */
  readonly names: ReadonlySet<string>;
  /** The length of its text. */
  readonly size: number;
  /** From when it has been in the storage, by this clock. */
  readonly since: number;
  /**
   * - `'sending'`: its item may not be written yet.
   * - `'inPage'`: it has no item, and is remembered in case another writer overwrites its page.
   * - `'trace'`: it is what a page keeps of another writer's such record.
   */
  state: 'stored' | 'sending' | 'inPage' | 'trace';
}

/** The items of one state, as they were last read or written. Maps are by id. */
export interface Contents {
  headerText: string | undefined;
  header: Header | undefined;
  /** Whether `headerText` is another program's. */
  isForeign: boolean;
  catalog: Catalog | undefined;
  /** As `parseCleared` gives it. Pages and records up to this time do not count. */
  clearedAt: number;
  readonly pages: Map<string, Page>;
  readonly log: Map<string, Logged>;
  /** For each writer, the number of its last record, whether or not that is still there. */
  readonly counts: Record<string, number>;
  /** The pages and records that could not be read. */
  readonly damaged: Set<string>;
  /** Those that arrived after a clear, from a writer that had not seen it. */
  readonly obsolete: Set<string>;
  /** The texts of the items of format 1, by name, while any of that format is left. */
  old: Map<string, string> | undefined;
}

export const emptyContents = (): Contents => ({
  headerText: undefined,
  header: undefined,
  isForeign: false,
  catalog: undefined,
  clearedAt: -1,
  pages: new Map(),
  log: new Map(),
  counts: {},
  damaged: new Set(),
  obsolete: new Set(),
  old: undefined,
});

export function toLogged(
  record: SaveRecord,
  size: number,
  state: Logged['state'] = 'stored',
): Logged {
  // Spelled out, since spreading the record took a twentieth of a save.
  const { writer, number, version, time, seen, edits } = record;
  const since = Math.min(Date.now(), time);
  return { writer, number, version, time, seen, edits, names: namesOf(edits), size, since, state };
}

export function raiseCount(counts: Contents['counts'], writer: string, number: number): void {
  counts[writer] = Math.max(counts[writer] ?? 0, number);
}

/** The counts of all writers but one. */
export function countsWithout(counts: Contents['counts'], writer: string): Contents['counts'] {
  const others: Contents['counts'] = {};
  for (const name of Object.keys(counts)) if (name !== writer) others[name] = counts[name]!;
  return others;
}

export const dataOf = ({ pages, log }: Contents): (Page | Logged)[] => [
  ...pages.values(),
  ...log.values(),
];

/** The version of the data. Every item carries one, so that the header can be lost. */
export const versionOf = (contents: Contents): number =>
  dataOf(contents).reduce(
    (highest, { version }) => Math.max(highest, version),
    contents.header?.version ?? 0,
  );
