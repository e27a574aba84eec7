import { copyContainer, hasOwn, replaceRange, type Container } from '../../path/container';
import { toKey } from '../../path/parse';
import { ARRAY_METHODS } from './array-methods';
import { ContainerDraft, type Property } from './container-draft';
import { REMOVED, toEntry } from './draft';
import { IdMap, type Slot } from './slot-maps';

/** The part of an array in which items have come, gone or moved. */
export interface Region {
  /** The base's items from `start` up to `end` have given way to those with these `ids`. */
  start: number;
  end: number;
  /** It has a hole where the array has been made longer than its items. */
  ids: number[];
}

/** The index that a property names, if any. */
function indexOf(property: Property): number | undefined {
  const key = typeof property === 'string' ? toKey(property) : undefined;
  return typeof key === 'number' ? key : undefined;
}

/**
 * A draft of an array. Its entries are filed by the id of their item: the index that the item has in
 * the base or, for a new one, a negative number. So inserting or sorting only rearranges ids, and
 * only in the region between the first and the last place concerned.
 */
export class ArrayDraft extends ContainerDraft {
  region: Region | undefined = undefined;
  /** Whether it may have been given a hole or a key that is no index, which no edit can make. */
  isIrregular = false;
  private lastNewId = 0;

  length(): number {
    const { region } = this;
    const length = this.base.length as number;
    return region ? length - (region.end - region.start) + region.ids.length : length;
  }

  /** The id of the item at an index below the length. */
  idAt(index: number): number | undefined {
    const { region } = this;
    if (!region || index < region.start) return index;
    const offset = index - region.start;
    return offset < region.ids.length
      ? region.ids[offset]
      : region.end + offset - region.ids.length;
  }

  /** The index, or other key, that a slot outside the region has now. */
  placeOf(slot: Slot): Slot {
    const { region } = this;
    if (typeof slot !== 'number' || !region || slot < region.end) return slot;
    return slot + region.ids.length - (region.end - region.start);
  }

  entryAt(index: number): unknown {
    const id = this.idAt(index);
    return id === undefined ? REMOVED : this.entryIn(id);
  }

  valueAt(index: number): unknown {
    const id = index < this.length() ? this.idAt(index) : undefined;
    return id === undefined ? undefined : this.valueIn(id);
  }

  /** Widens the region to take in the indexes from `from` up to `to`. */
  cover(from: number, to: number): Region {
    const region = (this.region ??= { start: from, end: from, ids: [] });
    if (from < region.start) {
      // It at least doubles, so that a loop from the last item to the first stays linear.
      const start = Math.max(0, Math.min(from, region.start - region.ids.length));
      const ids: number[] = [];
      for (let id = start; id < region.start; id++) ids.push(id);
      region.ids = ids.concat(region.ids);
      region.start = start;
    }
    while (region.start + region.ids.length < to) region.ids.push(region.end++);
    return region;
  }

  /** Files a value as a new item, and gives its id. */
  addItem(value: unknown): number {
    this.setEntry(--this.lastNewId, toEntry(value));
    return this.lastNewId;
  }

  /** Puts `values` in the place of `count` items, which have to exist. */
  replaceItems(index: number, count: number, values: readonly unknown[]): void {
    const { ids, start } = this.cover(index, index + count);
    const added = values.map((value) => this.addItem(value));
    replaceRange(ids, index - start, count, added);
  }

  private resize(length: number): void {
    const old = this.length();
    if (length <= old) return this.replaceItems(length, old - length, []);
    const { ids, start } = this.cover(old, old);
    ids.length = length - start;
    this.isIrregular = true;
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
    // An array's own setter converts the length, and refuses a bad one.
    if (property === 'length') return this.resize(Object.assign([], { length: value }).length);
    const index = indexOf(property);
    if (index === undefined) {
      this.isIrregular = true;
      return this.setEntry(property, toEntry(value));
    }
    if (index > this.length()) this.resize(index);
    const id = index < this.length() ? this.idAt(index) : undefined;
    if (id !== undefined) this.setEntry(id, toEntry(value));
    else {
      const { ids, start } = this.cover(index, index);
      ids[index - start] = this.addItem(value);
    }
  }

  erase(property: Property): void {
    if (!this.holds(property)) return;
    const index = indexOf(property);
    this.setEntry(index === undefined ? property : this.idAt(index)!, REMOVED);
    this.isIrregular = true;
  }

  holds(property: Property): boolean {
    if (property === 'length') return true;
    const index = indexOf(property);
    if (index !== undefined && index >= this.length()) return false;
    const slot = index === undefined ? property : this.idAt(index);
    if (slot === undefined) return false;
    if (this.entries?.has(slot)) return this.entries.get(slot) !== REMOVED;
    return hasOwn(this.base, slot);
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
    this.region = undefined;
    this.isIrregular = false;
  }

  /** The slots of the entries that lie outside the region: ids, and keys that are no index. */
  slotsOutside(): Slot[] {
    const { start = 0, end = 0 } = this.region ?? {};
    const slots: Slot[] = [];
    for (const slot of this.entries?.keys() ?? []) {
      if (typeof slot !== 'number' || slot >= end || (slot >= 0 && slot < start)) slots.push(slot);
    }
    return slots;
  }

  differs(same: (entry: unknown, value: unknown) => boolean): boolean {
    const { base, region } = this;
    if (this.length() !== base.length) return true;
    const differsAt = (place: Slot, entry: unknown): boolean =>
      entry === REMOVED ? hasOwn(base, place) : !same(entry, base[place as number]);
    for (let at = region?.start ?? 0; region && at < region.end; at++) {
      if (differsAt(at, this.entryAt(at))) return true;
    }
    return this.slotsOutside().some((slot) => differsAt(slot, this.entryIn(slot)));
  }

  copyBase(): Container {
    return copyContainer(this.base);
  }

  fill(copy: Container, settle: (entry: unknown) => unknown): void {
    const array = copy as unknown as unknown[];
    const place = (key: Slot, entry: unknown): void => {
      if (entry === REMOVED) delete copy[key as number];
      else copy[key as number] = settle(entry);
    };
    if (this.region) {
      const { start, end, ids } = this.region;
      const rest = array.splice(end);
      array.length = start;
      array.length = start + ids.length;
      ids.forEach((id, at) => {
        if (this.entries?.has(id)) place(start + at, this.entries.get(id));
        else if (id in this.base) array[start + at] = this.base[id];
      });
      for (const item of rest) array.push(item);
    }
    for (const slot of this.slotsOutside()) place(this.placeOf(slot), this.entryIn(slot));
    if (!this.isAssigned) return;
    array.forEach((item, at) => {
      if (!this.entries?.has(this.idAt(at)!)) array[at] = settle(item);
    });
  }
}
