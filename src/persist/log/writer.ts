// A writer appends under a name of its own, and lists itself in the catalog so that others find it.

import type { Task } from '../tasks';
import { versionOf } from './contents';
import { erase } from './erase';
import { MAX_LAG, nextStamp, type Catalog } from './format/catalog';
import { formatHeader, parseHeader, type Header } from './format/header';
import { randomName } from './format/names';
import type { LogParts } from './parts';
import type { Reader } from './reader';

export interface Writer {
  name: string;
  /** The number of its last record. */
  count: number;
  /** Whether it has written anything, and so has a part in compaction. */
  hasSaved: boolean;
  /** Takes a new name. */
  rename(): void;
  /** The last field of its membership, or 0 if it has none or the catalog needs mending. */
  listedUntil(): number;
  /** Lists it in the catalog, with the end of its lease. */
  enlist(until: number): Task;
  hasHeader(): boolean;
  /** Writes the header if it differs. This is what stops a release that knows only format 1. */
  writeHeader(fields?: Partial<Header>): Task;
  updateCatalog(news: Partial<Catalog>, prune?: (catalog: Catalog) => Catalog): Task;
}

export function createWriter(parts: LogParts, reader: Pick<Reader, 'rereadAfter'>): Writer {
  const { ids, items, catalogs, extras, replica, settings } = parts;
  const { contents } = replica;
  const untilOf = (name: string): number | undefined => contents.catalog?.writers[name]?.[2];

  const writer: Writer = {
    name: randomName(),
    count: 0,
    hasSaved: false,

    rename() {
      writer.name = randomName();
      writer.count = 0;
    },

    listedUntil: () => (ids.catalogs.some(items.isDamaged) ? 0 : (untilOf(writer.name) ?? 0)),

    *enlist(until) {
      if (untilOf(writer.name) === 0) writer.rename();
      let first = writer.count + 1;
      for (const record of contents.log.values()) {
        if (record.writer === writer.name) first = Math.min(first, record.number);
      }
      // Should the catalog have been lost, this puts back what was found without it.
      const pages = contents.catalog ? [] : [...contents.pages.keys()].filter(ids.isPage);
      yield* writer.updateCatalog({
        pages: pages.map((id) => id.slice(settings.key.length)),
        writers: { [writer.name]: [first, writer.count, until] },
      });
    },

    hasHeader() {
      const { header, isForeign, pages, old } = contents;
      if (isForeign || pages.has(ids.header)) return true;
      return header?.format === 2 && header.version === settings.version && !header.only === !!old;
    },

    *writeHeader(fields) {
      if (contents.clearedAt === Infinity) {
        yield* erase(parts, writer.name);
        // Another program's text may have stayed under the key.
        contents.headerText = (yield* items.get([ids.header]))[0];
        contents.isForeign = contents.headerText !== undefined;
      }
      if (contents.isForeign || contents.pages.has(ids.header)) return;
      const { header } = contents;
      const text = formatHeader({
        ...header,
        version: replica.upgrade ? versionOf(contents) : settings.version,
        only: contents.old ? undefined : true,
        ...fields,
      });
      if (header?.format === 2 && !header.page && text === formatHeader(header)) return;
      yield* items.set(ids.header, text);
      contents.headerText = text;
      contents.header = parseHeader(text, undefined);
    },

    *updateCatalog(news, prune = (catalog) => catalog) {
      const { id, stamp = 0 } = contents.catalog ?? {};
      if (extras.lags) {
        // This may land on a write that it has not seen, and must not bring an old stamp back.
        news = { stamp: nextStamp(stamp), ...news };
        reader.rereadAfter(Date.now() + MAX_LAG);
      }
      const foreign = contents.isForeign || undefined;
      const catalog = yield* catalogs.update(news, (merged) => ({ ...prune(merged), foreign }));
      // The replica keeps its stamp, so that the next reading misses nothing.
      contents.catalog = { ...catalog, id: id ?? catalog.id, stamp };
    },
  };
  return writer;
}
