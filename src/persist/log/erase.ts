// Deletes every item of the state, in any format, readable or not.

import { backupOf } from '../fault';
import type { Task } from '../tasks';
import { emptyContents } from './contents';
import { nameOf } from './edits';
import { findFormat1, oldBackupOf } from './format-1';
import { hasActiveWriters, isActive, LEASE, MAX_LAG, type Catalog } from './format/catalog';
import { CLEARING, parseCleared, parseHeader, startsAsHeader } from './format/header';
import { checkTries, succeeds, type Items, type Text } from './items';
import type { LogParts } from './parts';

/** A writer may have many records past those that the catalog knows of, but not endlessly many. */
const RECORDS_PER_TRY = 10_000;

/** How far the times of a writer that saves several times in a ms may run ahead of the clock. */
const MAX_DRIFT = 20;

/** Stands for an item that cannot be read, as one too large for Android. It has to go all the more. */
const UNREADABLE = CLEARING;

/** The ids that `idOf` gives from `first` on, up to the first past `last` that has no item. */
function* findRun(
  items: Items,
  idOf: (number: number) => string,
  first = 1,
  last = 0,
  perTry = 1,
): Task<string[]> {
  const found: string[] = [];
  for (let number = first, failures = 0; ; number++) {
    const text = number > last ? yield* items.getOr(idOf(number), UNREADABLE) : '';
    // Last first, so that another try still finds the rest.
    if (text === undefined) return found.reverse();
    if (text === UNREADABLE) failures++;
    checkTries(failures + (number - last) / perTry);
    found.push(idOf(number));
  }
}

/** The ids of a storage that cannot list them, but for those of the header and the catalog. */
function* findItems(parts: LogParts, catalog: Catalog | undefined): Task<string[]> {
  const { ids, items, settings, replica } = parts;
  const names = [
    ...replica.tree.names(),
    ...settings.likelyPaths().map((path) => nameOf({ path })),
  ];
  const old = yield* findFormat1(parts);
  const data = [
    ...names.map(ids.page),
    ...replica.contents.pages.keys(),
    ...replica.contents.log.keys(),
  ];
  for (const end of catalog?.pages ?? []) data.push(settings.key + end);
  for (const [writer, [first, last]] of Object.entries(catalog?.writers ?? {})) {
    const records = yield* findRun(
      items,
      (number) => ids.record(writer, number),
      first,
      last,
      RECORDS_PER_TRY,
    );
    for (const id of records) data.push(id);
  }

  const backups: string[][] = [];
  for (const id of new Set([...data, ...old, ...ids.catalogs, ids.header])) {
    backups.push(yield* findRun(items, (number) => backupOf(id, number)));
  }
  for (const id of old.length ? [...old, ids.header] : []) {
    backups.push(yield* findRun(items, (number) => oldBackupOf(id, number)));
  }
  return [...backups.flat(), ...data, ...old, ids.lock].filter(ids.isOwn);
}

/** Whether the text under the state's key is another program's, and stays. */
function isForeign(
  { settings, replica }: LogParts,
  text: Text,
  catalog: Catalog | undefined,
): boolean {
  if (text === undefined) return false;
  try {
    parseHeader(text, settings.serializer);
    return false;
  } catch (error) {
    if (error instanceof SyntaxError && startsAsHeader(text)) return false;
    // As in loading, what is no header is a damaged one if espalier's items were there first.
    const cameFirst = catalog ? !!catalog.foreign : !replica.contents.pages.size;
    return cameFirst && !settings.converter.takesOver(text);
  }
}

/**
 * `self` names this writer. Another may have a save under way that has not seen the clear, unless
 * a lock rules that out. So, with `leavesTime`, an item then stays to say when it was.
 */
export function* erase(parts: LogParts, self: string, leavesTime = true): Task {
  const { ids, items, catalogs, extras, replica } = parts;
  const { transaction } = items;
  transaction?.revokeOthers?.();
  const leading = [...ids.catalogs, ids.cleared];
  let texts = yield* items.get(leading);
  const headerText = yield* items.getOr(ids.header, UNREADABLE);
  const keepsHeader = isForeign(parts, headerText, catalogs.parse(texts));
  const lastClear = parseCleared(texts[2]);
  items.forgetDamage(ids.header);
  if (!transaction?.isAtomic && (texts[0] ?? texts[1] ?? (!keepsHeader && headerText))) {
    // With this, a kill leaves nothing rather than a part, and other tabs see it all go at once.
    // A full storage has to be cleared without it.
    yield* succeeds(items.set(keepsHeader ? ids.cleared : ids.header, CLEARING));
    transaction?.revokeOthers?.();
    texts = yield* items.get(leading);
  }

  const catalog = catalogs.parse(texts);
  const listed = (yield* items.list(leading, texts))?.filter(ids.isOwn);
  const doomed = new Set(listed ?? (yield* findItems(parts, catalog)));
  for (const id of [...leading, ids.header]) doomed.delete(id);
  for (const id of [...doomed, ...ids.catalogs]) {
    items.forgetDamage(id);
    yield* items.set(id);
  }

  const mayBeLate = extras.unload || hasActiveWriters(catalog, self) || isActive(lastClear + LEASE);
  const clearedAt =
    leavesTime && mayBeLate
      ? replica.nextTime(Date.now()) + (extras.begin ? MAX_DRIFT : MAX_LAG)
      : -1;
  if (clearedAt >= 0) yield* items.set(ids.cleared, `${clearedAt}`);
  else if (texts[2] !== undefined) yield* items.set(ids.cleared);
  if (!keepsHeader) yield* items.set(ids.header);
  extras.sweep?.(ids.isOwn);
  forgetStored(parts, clearedAt);
}

export function forgetStored({ replica }: LogParts, clearedAt: number): void {
  replica.replace({ ...emptyContents(), clearedAt }, replica.upgrade?.names);
  replica.upgrade = undefined;
}
