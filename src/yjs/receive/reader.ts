/** Reads values from the document, and withholds what is malformed. */
import { ABSENT } from '../../changes/absent';
import type { StoreError } from '../../error';
import type { Container } from '../../path/container';
import { childPath, type Keys } from '../../path/keys';
import { include, subtree, type Address } from '../address-tree';
import type { Binding } from '../binding';
import { hasOtherKind, type ArrayPlace, type ObjectPlace, type Place } from '../layout/places';
import { checkLastKey, unpackLeaf } from '../layout/values';
import { everHadItems, type YArray } from '../layout/yjs';
import { entriesOf, placeOf, type View } from '../views';
import { unreadable } from './faults';

/** What one try at a commit has done besides writing to the store. */
export interface Attempt {
  /** Where it wrote. */
  written: Address[];
  /** The views that it replaced. */
  oldViews: [YArray, View | undefined][];
  /** What it has withheld, and why. */
  faults: StoreError[];
}

export interface Reader {
  /** The value at a place, without what is withheld. `ABSENT` if there is none, or it is. */
  read(place: Place, path: Keys): unknown;
  isWithheld(address: Address): boolean;
  withhold(address: Address, path: Keys, cause: unknown): void;
  checkRoot(place: Place, path: Keys): void;
  /** Replaces a view, in a way that a refusal can take back. */
  setView(list: YArray, view: View): void;
}

/** Ends the address of what a root type holds that does not belong to its kind. */
const STRAY = /* @__PURE__ */ Symbol();

export function createReader({ places, views, gaps }: Binding, attempt: Attempt): Reader {
  const { withheld } = gaps;

  const isWithheld = (address: Address): boolean => !!subtree(withheld, address)?.included;

  function withhold(address: Address, path: Keys, cause: unknown): typeof ABSENT {
    include(withheld, address);
    attempt.faults.push(unreadable(path, cause));
    return ABSENT;
  }

  /** Content of another kind in a root type does not keep the rest of it from arriving. */
  function checkRoot(place: Place, path: Keys): void {
    if (!('root' in place) || !place.root || !hasOtherKind(place.type, place.kind)) return;
    const address = [...place.address, STRAY];
    if (!isWithheld(address)) withhold(address, path, Error(`a part of it is no ${place.kind}`));
  }

  function setView(list: YArray, view: View): void {
    attempt.oldViews.push([list, views.get(list)]);
    views.set(list, view);
  }

  function readObject(object: ObjectPlace, path: Keys): Container {
    const value: Container = {};
    for (const key of places.keys(object)) {
      const field = read(places.child(object, key), childPath(path, key));
      if (field !== ABSENT) value[key] = field;
    }
    return value;
  }

  function readArray(array: ArrayPlace, path: Keys): unknown {
    const { type, root } = array;
    if (root && !everHadItems(type)) return root.defaults === ABSENT ? [] : root.defaults;
    const items: unknown[] = [];
    const view = entriesOf(type!).filter((entry) => {
      const item = read(placeOf(places, array, entry), [...path, items.length]);
      if (item !== ABSENT) items.push(item);
      return item !== ABSENT;
    });
    setView(type!, view);
    return items;
  }

  function read(place: Place, path: Keys): unknown {
    if (isWithheld(place.address)) return ABSENT;
    if (place.kind === 'vacant') return place.value;
    try {
      checkLastKey(path);
      if (place.kind === 'leaf') return unpackLeaf(place.content, path);
      if (place.kind === 'foreign') throw Error(place.reason);
    } catch (cause) {
      return withhold(place.address, path, cause);
    }
    checkRoot(place, path);
    if (place.kind === 'object') return readObject(place, path);
    if (place.kind === 'array') return readArray(place, path);
    const { type, root } = place;
    if (root && !everHadItems(type)) return root.defaults === ABSENT ? '' : root.defaults;
    const text = type!.toString();
    if (text.length === type!.length) return text;
    return withhold(place.address, path, Error('the text has embedded content'));
  }

  return { read, isWithheld, withhold, checkRoot, setView };
}
