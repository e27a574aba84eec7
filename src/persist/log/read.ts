// Reads a storage that other writers may be changing meanwhile. It changes nothing itself.

import { newerVersion } from '../fault';
import type { Task } from '../tasks';
import {
  countsWithout,
  emptyContents,
  raiseCount,
  toLogged,
  type Contents,
  type Logged,
} from './contents';
import { nameOf } from './edits';
import { readFormat1 } from './format-1';
import { FORMAT } from './format/fields';
import { parseCleared, parseHeader } from './format/header';
import { MEMORY, parsePage } from './format/page';
import { parseRecord } from './format/record';
import { checkTries } from './items';
import type { LogParts } from './parts';

/** A longer text under the header's key is not read again for each save. */
const LONG_HEADER = 1000;
const LONGEST_RUN = 64;

type Records = Pick<Contents, 'log' | 'counts' | 'damaged'>;

function takeRecord(parts: LogParts, found: Records, id: string, text?: string): void {
  const { ids, items, settings, replica } = parts;
  const [writer, number] = ids.parseRecord(id)!;
  // A record never changes, so one that is known need not be parsed.
  const record =
    replica.contents.log.get(id) ??
    items.parse(id, text, (text) =>
      toLogged(parseRecord(text, writer, number, settings.serializer), text.length),
    );
  if (record) found.log.set(id, record);
  else found.damaged.add(id);
  raiseCount(found.counts, writer, number);
}

/** Reads each writer's records past its count, up to the first that is missing. */
function* readOn(parts: LogParts, found: Records): Task {
  const { counts, log } = found;
  for (let size = -1; size !== log.size;) {
    size = log.size;
    let writers = Object.keys(counts);
    for (let run = 1; writers.length; run = Math.min(run * 2, LONGEST_RUN)) {
      const wanted: string[] = [];
      for (const writer of writers) {
        for (let at = 1; at <= run; at++)
          wanted.push(parts.ids.record(writer, counts[writer]! + at));
      }
      const texts = yield* parts.items.get(wanted);
      writers = writers.filter((_, place) => {
        for (let at = place * run; at < (place + 1) * run; at++) {
          // One that was written during the read may show when the one before it did not.
          if (texts[at] === undefined) return false;
          takeRecord(parts, found, wanted[at]!, texts[at]);
        }
        return true;
      });
    }
    // A record may follow one that another writer saved after being asked.
    const isAhead = ({ seen }: Logged): boolean =>
      Object.keys(seen).some((writer) => seen[writer]! > (counts[writer] ?? Infinity));
    if (![...log.values()].some(isAhead)) return;
  }
}

/** Whether no page has changed and no record has gone since `contents` was read. */
function* isCurrent({ ids, items, catalogs }: LogParts, contents: Contents): Task<boolean> {
  const skipsHeader = (contents.headerText?.length ?? 0) > LONG_HEADER && contents.catalog;
  const wanted = [...ids.catalogs, ids.cleared];
  const texts = yield* items.get(skipsHeader ? wanted : [...wanted, ids.header]);
  const catalog = catalogs.parse(texts);
  const isSame =
    (skipsHeader || texts[3] === contents.headerText) &&
    parseCleared(texts[2]) === contents.clearedAt &&
    catalog?.id === contents.catalog?.id &&
    catalog?.stamp === contents.catalog?.stamp;
  if (isSame) contents.catalog = catalog;
  return isSame;
}

/** The records of writers other than `self` that the replica lacks; `undefined` if it takes `readAll`. */
export function* readNew(parts: LogParts, self: string): Task<Logged[] | undefined> {
  const { contents } = parts.replica;
  if (!contents.catalog || !(yield* isCurrent(parts, contents))) return;
  for (const [writer, [first]] of Object.entries(contents.catalog.writers)) {
    contents.counts[writer] ??= first - 1;
  }
  const counts = countsWithout(contents.counts, self);
  const found: Records = { log: new Map(), counts, damaged: new Set() };
  yield* readOn(parts, found);
  if (found.damaged.size || (found.log.size && !(yield* isCurrent(parts, contents)))) return;
  const records = [...found.log.values()];
  // The catalog may have lost a writer that another one has found by listing.
  const isUnlisted = (writer: string): boolean => !(writer in counts) && writer !== self;
  const isOdd = ({ seen, time }: Logged): boolean =>
    time <= contents.clearedAt || Object.keys(seen).some(isUnlisted);
  return records.some(isOdd) ? undefined : records;
}

function* readLog(parts: LogParts, found: Contents, listed: string[] | undefined): Task {
  const { ids, items, replica } = parts;
  const pages = [...found.pages.values()];
  const wanted = listed?.filter(ids.parseRecord) ?? [];
  for (const [writer, [first, gapsUpTo]] of Object.entries(found.catalog?.writers ?? {})) {
    // In a full storage, a page may have been written when the catalog could not be.
    found.counts[writer] = Math.max(first - 1, gapsUpTo);
    for (const { through } of pages) raiseCount(found.counts, writer, through[writer] ?? 0);
    const last = listed ? 0 : Math.min(found.counts[writer]!, gapsUpTo + 1e5);
    for (let at = first; at <= last; at++) wanted.push(ids.record(writer, at));
  }
  // This writer's next records have to say that it has seen these.
  for (const { writer, number, time } of pages.flatMap(({ traces }) => traces)) {
    if (time > Date.now() - MEMORY) raiseCount(found.counts, writer, number);
  }
  const isKnown = (id: string): boolean => !!listed && replica.contents.log.has(id);
  for (const id of wanted.filter(isKnown)) takeRecord(parts, found, id);
  const unknown = wanted.filter((id) => !isKnown(id));
  const texts = yield* items.get(unknown);
  texts.forEach((text, at) => text !== undefined && takeRecord(parts, found, unknown[at]!, text));
  yield* readOn(parts, found);
}

function* readPages(parts: LogParts, found: Contents, listed: string[] = []): Task {
  const { ids, items, settings, replica } = parts;
  const catalogued = new Set(found.catalog?.pages.map((end) => settings.key + end));
  const likely = found.catalog
    ? []
    : settings.likelyPaths().map((path) => ids.page(nameOf({ path })));
  const named = [...new Set([...catalogued, ...likely, ...listed])];
  yield* readFormat1(parts, found, named);

  const wanted = named.filter(ids.isPage);
  const texts = yield* items.get(wanted);
  wanted.forEach((id, at) => {
    const known = replica.contents.pages.get(id);
    const parse = (text: string) =>
      text === known?.text ? known : parsePage(text, settings.serializer);
    // A page that is damaged while the program runs keeps the values that it had.
    const page = items.parse(id, texts[at], parse) ?? known;
    if (items.isDamaged(id)) found.damaged.add(id);
    if (!page || texts[at] === undefined) return;
    // Any other is a copy that someone has made under another name.
    const isOwn = catalogued.has(id) || [...page.entries.keys()].map(ids.page).includes(id);
    if (isOwn) found.pages.set(id, page);
  });
  if (found.header?.page) found.pages.set(ids.header, found.header.page);
}

/** Reads the header into `found`, and gives the reason if it is none. */
function takeHeader({ settings, replica: { contents } }: LogParts, found: Contents): unknown {
  const { headerText } = found;
  const isKnown = headerText === contents.headerText && (contents.header || contents.isForeign);
  try {
    if (isKnown) found.header = contents.header;
    else if (headerText !== undefined) found.header = parseHeader(headerText, settings.serializer);
  } catch (error) {
    return error;
  }
}

/** Text that is no header is a damaged one if espalier's items were there first. */
function judgeHeader(parts: LogParts, found: Contents, cause: unknown): void {
  const { ids, items, settings, replica } = parts;
  const { header, headerText, catalog, pages } = found;
  if (header || headerText === undefined) return items.forgetDamage(ids.header);
  const isKnown = replica.contents.isForeign && replica.contents.headerText === headerText;
  found.isForeign = isKnown || (catalog ? !!catalog.foreign : !pages.size);
  if (!found.isForeign) items.markDamaged(ids.header, headerText, cause);
  else if (!isKnown && !catalog && !settings.converter.takesOver(headerText)) {
    const remedy = 'It is left as it is. If another library wrote it, pass adopt to take it over';
    items.markDamaged(ids.header, headerText, cause, remedy);
  }
}

/** Sets aside what was saved from before the last clear. */
function setObsoleteAside({ pages, log, obsolete, clearedAt }: Contents): void {
  for (const items of clearedAt < 0 ? [] : [pages, log]) {
    for (const [id, { time }] of items) {
      if (time && time <= clearedAt && items.delete(id)) obsolete.add(id);
    }
  }
}

/** All that is stored, at one moment. What the replica has read already is not parsed again. */
export function* readAll(parts: LogParts): Task<Contents> {
  const { ids, items, catalogs } = parts;
  for (let tries = 0; ; tries++) {
    checkTries(tries);
    const leading = [...ids.catalogs, ids.cleared, ids.header];
    const texts = yield* items.get(leading);
    const found = { ...emptyContents(), headerText: texts[3], clearedAt: parseCleared(texts[2]) };
    const cause = takeHeader(parts, found);
    const { format = FORMAT, clear } = found.header ?? {};
    if (format > FORMAT) throw newerVersion('format', FORMAT, format);
    if (clear || found.clearedAt === Infinity) return { ...emptyContents(), clearedAt: Infinity };
    found.catalog = catalogs.parse(texts);
    const listed = (yield* items.list(leading, texts))?.filter(ids.isOwn);
    yield* readPages(parts, found, listed);
    yield* readLog(parts, found, listed);
    if (!(yield* isCurrent(parts, found))) continue;
    judgeHeader(parts, found, cause);
    setObsoleteAside(found);
    return found;
  }
}
