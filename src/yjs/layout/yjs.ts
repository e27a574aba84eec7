/** What is needed of Yjs itself, all of it reached through the document. */
import type * as Y from 'yjs';
import { checkArgument } from '../../error';

export type Doc = Y.Doc;
export type YMap = Y.Map<unknown>;
export type YArray = Y.Array<unknown>;
export type YText = Y.Text;
export type Item = Y.Item;
export type Transaction = Y.Transaction;
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- Yjs's types differ in their events
export type SharedType = Y.AbstractType<any>;

export interface Classes {
  object: new () => YMap;
  array: new () => YArray;
  text: new (text?: string) => YText;
}

export function checkDoc(doc: unknown): asserts doc is Doc {
  const { getMap, getArray, getText, transact, share } = Object(doc) as Partial<Doc>;
  const isDoc = getMap && getArray && getText && transact && share;
  checkArgument(isDoc, 'a Y.Doc of Yjs 13', doc, 'Pass new Y.Doc(), and not its provider');
}

/**
 * The classes of the copy of Yjs that made `doc`, since it refuses those of any other. Each getter
 * hands its class to `get`, so a stand-in learns them without adding a root type to the document.
 */
export function classesOf(doc: Doc): Classes {
  const standIn = { get: (_name: string, type: unknown) => type };
  const classOf = <T>(getter: (name: string) => unknown): T => getter.call(standIn, '') as T;
  return { object: classOf(doc.getMap), array: classOf(doc.getArray), text: classOf(doc.getText) };
}

/** Whether a transaction is open, or has ended and may not have been announced yet. */
export const isTransacting = (doc: Doc): boolean => doc._transactionCleanups.length > 0;

/** Whether `key` holds a value or ever did. Yjs keeps a trace of each deleted key for good. */
export const everHad = (map: YMap | undefined, key: string): boolean => !!map?._map.has(key);

export const everHadKeys = (type: SharedType | undefined): boolean => !!type?._map.size;

export const everHadItems = (type: SharedType | undefined): boolean => !!type?._start;

export const isDeleted = (type: SharedType): boolean => !!type._item?.deleted;

export const creatorOf = (type: SharedType): number | undefined => type._item?.id.client;

export const firstRunOf = (type: SharedType): Item | null => type._start;

/** The runs of items in an array or a text, in order, deleted ones too. */
export function allRunsOf(type: SharedType): Item[] {
  const runs: Item[] = [];
  for (let run = type._start; run; run = run.right) runs.push(run);
  return runs;
}

/** Calls `insert`, and gives the runs that it has added to `list`. */
export function runsAddedBy(doc: Doc, list: YArray, insert: () => void): Item[] {
  const ownRuns = (): Item[] => (doc.store.clients.get(doc.clientID) ?? []) as Item[];
  const last = ownRuns()[ownRuns().length - 1];
  const firstClock = last ? last.id.clock + last.length : 0;
  insert();
  const runs = ownRuns();
  let first = runs.length;
  while (first > 0 && runs[first - 1]!.id.clock >= firstClock) first--;
  return runs.slice(first).filter((run) => run.parent === list);
}

/** Makes the writes in `write` those of `client`. */
export function writeAs(doc: Doc, client: number, write: () => void): void {
  const own = doc.clientID;
  // An id that is taken would give the items other clocks than they have on other machines.
  if (!doc.store.clients.has(client)) doc.clientID = client;
  try {
    write();
  } finally {
    doc.clientID = own;
  }
}
