/**
 * Puts in one order the edits of writers that had not seen each other's. An index means what its
 * author saw, so each array that they touch gets a slot for every place that an item ever had, and
 * each slot knows who can see it. No values are kept: only which item is which.
 */
import { lastOf } from '../../path/keys';
import type { Key } from '../../path/types';
import { containerOf, type Edit } from './edit';

interface Order<Author> {
  /** Whether `viewer` had seen the edits of `other` when it made its own. */
  sees(viewer: Author, other: Author): boolean;
  /** Whether `one` counts as later than `other`, though its edits may have been taken first. */
  isLater(one: Author, other: Author): boolean;
}

/** One of the values that a key or an item has had. `by` is absent on the first. */
interface Value<Author> {
  readonly by?: Author;
  /** By key or, in an array, by the index that the item had at first. */
  readonly places: Map<Key, Place<Author>>;
  /** The start of the array, as far as an edit has needed it. */
  slots: Slot<Author>[];
  /** How many of the array's first items have a slot. */
  slotted: number;
}

/** A key of an object, or an item of an array wherever it moves. */
interface Place<Author> {
  readonly values: Value<Author>[];
  /** Where the item has stood, oldest first. */
  readonly slots: Slot<Author>[];
  readonly removedBy: Author[];
}

interface Slot<Author> {
  readonly by?: Author;
  readonly place: Place<Author>;
}

const newValue = <Author>(by?: Author): Value<Author> => ({
  by,
  places: new Map(),
  slots: [],
  slotted: 0,
});

const newPlace = <Author>(): Place<Author> => ({ values: [newValue()], slots: [], removedBy: [] });

function placeIn<Author>({ places }: Value<Author>, key: Key): Place<Author> {
  if (!places.has(key)) places.set(key, newPlace());
  return places.get(key)!;
}

const isLive = <Author>(slot: Slot<Author>): boolean =>
  slot === lastOf(slot.place.slots) && !slot.place.removedBy.length;

/** The index that the slot at `position` has now. */
function indexAt<Author>(slots: readonly Slot<Author>[], position: number): number {
  let index = 0;
  for (let at = 0; at < position; at++) if (isLive(slots[at]!)) index++;
  return index;
}

/** The index that each item has now, in ascending order. */
const indexesIn = <Author>({ slots }: Value<Author>): Map<Place<Author>, number> =>
  new Map(slots.filter(isLive).map(({ place }, index) => [place, index]));

/**
 * Gives a function that takes each edit in turn, and gives it as it applies after all those before,
 * or `undefined` if what it edits has been replaced or removed. Of two writes to one place the
 * later wins, and of two insertions at one place the earlier comes first. That holds in whatever
 * order they are taken, so a record that arrives after a later one was folded has the same effect.
 */
export function createMerge<Author>({
  sees,
  isLater,
}: Order<Author>): (edit: Edit, author: Author) => Edit | undefined {
  const root = newValue<Author>();
  let author: Author;

  const isSeen = (by: Author | undefined): boolean =>
    by === undefined || by === author || sees(author, by);

  function lastSeen<T extends { by?: Author }>(items: readonly T[]): T | undefined {
    for (let at = items.length - 1; at >= 0; at--) if (isSeen(items[at]!.by)) return items[at];
  }

  /** The position at or before `end` that is ahead of whatever later authors have put there. */
  function aheadOfLater(items: readonly { by?: Author }[], end = items.length): number {
    while (items[end - 1]?.by !== undefined && isLater(items[end - 1]!.by!, author)) end--;
    return end;
  }

  function newSlot(place: Place<Author>, by?: Author): Slot<Author> {
    const slot = { place, by };
    place.slots.splice(aheadOfLater(place.slots), 0, slot);
    return slot;
  }

  const isVisible = (slot: Slot<Author>): boolean =>
    slot === lastSeen(slot.place.slots) && !slot.place.removedBy.some(isSeen);

  /** The position of each slot that the author sees, up to the one at `index`. */
  function visibleUpTo(array: Value<Author>, index: number): number[] {
    const positions: number[] = [];
    for (let at = 0; positions.length <= index; at++) {
      if (at === array.slots.length) array.slots.push(newSlot(placeIn(array, array.slotted++)));
      if (isVisible(array.slots[at]!)) positions.push(at);
    }
    return positions;
  }

  /** What the author means by `key`, and its key now; `undefined` if that item has gone. */
  function locate(container: Value<Author>, key: Key): [Place<Author>, Key | undefined] {
    const { slots } = container;
    if (!slots.length || typeof key !== 'number') return [placeIn(container, key), key];
    const { place } = slots[lastOf(visibleUpTo(container, key))!]!;
    if (place.removedBy.length) return [place, undefined];
    return [place, indexAt(slots, slots.indexOf(lastOf(place.slots)!))];
  }

  function insert(array: Value<Author>, index: number): number {
    const position = aheadOfLater(array.slots, lastOf(visibleUpTo(array, index)));
    array.slots.splice(position, 0, newSlot(newPlace(), author));
    return indexAt(array.slots, position);
  }

  function move(array: Value<Author>, { from = [], to = [] }: Edit): Pick<Edit, 'from' | 'to'> {
    const furthest = from.reduce((a, b) => Math.max(a, b), lastOf(to)!);
    // One item more, for the last that is moved to stand before.
    const positions = visibleUpTo(array, furthest + 1);
    const before = indexesIn(array);
    const arriving = from.map((at) => newSlot(array.slots[positions[at]!]!.place, author));

    const slots: Slot<Author>[] = [];
    let index = 0;
    let placed = 0;
    for (const slot of array.slots) {
      if (isVisible(slot)) {
        while (to[placed] === index) {
          slots.splice(aheadOfLater(slots), 0, arriving[placed]!);
          placed++;
          index++;
        }
        index++;
      }
      slots.push(slot);
    }
    array.slots = slots;

    const after = indexesIn(array);
    const places = arriving.filter(isLive).map(({ place }) => place);
    return {
      from: places.map((place) => before.get(place)!),
      to: places.map((place) => after.get(place)!),
    };
  }

  /** Takes an edit of one key or item, and gives its key now; `undefined` if the edit is lost. */
  function write(container: Value<Author>, op: Edit['op'], key: Key): Key | undefined {
    if (op === 'insert') return insert(container, key as number);
    // The item needs a slot, for later indexes to count past it.
    if (op === 'remove') visibleUpTo(container, key as number);
    const [{ values, removedBy }, keyNow] = locate(container, key);
    if (op === 'remove') {
      removedBy.push(author);
      return keyNow;
    }
    if (op === 'seed' || op === 'open') return isSeen(lastOf(values)!.by) ? keyNow : undefined;
    const position = aheadOfLater(values);
    const isLatest = position === values.length;
    values.splice(position, 0, newValue(author));
    return isLatest ? keyNow : undefined;
  }

  return (edit, by) => {
    author = by;
    let container = root;
    // An edit that is lost still takes its course, since its author's later ones count on it.
    let isLost = false;
    const path: Key[] = [];
    for (const key of containerOf(edit)) {
      const [place, keyNow] = locate(container, key);
      container = lastSeen(place.values)!;
      isLost ||= keyNow === undefined || container !== lastOf(place.values);
      path.push(keyNow!);
    }

    if (edit.op === 'move') {
      const indexes = move(container, edit);
      return isLost || !indexes.from!.length ? undefined : { ...edit, ...indexes, path };
    }
    const key = write(container, edit.op, lastOf(edit.path)!);
    return isLost || key === undefined ? undefined : { ...edit, path: [...path, key] };
  };
}
