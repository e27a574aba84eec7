import { arrange, countWhile, NOWHERE, type Arrangement, type Item } from '../changes/arrangement';

/** An item that either side touches, and its index after one side, the other, and both. */
interface Entry {
  readonly value: unknown;
  readonly indexes: [afterMine: number, afterTheirs: number, afterBoth: number];
  mine?: Item;
  theirs?: Item;
}

/** A place that an entry has in some of the arrays. It is at, or just before, the old `index`. */
interface Slot {
  readonly index: number;
  readonly entry: Entry;
  readonly isOld: boolean;
  readonly isIn: [afterMine: boolean, afterTheirs: boolean, afterBoth: boolean];
}

/** The old index just after the last item that stays before the placed item at `position`. */
function gapOf({ taken, placed }: Arrangement, position: number): number {
  const staying = placed[position]!.to - position;
  return staying + countWhile(taken, ({ from }, at) => from - at < staying);
}

/**
 * Given two arrangements of one array, gives each as it is when the other has gone first. Either
 * order ends alike. A removal wins over a move, and my move over theirs.
 */
export function merge(mine: Arrangement, theirs: Arrangement): [Arrangement, Arrangement] {
  // An old item is known by its index, and a new one by itself.
  const entries = new Map<number | Item, Entry>();
  function entryOf(item: Item, side: 'mine' | 'theirs'): Entry {
    const id = item.from === NOWHERE ? item : item.from;
    const entry = entries.get(id) ?? { value: item.value, indexes: [NOWHERE, NOWHERE, NOWHERE] };
    entries.set(id, entry);
    entry[side] = item;
    return entry;
  }
  for (const item of mine.taken) entryOf(item, 'mine');
  for (const item of theirs.taken) entryOf(item, 'theirs');

  const old = [...entries].map(([index, entry]): Slot => {
    const isIn: Slot['isIn'] = [!entry.mine, !entry.theirs, false];
    return { index: index as number, entry, isOld: true, isIn };
  });
  const myPlaces = mine.placed.map((item, position): Slot => {
    const entry = entryOf(item, 'mine');
    const isIn: Slot['isIn'] = [true, false, entry.theirs?.to !== NOWHERE];
    return { index: gapOf(mine, position), entry, isOld: false, isIn };
  });
  const theirPlaces = theirs.placed.map((item, position): Slot => {
    const entry = entryOf(item, 'theirs');
    const isIn: Slot['isIn'] = [false, true, !entry.mine];
    return { index: gapOf(theirs, position), entry, isOld: false, isIn };
  });

  const growth = [0, 0, 0];
  const slots = myPlaces.concat(theirPlaces, old).sort((a, b) => a.index - b.index);
  for (const { index, entry, isOld, isIn } of slots) {
    isIn.forEach((isThere, array) => {
      if (isThere) entry.indexes[array] = index + growth[array]!;
      growth[array]! += Number(isThere) - Number(isOld);
    });
  }

  const myItems: Item[] = [];
  const theirItems: Item[] = [];
  for (const entry of entries.values()) {
    const [afterMine, afterTheirs, to] = entry.indexes;
    if (entry.mine) myItems.push({ from: afterTheirs, to, value: entry.value });
    if (entry.theirs) theirItems.push({ from: afterMine, to, value: entry.value });
  }
  return [arrange(mine.path, myItems), arrange(mine.path, theirItems)];
}
