// Where drafts keep their entries and children. With plain Maps, an updater that edits every row of
// a long array takes twice as long.

import type { Key } from '../../path/types';

/** What a draft files an entry under: an object's key, or the id of an array's item. */
export type Slot = Key | symbol;

/** As much of a Map as drafts need. Slots are listed in the order that they came. */
export interface SlotMap<V> {
  has(slot: Slot): boolean;
  get(slot: Slot): V | undefined;
  set(slot: Slot, value: V): void;
  keys(): Slot[];
}

/** For an object. It keeps the first key in a field, since most never get a second. */
export class KeyMap<V> implements SlotMap<V> {
  private firstSlot: Slot | undefined = undefined;
  private firstValue: V | undefined = undefined;
  private rest: Map<Slot, V> | undefined = undefined;

  has(slot: Slot): boolean {
    return slot === this.firstSlot || !!this.rest?.has(slot);
  }

  get(slot: Slot): V | undefined {
    return slot === this.firstSlot ? this.firstValue : this.rest?.get(slot);
  }

  set(slot: Slot, value: V): void {
    if (slot === this.firstSlot || (this.firstSlot === undefined && !this.rest)) {
      this.firstSlot = slot;
      this.firstValue = value;
    } else (this.rest ??= new Map()).set(slot, value);
  }

  delete(slot: Slot): void {
    if (slot === this.firstSlot) this.firstSlot = this.firstValue = undefined;
    else this.rest?.delete(slot);
  }

  keys(): Slot[] {
    const slots = this.firstSlot === undefined ? [] : [this.firstSlot];
    if (this.rest) for (const slot of this.rest.keys()) slots.push(slot);
    return slots;
  }
}

/** After this many slots, an array's draft is likely to be in a loop over all of its items. */
const MANY = 16;

/** For an array. Once it is filling up, it keeps the base's ids in an array. */
export class IdMap<V> implements SlotMap<V> {
  private readonly few = new KeyMap<V>();
  private count = 0;
  private readonly many: V[] = [];
  private readonly manySlots: number[] = [];

  has(slot: Slot): boolean {
    return (typeof slot === 'number' && slot >= 0 && slot in this.many) || this.few.has(slot);
  }

  get(slot: Slot): V | undefined {
    const value = typeof slot === 'number' && slot >= 0 ? this.many[slot] : undefined;
    return value === undefined ? this.few.get(slot) : value;
  }

  set(slot: Slot, value: V): void {
    if (typeof slot !== 'number' || slot < 0 || this.count++ < MANY || this.few.has(slot)) {
      this.few.set(slot, value);
      return;
    }
    if (!(slot in this.many)) this.manySlots.push(slot);
    this.many[slot] = value;
  }

  keys(): Slot[] {
    return this.few.keys().concat(this.manySlots);
  }
}
