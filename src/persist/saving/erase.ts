import type { StoreError } from '../../error';
import type { Catalog } from '../format/catalog';
import { oldBackupOf, oldIndexesOf, oldNameOf, readOldIndex } from '../format/format-1';
import { CLEARING, parseHeader, startsAsHeader } from '../format/header';
import { checkTurn } from '../format/items';
import { backupOf } from '../format/names';
import { rememberedIn } from '../loading/remembered';
import type { Session } from '../session';
import type { Task } from '../tasks';

/** A writer may have many records past those that the catalog knows of, but not endlessly many. */
const RECORDS_PER_TURN = 10_000;

/** Whether `text` is a header, or the item of `remember`. */
function isOurs({ serializer, scope }: Session, text: string): boolean {
  try {
    return !!(parseHeader(text, serializer) || rememberedIn(text, scope));
  } catch (error) {
    return (error as StoreError).code === 'NEWER_VERSION' || startsAsHeader(text);
  }
}

/**
 * Whether `text`, which is under the state's key, is another program's. As in loading, what is no
 * header is a damaged one if espalier's items were there first.
 */
function isForeign(
  session: Session,
  text: string | undefined,
  catalog: Catalog | undefined,
  listed: readonly string[] | undefined,
): boolean {
  if (text === undefined || isOurs(session, text)) return false;
  if (catalog) return !!catalog.foreign;
  const { pages } = session.replica.contents;
  return listed ? !listed.some((id) => pages.has(id)) : !pages.size;
}

/** Removes the backups of an item, and not the item. */
function* eraseBackups({ items }: Session, id: string, nameBackup: typeof backupOf): Task {
  const first = nameBackup(id, 1);
  const [text] = yield* items.get([first]);
  if (text !== undefined) yield* items.erase(first, (_, number) => nameBackup(id, number + 1));
}

/** The ids of the records of a storage that cannot list them. */
function* findRecords(
  { ids, items }: Session,
  writer: string,
  first: number,
  last: number,
): Task<string[]> {
  const found: string[] = [];
  for (let number = first; ; number++) {
    const id = ids.record(writer, number);
    if (number > last && (yield* items.get([id]))[0] === undefined) return found;
    checkTurn((number - last) / RECORDS_PER_TURN);
    found.push(id);
  }
}

function* eraseOld(session: Session, names: string[]): Task {
  const { key, items, scope, defaults } = session;
  let index: string[] | undefined;
  try {
    index = yield* readOldIndex(items, key);
  } catch (error) {
    // A storage that refuses "@" in a key holds nothing of format 1.
    if (session.replica.contents.old) throw error;
    return;
  }
  const roots = scope.rootsAt([], defaults).map(scope.unwrap);
  const guesses = [...roots, ...names.map((name) => [name])].map(oldNameOf);
  const known = session.replica.contents.old?.keys() ?? [];
  for (const name of new Set([...(index ?? []), ...known, ...guesses])) {
    yield* items.erase(`${key}@${name}`, oldBackupOf);
    yield* items.erase(`${key}@${name}`);
  }
  for (const id of oldIndexesOf(key)) yield* items.erase(id);
  for (const id of oldIndexesOf(key)) yield* items.erase(id, oldBackupOf);
  yield* eraseBackups(session, key, oldBackupOf);
}

/** Deletes every item of the state, in any format, readable or not. */
export function* erase(session: Session): Task {
  const { key, ids, items, catalogs, extras, replica, scope, defaults } = session;
  const leading = [...ids.catalogs, key];
  const texts = yield* items.get(leading);
  const catalog = catalogs.parse(texts);
  const listed = (yield* items.list(leading, texts))?.filter(ids.isOwn);
  // With `adopt`, the text would come back as the state.
  const leavesHeader = !session.adopt && isForeign(session, texts[2], catalog, listed);
  if (!leavesHeader && (catalog || texts[2] !== undefined)) {
    try {
      // With this, a kill leaves nothing rather than a part, and other tabs see it all go at once.
      items.parse(key, undefined, Boolean);
      yield* items.set(key, CLEARING);
    } catch {
      // A full storage has to be cleared all the more.
    }
  }

  const names = [
    ...replica.tree.names(),
    ...scope.rootsAt([], defaults).map(([name]) => `${name}`),
  ];
  const doomed = new Set([
    ...(listed ?? names.map(ids.page)),
    ...(catalog?.pages.map((end) => key + end).filter(ids.isOwn) ?? []),
    ...(extras.lags ? [ids.turn] : []),
    ...replica.contents.pages.keys(),
    ...replica.contents.log.keys(),
  ]);
  for (const [writer, [first, last]] of Object.entries(listed ? {} : (catalog?.writers ?? {}))) {
    // Last first, so that another try still finds the rest.
    for (const id of (yield* findRecords(session, writer, first, last)).reverse()) doomed.add(id);
  }
  for (const id of [key, ...ids.catalogs]) doomed.delete(id);
  if (!listed) yield* eraseOld(session, names);
  for (const id of [...doomed, ...ids.catalogs]) yield* items.erase(id);
  yield* leavesHeader ? eraseBackups(session, key, backupOf) : items.erase(key);
  extras.sweep?.(ids.isOwn);
}
