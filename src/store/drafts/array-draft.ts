import { mistake } from '../../mistakes';
import { copyContainer, hasOwn, replaceRange, type Container } from '../../path/container';
import { MAX_HOLES, refuseHoles } from '../../path/holes';
import { lastOf } from '../../path/keys';
import { toKey } from '../../path/parse';
import { ARRAY_METHODS, type Items } from './array-methods';
import { ContainerDraft } from './container-draft';
import { REMOVED, toEntry } from './draft';
import type { Property } from './proxy';
import { cover, idAt, indexOutside, totalGrowth, type Region } from './regions';
import { IdMap, type Slot } from './slot-maps';

/** The index that a property names, if any. */
function indexOf(property: Property): number | undefined {
  const key = typeof property === 'string' ? toKey(property) : undefined;
  return typeof key === 'number' ? key : undefined;
}

/**
 * A draft of an array. Its entries are filed by the id of their item: the index that the item has in
 * the base or, for a new one, a negative number. So inserting or sorting only rearranges ids.
 */
export class ArrayDraft extends ContainerDraft implements Items {
  /** In ascending order. */
  regions: Region[] = [];
  /** Whether it has ever been given a hole. Its own versions of the mutating methods know none. */
  hasHadHole = false;
  private addedHoles = 0;
  private lastNewId = 0;
  /** For an array that the updater made: its items when this draft was first touched. */
  private itemsWhenTouched: readonly unknown[] | undefined = undefined;

  length(): number {
    return (this.base.length as number) + totalGrowth(this.regions);
  }

  entryAt(index: number): unknown {
    const id = idAt(this.regions, index);
    return id === undefined ? REMOVED : this.entryIn(id);
  }

  valueAt(index: number): unknown {
    const id = index < this.length() ? idAt(this.regions, index) : undefined;
    return id === undefined ? undefined : this.valueIn(id);
  }

  holdsAt(index: number): boolean {
    const id = index < this.length() ? idAt(this.regions, index) : undefined;
    return id !== undefined && this.isFilled(id);
  }

  /** Files a value as a new item, and gives its id. */
  addItem(value: unknown): number {
    this.setEntry(--this.lastNewId, toEntry(value));
    return this.lastNewId;
  }

  /** Puts `values` in the place of `count` items, which have to exist. */
  replaceItems(index: number, count: number, values: readonly unknown[]): void {
    const [{ ids }, offset] = cover(this.regions, index, index + count);
    const added = values.map((value) => this.addItem(value));
    replaceRange(ids, offset, count, added);
  }

  private resize(length: number): void {
    const old = this.length();
    if (length <= old) {
      this.replaceItems(length, old - length, []);
      return;
    }
    if (this.addedHoles + length - old > MAX_HOLES) refuseHoles(length);
    this.addedHoles += length - old;
    const [{ ids }, offset] = cover(this.regions, old, old);
    ids.length = offset + length - old;
    this.hasHadHole = true;
  }

  read(property: Property): unknown {
    if (property === 'length') return this.length();
    const index = indexOf(property);
    if (index !== undefined) return this.valueAt(index);
    const value = this.valueIn(property);
    // A subclass may have methods of its own, and an array from another realm has that realm's.
    const isNative = value === Array.prototype[property as never] || !(this.base instanceof Array);
    return (isNative && ARRAY_METHODS.get(property)) || value;
  }

  write(property: Property, value: unknown): void {
    const index = indexOf(property);
    // An array's own setter converts the length, and refuses a bad one.
    if (property === 'length') this.resize(Object.assign([], { length: value }).length);
    else if (index === undefined) this.setEntry(property, toEntry(value));
    else this.writeItem(index, value);
  }

  private writeItem(index: number, value: unknown): void {
    if (index > this.length()) this.resize(index);
    const id = index < this.length() ? idAt(this.regions, index) : undefined;
    if (id !== undefined) this.setEntry(id, toEntry(value));
    else this.replaceItems(index, index < this.length() ? 1 : 0, [value]);
  }

  erase(property: Property): void {
    if (!this.holds(property)) return;
    const index = indexOf(property);
    this.setEntry(index === undefined ? property : idAt(this.regions, index)!, REMOVED);
    this.hasHadHole = true;
  }

  holds(property: Property): boolean {
    const index = indexOf(property);
    return index === undefined ? this.isFilled(property) : this.holdsAt(index);
  }

  list(): Property[] {
    const copy = this.copyBase();
    this.fill(copy, () => undefined);
    return Reflect.ownKeys(copy);
  }

  protected createMap<V>(): IdMap<V> {
    return new IdMap();
  }

  protected reset(): void {
    this.regions = [];
    this.hasHadHole = false;
    this.itemsWhenTouched = undefined;
  }

  override touch(): void {
    if (this.isAssigned) this.itemsWhenTouched ??= [...(this.base as unknown as unknown[])];
    super.touch();
  }

  /** Ids stop meaning anything if the updater rearranges its own array behind the draft's back. */
  checkBase(): void {
    if (!this.itemsWhenTouched?.some((item, at) => !Object.is(item, this.base[at]))) return;
    const { keys } = this.update;
    throw mistake('INVALID_ARGUMENT', 'changedBothWays', [keys], keys);
  }

  /** Calls `visit` for each entry that lies in no region, with the index or other key it has now. */
  forEachOutside(visit: (slot: Slot, place: Slot) => void): void {
    for (const slot of this.entries?.keys() ?? []) {
      if (typeof slot !== 'number') visit(slot, slot);
      else if (slot >= 0) {
        const index = indexOutside(this.regions, slot);
        if (index !== undefined) visit(slot, index);
      }
    }
  }

  differs(same: (entry: unknown, value: unknown) => boolean): boolean {
    this.checkBase();
    const { base, regions } = this;
    if (this.length() !== base.length) return true;
    const differsAt = (place: Slot, entry: unknown): boolean =>
      entry === REMOVED ? hasOwn(base, place) : !same(entry, base[place as number]);
    // Between two regions the items have shifted, unless each region has kept its length.
    const isShifted = regions.some(({ start, end, ids }) => ids.length !== end - start);
    const spans = isShifted ? [{ start: regions[0]!.start, end: lastOf(regions)!.end }] : regions;
    for (const { start, end } of spans) {
      for (let at = start; at < end; at++) if (differsAt(at, this.entryAt(at))) return true;
    }
    let differs = false;
    this.forEachOutside((slot, place) => (differs ||= differsAt(place, this.entryIn(slot))));
    return differs;
  }

  copyBase(): Container {
    return copyContainer(this.base);
  }

  fill(copy: Container, settle: (entry: unknown) => unknown): void {
    const array = copy as unknown as unknown[];
    const { base, regions } = this;
    const place = (key: Slot, slot: Slot): void => {
      if (!this.isFilled(slot)) delete copy[key as number];
      else if (!this.entries?.has(slot) && !this.isAssigned)
        array[key as number] = base[slot as number];
      else array[key as number] = settle(this.entryIn(slot));
    };
    // An array that the updater made may hold drafts anywhere.
    const start = this.isAssigned ? 0 : (regions[0]?.start ?? array.length);
    array.length = start;
    array.length = this.length();
    let shift = 0;
    let next = start;
    const placeUpTo = (end: number): void => {
      for (; next < end; next++) place(next + shift, next);
    };
    for (const region of regions) {
      placeUpTo(region.start);
      region.ids.forEach((id, at) => place(region.start + shift + at, id));
      shift += totalGrowth([region]);
      next = region.end;
    }
    placeUpTo(base.length as number);
    this.forEachOutside((slot, key) => {
      if (typeof slot !== 'number' || slot < start) place(key, slot);
    });
  }
}
