/** Writes pages from the replica. */
import { toKey } from '../../path/parse';
import type { Entry } from '../edits/tree';
import { ABSENT } from '../edits/values';
import { nextStamp } from '../format/catalog';
import type { Counts } from '../format/fields';
import { formatPage, FORMER_WRITERS, MEMORY } from '../format/page';
import type { SaveRecord } from '../format/record';
import { traceOf, type Trace } from '../format/trace';
import type { Session } from '../session';
import type { Task } from '../tasks';
import { hasCompany } from './company';
import { neededIn } from './grace';
import { updateCatalog } from './writer';

/** The entries for which the page `id` is the one that counts. */
export function liveIn({ replica }: Session, id: string): string[] {
  const page = replica.contents.pages.get(id);
  return [...(page?.entries.keys() ?? [])].filter(
    // An entry of format 1 may be spread over several items, all of which count.
    (name) => replica.homes.get(name) === id || (!page!.time && !replica.pageOf(name)!.time),
  );
}

function foldedCounts({ replica }: Session, names: readonly string[]): Counts {
  const counts = new Map<string, number>();
  function raise(writer: string, number: number): void {
    const highest = Math.max(counts.get(writer) ?? 0, number);
    counts.delete(writer);
    counts.set(writer, highest);
  }
  for (const name of names) {
    for (const [writer, number] of Object.entries(replica.pageOf(name)?.through ?? {}))
      raise(writer, number);
    for (const { writer, number } of replica.logs.get(name) ?? []) raise(writer, number);
  }
  const former = [...counts.keys()].filter((writer) => !(writer in replica.contents.counts));
  const areOld = names.every((name) => (replica.pageOf(name)?.time ?? 0) < Date.now() - 2 * MEMORY);
  for (const writer of areOld ? former : former.slice(0, -FORMER_WRITERS)) counts.delete(writer);
  return Object.fromEntries(counts);
}

/** A save that the replica does not have yet, and the entries as it leaves them. */
interface Addition {
  readonly entries: ReadonlyMap<string, Entry>;
  readonly record: SaveRecord;
}

function tracesFor(session: Session, name: string, addition?: Addition): Trace[] {
  const { extras, replica } = session;
  if (session.isCramped || !(extras.lags || hasCompany(session))) return [];
  const needed = replica.tracesOf(name).length ? neededIn(replica, name) : [];
  const traced: Trace[] = needed.filter(({ state }) => state === 'trace');
  if (addition?.entries.has(name)) traced.push(addition.record);
  return traced.map((each) => traceOf(each, name));
}

/** Writes these entries, and any that live there already, as the item `id`. */
export function* writePage(
  session: Session,
  id: string,
  given: Iterable<string>,
  addition?: Addition,
): Task {
  const { ids, items, replica, scope, version, serializer } = session;
  const { contents, tree } = replica;
  const names = [...new Set([...given, ...liveIn(session, id)])];
  const entries = new Map<string, Entry>();
  for (const name of names) {
    const { value, removed } = addition?.entries.get(name) ?? tree.get(name);
    entries.set(name, { value: scope.strip([toKey(name)], value), removed });
  }
  const replaced = names
    .flatMap((name) => replica.replaced.get(name) ?? [])
    .filter(([, path]) => tree.peek(path) !== ABSENT);
  const through = { ...foldedCounts(session, names) };
  if (addition) through[addition.record.writer] = addition.record.number;
  const traces = names.flatMap((name) => tracesFor(session, name, addition));
  const page = formatPage(
    { version, time: replica.nextTime(), through, replaced, traces, entries },
    serializer,
  );

  // Serializing may have taken long enough for another writer to fold more than this one knows of.
  const known = contents.pages.get(id);
  if (ids.isPage(id) && !items.isDamaged(id) && (yield* items.get([id]))[0] !== known?.text) {
    throw Error('another writer is changing the same page');
  }
  yield* items.set(id, page.text);
  replica.putPage(id, page);
  // Otherwise the tree keeps its own containers, which it need not copy again.
  if (addition || scope.excludes) for (const [name, entry] of entries) tree.set(name, entry);
  if (id === ids.header) {
    Object.assign(contents, {
      headerText: page.text,
      header: { format: 2, version, page },
      isForeign: false,
    });
  }
}

/** The id of the largest page that holds one of these entries, or else of the first one's own. */
function hostOf({ ids, items, replica }: Session, names: readonly string[]): string {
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
 * that one needs no room for a second copy. Tidying gives each its own page again.
 */
export function* writeTogether(
  session: Session,
  names: string[],
  addition?: Addition,
  host = hostOf(session, names),
): Task {
  const { key, ids, replica } = session;
  const { contents } = replica;
  const pages =
    host === ids.header ? [] : [...(contents.catalog?.pages ?? []), host.slice(key.length)];
  if (host !== ids.header && !contents.pages.has(host)) yield* updateCatalog(session, { pages });
  yield* writePage(session, host, names, addition);
  try {
    yield* updateCatalog(session, { pages, stamp: nextStamp(contents.catalog?.stamp) });
  } catch {
    // The page counts. Another writer finds it when it next reads everything, as before tidying.
  }
}
