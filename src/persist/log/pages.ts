// Writes pages from the replica.

import { toKey } from '../../path/parse';
import type { Task } from '../tasks';
import { ABSENT } from '../values';
import { nameOf } from './edits';
import { nextStamp } from './format/catalog';
import type { Counts } from './format/fields';
import { formatPage, FORMER_WRITERS, MEMORY } from './format/page';
import type { SaveRecord, Trace } from './format/record';
import { succeeds } from './items';
import type { LogParts } from './parts';
import type { Replica } from './replica';
import { neededIn, RETENTION } from './retention';
import type { Entries, Entry } from './tree';
import type { Writer } from './writer';

export interface PageOptions {
  readonly keepsTraces: boolean;
  /** A save that the replica does not have yet, and the entries as it leaves them. */
  readonly record?: SaveRecord;
  readonly entries?: Entries;
  /** The item to replace. */
  readonly host?: string;
}

/** The entries for which the page `id` is the one that counts. */
export function liveIn(replica: Replica, id: string): string[] {
  const page = replica.contents.pages.get(id);
  return [...(page?.entries.keys() ?? [])].filter(
    // An entry of format 1 may be spread over several items, all of which count.
    (name) => replica.homes.get(name) === id || (!page!.time && !replica.pageOf(name)!.time),
  );
}

/** For each writer, its last record that edits one of these entries. */
function lastRecordsIn(replica: Replica, names: readonly string[]): Counts {
  const counts = new Map<string, number>();
  function raise(writer: string, number: number): void {
    const highest = Math.max(counts.get(writer) ?? 0, number);
    counts.delete(writer);
    counts.set(writer, highest);
  }
  for (const name of names) {
    for (const each of Object.entries(replica.pageOf(name)?.through ?? {})) raise(...each);
    for (const { writer, number } of replica.logs.get(name) ?? []) raise(writer, number);
  }
  const former = [...counts.keys()].filter((writer) => !(writer in replica.contents.counts));
  const areOld = names.every((name) => (replica.pageOf(name)?.time ?? 0) < Date.now() - 2 * MEMORY);
  for (const writer of areOld ? former : former.slice(0, -FORMER_WRITERS)) counts.delete(writer);
  return Object.fromEntries(counts);
}

function tracesFor(replica: Replica, name: string, record: SaveRecord | undefined): Trace[] {
  const needed = replica.tracesOf(name).length ? neededIn(replica, name, RETENTION) : [];
  const traces: Trace[] = needed.filter(({ state }) => state === 'trace');
  const edits = record?.edits.filter((edit) => nameOf(edit) === name);
  return edits?.length ? [...traces, { ...record!, edits }] : traces;
}

/** Writes these entries, and any that live there already, as the item `id`. */
export function* writePage(
  { ids, items, replica, settings }: LogParts,
  id: string,
  given: Iterable<string>,
  { keepsTraces, record, entries: edited }: PageOptions,
): Task {
  const { version, serializer, exclusion } = settings;
  const { contents, tree } = replica;
  const names = [...new Set([...given, ...liveIn(replica, id)])];
  const entries = new Map<string, Entry>();
  for (const name of names) {
    const { value, removed } = edited?.get(name) ?? tree.get(name);
    entries.set(name, {
      value: exclusion ? exclusion.strip([toKey(name)], value) : value,
      removed,
    });
  }
  const replaced = names
    .flatMap((name) => replica.replaced.get(name) ?? [])
    .filter(([, path]) => tree.peek(path) !== ABSENT);
  const through = {
    ...lastRecordsIn(replica, names),
    ...(record && { [record.writer]: record.number }),
  };
  const traces = keepsTraces ? names.flatMap((name) => tracesFor(replica, name, record)) : [];
  const time = replica.nextTime(replica.readAt);
  const page = formatPage({ version, time, through, replaced, traces, entries }, serializer);

  // Without a lock, another writer may have written a newer one while this was being serialized.
  const known = contents.pages.get(id);
  if (ids.isPage(id) && !items.isDamaged(id) && (yield* items.get([id]))[0] !== known?.text) {
    throw Error('another writer is changing the same page');
  }
  yield* items.setData(id, page.text, known?.text);
  replica.putPage(id, page);
  for (const [name, entry] of entries) tree.set(name, entry);
  if (id === ids.header) {
    contents.headerText = page.text;
    contents.header = { format: 2, version, page };
    contents.isForeign = false;
  }
}

/** The id of the largest page that holds one of these entries, or else of the first one's own. */
function hostOf({ ids, items, replica }: LogParts, names: readonly string[]): string {
  const sizeOf = (name: string): number => replica.pageOf(name)!.text.length;
  const [largest] = names
    .filter((name) => replica.homes.has(name) && !items.isDamaged(replica.homes.get(name)!))
    .sort((a, b) => sizeOf(b) - sizeOf(a));
  if (largest !== undefined) return replica.homes.get(largest)!;
  const homes = names.map(ids.page);
  return homes.find((id) => !items.isDamaged(id)) ?? homes[0]!;
}

/**
 * Writes several entries all or nothing, as one page in the place of the largest that they had. So
 * that one needs no room for a second copy. Compaction gives each its own page again.
 */
export function* writeTogether(
  parts: LogParts,
  writer: Writer,
  names: string[],
  options: PageOptions,
): Task {
  const { ids, settings } = parts;
  const { contents } = parts.replica;
  const { host = hostOf(parts, names) } = options;
  const isHeader = host === ids.header;
  const pages = isHeader
    ? []
    : [...(contents.catalog?.pages ?? []), host.slice(settings.key.length)];
  if (!isHeader && !contents.pages.has(host)) yield* writer.updateCatalog({ pages });
  yield* writePage(parts, host, names, options);
  // The page counts even if this fails. Another writer finds it when it next reads everything.
  yield* succeeds(writer.updateCatalog({ pages, stamp: nextStamp(contents.catalog?.stamp) }));
}
