/**
 * Which of the document's items each array in the store holds. The two have the same indexes only
 * most of the time: an item may be withheld, and an update may be waiting for a batch to end. Every
 * edit finds its item through a view, so it cannot land on another.
 */
import { ABSENT } from '../changes/absent';
import { isObject } from '../path/container';
import type { Pattern } from '../path/pattern';
import type { ArrayPlace, Place, Places } from './layout/places';
import { seederOf } from './layout/seeds';
import { allRunsOf, firstRunOf, type Item, type YArray } from './layout/yjs';

/** One item of an array: its id in the document, and what it holds. */
export interface Entry {
  readonly client: number;
  readonly clock: number;
  readonly content: unknown;
}

/** An entry for each item in the store. Yjs never reorders, so they are in the document's order. */
export type View = Entry[];
export type Views = WeakMap<YArray, View>;

/** Stands for an item that the store still has, and the document does not. */
export const GONE: Entry = { client: -1, clock: 0, content: ABSENT };

/** What names an item in an address. */
export const keyOf = ({ client, clock, content }: Entry): unknown =>
  isObject(content) ? content : `${client}:${clock}`;

export const placeOf = (places: Places, array: ArrayPlace, entry: Entry): Place =>
  places.holding(entry.content, [...array.address, keyOf(entry)]);

export function entriesIn(runs: readonly Item[]): Entry[] {
  const entries: Entry[] = [];
  for (const run of runs) {
    if (run.deleted || !run.countable) continue;
    const { client, clock } = run.id;
    run.content.getContent().forEach((content, at) => {
      entries.push({ client, clock: clock + at, content });
    });
  }
  return entries;
}

/** The items that the document has now. */
export const entriesOf = (list: YArray): Entry[] => entriesIn(allRunsOf(list));

/**
 * The index in the document of each item of `view`, or -1 if it has been deleted. `onOther` hears
 * of each item that only the document has.
 */
export function indexesOf(
  view: View,
  list: YArray,
  onOther?: (entry: Entry, index: number) => void,
): number[] {
  const indexes = new Array<number>(view.length).fill(-1);
  let at = 0;
  let index = 0;
  for (let run = firstRunOf(list); run; run = run.right) {
    const { client, clock } = run.id;
    const isLive = !run.deleted && run.countable;
    let content: unknown[] | undefined;
    for (let offset = 0; offset < run.length; offset++) {
      while (view[at] === GONE) at++;
      const entry = view[at];
      if (entry?.client === client && entry.clock === clock + offset) {
        indexes[at++] = isLive ? index : -1;
      } else if (isLive && onOther) {
        content ??= run.content.getContent();
        onOther({ client, clock: clock + offset, content: content[offset] }, index);
      }
      if (isLive) index++;
    }
  }
  return indexes;
}

/** The items of `list` that `client` wrote, with a stand-in for each that has been deleted. */
export const itemsBy = (client: number, list: YArray): View =>
  allRunsOf(list)
    .filter((run) => run.id.client === client)
    .flatMap((run) => (run.deleted ? new Array<Entry>(run.length).fill(GONE) : entriesIn([run])));

/** The view of a store that still shows the default, whoever has since written that. */
export function defaultView(
  { type, root }: ArrayPlace,
  text: readonly Pattern[],
): View | undefined {
  if (!root) return;
  const length = Array.isArray(root.defaults) ? root.defaults.length : 0;
  if (!length) return [];
  const view = type ? itemsBy(seederOf(root, text), type) : [];
  return view.length === length ? view : new Array<Entry>(length).fill(GONE);
}
