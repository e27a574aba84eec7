/** Reads a storage that other writers may be changing meanwhile. It changes nothing itself. */
import { newerVersion } from '../fault';
import { FORMAT } from '../format/fields';
import { isOldName, oldNameOf, readOldIndex, toOldPages } from '../format/format-1';
import { parseHeader } from '../format/header';
import { checkTurn, NotTextError } from '../format/items';
import { MEMORY, parsePage } from '../format/page';
import { parseRecord } from '../format/record';
import type { Session } from '../session';
import type { Task } from '../tasks';
import { countsWithout, emptyContents, toLogged, type Contents, type Logged } from './contents';
import { rememberedIn } from './remembered';

/** A longer text under the header's key is not read again for each save. */
const LONG_HEADER = 1000;
const LONGEST_RUN = 64;

type Log = Pick<Contents, 'log' | 'counts' | 'damaged'>;

function takeRecord(session: Session, found: Log, id: string, text: string): void {
  const { ids, items, serializer, replica } = session;
  const [writer, number] = ids.parseRecord(id)!;
  const read = (text: string): Logged | false => {
    const record = parseRecord(text, writer, number, serializer);
    return record && toLogged(record, text.length);
  };
  const record = replica.contents.log.get(id) ?? items.parse(id, text, read);
  if (record) found.log.set(id, record);
  else found.damaged.add(id);
  found.counts[writer] = Math.max(found.counts[writer] ?? 0, number);
}

/** Reads each writer's records past its count, up to the first that is missing. */
function* readOn(session: Session, found: Log): Task {
  const { counts, log } = found;
  for (let size = -1; size !== log.size;) {
    size = log.size;
    let writers = Object.keys(counts);
    for (let run = 1; writers.length; run = Math.min(run * 2, LONGEST_RUN)) {
      const wanted: string[] = [];
      for (const writer of writers) {
        for (let at = 1; at <= run; at++)
          wanted.push(session.ids.record(writer, counts[writer]! + at));
      }
      const texts = yield* session.items.get(wanted);
      writers = writers.filter((_, place) => {
        for (let at = place * run; at < (place + 1) * run; at++) {
          // One that was written during the read may show when the one before it did not.
          if (texts[at] === undefined) return false;
          takeRecord(session, found, wanted[at]!, texts[at]!);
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
function* isCurrent(session: Session, contents: Contents): Task<boolean> {
  const { ids, items, catalogs } = session;
  const skipsHeader = (contents.headerText?.length ?? 0) > LONG_HEADER && contents.catalog;
  const texts = yield* items.get(skipsHeader ? ids.catalogs : [...ids.catalogs, ids.header]);
  const catalog = catalogs.parse(texts);
  if (!skipsHeader && texts[2] !== contents.headerText) return false;
  if (catalog?.id !== contents.catalog?.id) return false;
  if (catalog?.stamp !== contents.catalog?.stamp) return false;
  contents.catalog = catalog;
  return true;
}

/** The records that the replica lacks, or `undefined` if it takes `readAll` to catch up. */
export function* readNew(session: Session): Task<Logged[] | undefined> {
  const { contents } = session.replica;
  if (!contents.catalog || !(yield* isCurrent(session, contents))) return;
  for (const [writer, [first]] of Object.entries(contents.catalog.writers)) {
    contents.counts[writer] ??= first - 1;
  }
  const counts = countsWithout(contents.counts, session.writer.name);
  const found: Log = { log: new Map(), counts, damaged: new Set() };
  yield* readOn(session, found);
  if (found.damaged.size || (found.log.size && !(yield* isCurrent(session, contents)))) return;
  const records = [...found.log.values()];
  // The catalog may have lost a writer that another one has found by listing.
  const isStranger = (writer: string): boolean =>
    !(writer in counts) && writer !== session.writer.name;
  return records.some(({ seen }) => Object.keys(seen).some(isStranger)) ? undefined : records;
}

function* readLog(session: Session, found: Contents, listed: string[] | undefined): Task {
  const { ids, replica } = session;
  const { counts, log } = found;
  const wanted = listed?.filter(ids.parseRecord) ?? [];
  for (const [writer, [first, gapsUpTo]] of Object.entries(found.catalog?.writers ?? {})) {
    // In a full storage, a page may have been written when the catalog could not be.
    const last = [...found.pages.values()].reduce(
      (highest, { through }) => Math.max(highest, through[writer] ?? 0),
      Math.max(first - 1, gapsUpTo),
    );
    counts[writer] = last;
    if (listed) continue;
    for (let at = first; at <= Math.min(last, gapsUpTo + 1e5); at++)
      wanted.push(ids.record(writer, at));
  }
  // This writer's next records have to say that it has seen these.
  for (const { writer, number, time } of [...found.pages.values()].flatMap(
    ({ traces = [] }) => traces,
  )) {
    if (time > Date.now() - MEMORY) counts[writer] = Math.max(counts[writer] ?? 0, number);
  }
  // A record never changes, so one that is known and still listed need not be read.
  const known = listed ? replica.contents.log : new Map<string, Logged>();
  for (const id of wanted) {
    const record = known.get(id);
    if (!record) continue;
    log.set(id, record);
    counts[record.writer] = Math.max(counts[record.writer] ?? 0, record.number);
  }
  const unknown = wanted.filter((id) => !known.has(id));
  const texts = yield* session.items.get(unknown);
  texts.forEach((text, at) => text !== undefined && takeRecord(session, found, unknown[at]!, text));
  yield* readOn(session, found);
}

function* readOldItems(session: Session, found: Contents, named: string[]): Task {
  const { key, items, scope, defaults, serializer, replica } = session;
  const prefix = key + '@';
  const { header } = found;
  const names = named.filter((id) => id.startsWith(prefix)).map((id) => id.slice(prefix.length));
  let index: string[] | undefined;
  if (!header?.only) {
    try {
      index = yield* readOldIndex(items, key);
      names.push(...scope.rootsAt([], defaults).map((root) => oldNameOf(scope.unwrap(root))));
    } catch (error) {
      // A storage that refuses "@" in a key holds nothing of format 1.
      if ((header && !header.page) || error instanceof NotTextError) throw error;
    }
  }
  const wanted = [...new Set([...(index ?? []), ...names.filter(isOldName)])];
  const texts = yield* items.get(wanted.map((name) => prefix + name));
  const old = new Map<string, string>();
  texts.forEach((text, at) => text !== undefined && old.set(wanted[at]!, text));
  if (!index && !old.size && !header?.pending) return;

  found.old = old;
  const previous = replica.contents;
  const isSame =
    previous.old?.size === old.size &&
    [...old].every(([name, text]) => previous.old!.get(name) === text) &&
    previous.headerText === found.headerText;
  const pages = isSame
    ? previous.pages
    : toOldPages(items, key, old, header?.pending ?? {}, serializer);
  for (const [id, page] of pages) if (id.startsWith(prefix)) found.pages.set(id, page);
  for (const id of [...old.keys()].map((name) => prefix + name).filter(items.isDamaged)) {
    found.damaged.add(id);
    if (previous.pages.has(id)) found.pages.set(id, previous.pages.get(id)!);
  }
}

function* readPages(session: Session, found: Contents, listed: string[] = []): Task {
  const { key, ids, items, scope, defaults, serializer, replica } = session;
  const guesses = (): string[] => scope.rootsAt([], defaults).map(([name]) => ids.page(`${name}`));
  const named = [...(found.catalog?.pages.map((end) => key + end) ?? guesses()), ...listed];
  yield* readOldItems(session, found, named);

  const wanted = [...new Set(named.filter(ids.isPage))];
  const texts = yield* items.get(wanted);
  wanted.forEach((id, at) => {
    const known = replica.contents.pages.get(id);
    const page = items.parse(id, texts[at], (text) =>
      text === known?.text ? known : parsePage(text, serializer),
    );
    if (items.isDamaged(id)) found.damaged.add(id);
    // A page that is damaged while the program runs keeps the values that it had.
    if (texts[at] !== undefined && (page ?? known)) found.pages.set(id, (page ?? known)!);
  });
  if (found.header?.page) found.pages.set(ids.header, found.header.page);
}

/** Reads the header into `found`, and gives the reason if it is none. */
function takeHeader({ serializer, replica }: Session, found: Contents): unknown {
  const { headerText } = found;
  if (headerText === undefined) return;
  const { contents } = replica;
  if (headerText === contents.headerText && (contents.header || contents.isForeign)) {
    found.header = contents.header;
    return;
  }
  try {
    found.header = parseHeader(headerText, serializer) || undefined;
    return Error('its fields are not as expected');
  } catch (error) {
    return error;
  }
}

/** Text that is no header is a damaged one if espalier's items were there first. */
function judgeHeader(
  { ids, items, adopt, replica, scope }: Session,
  found: Contents,
  cause: unknown,
): void {
  const { header, headerText, catalog, pages } = found;
  if (header || headerText === undefined) return void items.parse(ids.header, undefined, Boolean);
  const isKnown = replica.contents.isForeign && replica.contents.headerText === headerText;
  found.isForeign = isKnown || (catalog ? catalog.foreign : !pages.size);
  if (!found.isForeign) items.markDamaged(ids.header, headerText, cause);
  else if (!isKnown && !catalog && !adopt && !rememberedIn(headerText, scope)) {
    const remedy = 'It is left as it is. If another library wrote it, pass adopt to take it over';
    items.markDamaged(ids.header, headerText, cause, remedy);
  }
}

/** All that is stored, at one moment. What the replica has read already is not parsed again. */
export function* readAll(session: Session): Task<Contents> {
  const { ids, items, catalogs } = session;
  for (let turn = 0; ; turn++) {
    checkTurn(turn);
    const leading = [...ids.catalogs, ids.header];
    const texts = yield* items.get(leading);
    const found: Contents = { ...emptyContents(), headerText: texts[2] };
    const cause = takeHeader(session, found);
    if (found.header && found.header.format > FORMAT) {
      throw newerVersion('format', FORMAT, found.header.format);
    }
    if (found.header?.clear) return found;
    found.catalog = catalogs.parse(texts);
    const listed = (yield* items.list(leading, texts))?.filter(ids.isOwn);
    yield* readPages(session, found, listed);
    yield* readLog(session, found, listed);
    if (!(yield* isCurrent(session, found))) continue;
    judgeHeader(session, found, cause);
    return found;
  }
}
