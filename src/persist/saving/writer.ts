/** A writer appends under a name of its own, and says in the catalog that it is at work. */
import { LEASE, nextStamp, type Catalog } from '../format/catalog';
import { formatHeader, parseHeader, type Header } from '../format/header';
import { randomName } from '../format/names';
import { catchUp } from '../loading/catch-up';
import { versionOf } from '../loading/contents';
import type { Session } from '../session';
import type { Task } from '../tasks';
import { hasCompany, hasJoined, isAtWork, MAX_LAG } from './company';
import { erase } from './erase';
import { freeTurn, hasTurn } from './turn';

export interface Writer {
  readonly name: string;
  /** The number of its last record. */
  count: number;
  /** The record that is on its way to the storage, if one is. */
  sending?: readonly [id: string, text: string];
  /** Saves that go straight into a page are counted apart, so as to leave no gap in its records. */
  readonly inPlace: { readonly name: string; count: number };
  /** Whether it has written anything, and so has a part in tidying. */
  hasSaved: boolean;
  /** The entries that tidying could not move to their own pages, for lack of room. */
  readonly immovable: Set<string>;
}

export const createWriter = (): Writer => ({
  name: randomName(),
  count: 0,
  inPlace: { name: randomName(), count: 0 },
  hasSaved: false,
  immovable: new Set(),
});

/** Writes the header if it differs. This is what stops a release that knows only format 1. */
export function* writeHeader(session: Session, fields: Partial<Header> = {}): Task {
  const { ids, items, replica, upgrade, version } = session;
  const { contents } = replica;
  if (contents.isForeign || contents.pages.has(ids.header)) return;
  if (contents.header?.clear) {
    yield* erase(session);
    contents.header = contents.headerText = undefined;
  }
  const text = formatHeader({
    ...contents.header,
    version: upgrade ? versionOf(contents) : version,
    only: contents.old ? undefined : true,
    ...fields,
  });
  if (
    contents.header?.format === 2 &&
    text === formatHeader(contents.header) &&
    !contents.header.page
  )
    return;
  yield* items.set(ids.header, text);
  contents.headerText = text;
  contents.header = parseHeader(text, undefined) as Header;
}

/** Updates the catalog. The replica keeps its stamp, so that the next catching up misses nothing. */
export function* updateCatalog(
  { catalogs, replica, extras, rereadTimes }: Session,
  news: Partial<Catalog>,
  prune = (catalog: Catalog): Catalog => catalog,
): Task {
  const { contents } = replica;
  if (extras.lags) {
    // This may land on a write that it has not seen, and must not bring an old stamp back.
    news = { stamp: nextStamp(contents.catalog?.stamp), ...news };
    rereadTimes.push(Date.now() + MAX_LAG);
  }
  const foreign = contents.isForeign || undefined;
  const catalog = yield* catalogs.update(news, (merged) => ({ ...prune(merged), foreign }));
  contents.catalog = {
    ...catalog,
    id: contents.catalog?.id ?? catalog.id,
    stamp: contents.catalog?.stamp ?? 0,
  };
}

/**
 * Says that this writer is at work, and then catches up. Of two that do so at once, at least one
 * sees the other, so one that finds itself alone may delete records at once.
 */
export function* join(session: Session): Task {
  const { writer, replica, ids, items, key } = session;
  const { contents } = replica;
  const { header } = contents;
  if (!header?.only || header.clear || header.version !== session.version)
    yield* writeHeader(session);
  if (hasJoined(session) && !ids.catalogs.some(items.isDamaged)) return;
  const own = [...contents.log.values()].filter((record) => record.writer === writer.name);
  const first = own.reduce((lowest, { number }) => Math.min(lowest, number), writer.count + 1);
  yield* updateCatalog(session, {
    // Should the catalog have been lost, this puts back what was found without it.
    pages: contents.catalog
      ? []
      : [...contents.pages.keys()].filter(ids.isPage).map((id) => id.slice(key.length)),
    writers: { [writer.name]: [first, writer.count, Date.now() + LEASE] },
  });
  yield* catchUp(session);
  // Then it seldom has to wait when it needs the turn.
  if (!hasCompany(session)) yield* hasTurn(session);
}

/** Says that this writer has done, so that the next one need not wait for it. */
export function* resign(session: Session): Task {
  const { writer, replica } = session;
  yield* freeTurn(session);
  const [first, gapsUpTo, until] = replica.contents.catalog?.writers[writer.name] ?? [0, 0, 0];
  if (!isAtWork(until)) return;
  session.writer = createWriter();
  yield* updateCatalog(session, { writers: { [writer.name]: [first, gapsUpTo, 0] } });
}
