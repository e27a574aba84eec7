import { oldBackupOf, oldIndexesOf, oldNameOf, readOldIndex } from '../format/format-1';
import { CLEARING, parseHeader } from '../format/header';
import { checkTurn } from '../format/items';
import type { Session } from '../session';
import type { Task } from '../tasks';

/** Whether the text under the state's key is another library's, which no one asked to take over. */
function isToBeLeft({ adopt, serializer }: Session, text: string | undefined): boolean {
  try {
    return !adopt && text !== undefined && !!JSON.parse(text) && !parseHeader(text, serializer);
  } catch {
    return false;
  }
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
    checkTurn((number - last) / 1e4);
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
  const [header] = yield* items.get([oldBackupOf(key, 1)]);
  if (header !== undefined)
    yield* items.erase(oldBackupOf(key, 1), (_, number) => oldBackupOf(key, number + 1));
}

/** Deletes every item of the state, in any format, readable or not. */
export function* erase(session: Session): Task {
  const { key, ids, items, catalogs, extras, replica, scope, defaults } = session;
  const leading = [...ids.catalogs, key];
  const texts = yield* items.get(leading);
  const catalog = catalogs.parse(texts);
  const leavesHeader = isToBeLeft(session, texts[2]) && (catalog ? catalog.foreign : true);
  const listed = (yield* items.list(leading, texts))?.filter(ids.isOwn);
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
  if (!leavesHeader) yield* items.erase(key);
  extras.sweep?.(ids.isOwn);
}
