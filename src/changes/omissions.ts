import { copyContainer, hasOwn, isContainer, type Container } from '../path/container';
import { isUnsafeKey } from '../path/guard';
import type { Keys } from '../path/keys';
import type { Key } from '../path/types';
import { rearrange } from '../store/add-ons/rearrange';
import type { AnyStore } from '../store/types';
import { ABSENT, childOrAbsent } from './absent';
import { formerIndexes } from './rows';

/** A place that does not hold what was written to it. */
export interface LeftOut {
  /** As in the state that was written: an index counts the items that were left out too. */
  readonly path: Keys;
  /** Whether the place holds its earlier value. Otherwise it is absent. */
  readonly restored: boolean;
  /** Whether the last key is an index, so that an absent item lowers the later ones by one. */
  readonly inArray: boolean;
}

/** What is to be taken back from a written state, for the rules to pass the rest. */
export interface Omissions {
  /**
   * Leaves out the refused `matches`, or what lies `levels` above them. They are paths in the state
   * as `apply` last left it. Tells whether any of them had not been refused before.
   */
  add(matches: readonly Keys[], levels: number): boolean;
  list(): LeftOut[];
  /** Takes them back from a store that holds the written state. */
  apply(store: AnyStore): void;
}

interface Branch {
  readonly parent: Branch | undefined;
  readonly path: Keys;
  readonly before: unknown;
  readonly written: unknown;
  readonly children: Map<Key, Branch>;
  wasRefused?: boolean;
  isLeftOut?: boolean;
  /** Of an array: the index that each written item had before, or -1. */
  former?: Int32Array;
  /** Of an array that has lost items: the written index of each that remains. */
  remaining?: readonly number[];
}

function earlierChild(place: Branch, key: Key): unknown {
  const { before, written } = place;
  if (!isContainer(before) || Array.isArray(before) !== Array.isArray(written)) return ABSENT;
  if (!Array.isArray(before)) return childOrAbsent(before, key);
  place.former ??= formerIndexes(before, written as unknown[]);
  return childOrAbsent(before, place.former[key as number]!);
}

function childPlace(parent: Branch, key: Key): Branch {
  const child = parent.children.get(key) ?? {
    parent,
    path: [...parent.path, key],
    before: earlierChild(parent, key),
    written: childOrAbsent(parent.written, key),
    children: new Map(),
  };
  parent.children.set(key, child);
  return child;
}

/** The deepest place on the way to `match` that can be left out by itself. */
function locate(root: Branch, match: Keys): Branch {
  let place = root;
  for (const step of match) {
    const { written, remaining } = place;
    if (place.isLeftOut || !isContainer(written)) break;
    const key = remaining ? remaining[step as number] : step;
    const isItem = typeof key === 'number' && hasOwn(written, key);
    if (Array.isArray(written) && !isItem) break;
    place = childPlace(place, key!);
  }
  return place;
}

/** Those of `places` that have none of the others below them. */
function deepestOf(places: readonly Branch[]): Branch[] {
  const above = new Set<Branch>();
  for (const place of places) {
    for (let at = place.parent; at && !above.has(at); at = at.parent) above.add(at);
  }
  return places.filter((place) => !above.has(place));
}

/** Goes up from a place that was refused although it is as it was, and `levels` further. */
function widen(place: Branch, levels: number): Branch {
  while (place.parent && (place.isLeftOut || Object.is(place.before, place.written))) {
    place = place.parent;
  }
  for (; levels > 0 && place.parent; levels--) place = place.parent;
  return place;
}

function listBelow(place: Branch): LeftOut[] {
  const { path, before, parent, children } = place;
  if (place.isLeftOut) {
    return [{ path, restored: before !== ABSENT, inArray: Array.isArray(parent?.written) }];
  }
  const keys = [...children.keys()];
  if (Array.isArray(place.written)) (keys as number[]).sort((a, b) => a - b);
  return keys.flatMap((key) => listBelow(children.get(key)!));
}

const isDropped = (place: Branch | undefined): boolean =>
  !!place?.isLeftOut && place.before === ABSENT;

/** Notes which items of an array remain, and tells whether any do not. */
function renumber(place: Branch): boolean {
  if (!Array.isArray(place.written) || ![...place.children.values()].some(isDropped)) return false;
  place.remaining = [...place.written.keys()].filter((at) => !isDropped(place.children.get(at)));
  return true;
}

/** What the place should hold, as a new value. */
function mended(place: Branch): unknown {
  if (place.isLeftOut) return place.before;
  if (!place.children.size) return place.written;
  const copy = copyContainer(place.written as Container);
  for (const [key, child] of place.children) {
    const value = mended(child);
    if (value === ABSENT) delete copy[key];
    else {
      const attributes = { value, enumerable: true, writable: true, configurable: true };
      Object.defineProperty(copy, key, attributes);
    }
  }
  return renumber(place) ? place.remaining!.map((at) => copy[at]) : copy;
}

function takeBack(store: AnyStore, place: Branch): void {
  const { path, children } = place;
  // No write goes through a key such as `constructor`, though data may have one.
  if (place.isLeftOut || [...children.keys()].some(isUnsafeKey)) {
    store.set(path, mended(place));
    return;
  }
  for (const child of children.values()) {
    if (!isDropped(child)) takeBack(store, child);
    else if (!Array.isArray(place.written)) store.unset(child.path);
  }
  if (renumber(place)) {
    const dropped = [...children.keys()].filter((at) => isDropped(children.get(at))) as number[];
    rearrange(
      store,
      path,
      dropped.sort((a, b) => a - b),
      [],
    );
  }
}

/** `before` and `written` are snapshots of the whole state, without and with the writes. */
export function createOmissions(before: unknown, written: unknown): Omissions {
  const root: Branch = { parent: undefined, path: [], before, written, children: new Map() };

  function add(matches: readonly Keys[], levels: number): boolean {
    const refused = matches.map((match) => locate(root, match));
    const isNews = refused.some((place) => !place.wasRefused);
    for (const place of refused) place.wasRefused = true;
    // A rule on a parent may pass once the bad values below it have gone, so it waits its turn.
    const chosen = deepestOf(refused).map((place) => widen(place, levels));
    for (const place of chosen) place.isLeftOut = true;
    return isNews;
  }

  return { add, list: () => listBelow(root), apply: (store) => takeBack(store, root) };
}
