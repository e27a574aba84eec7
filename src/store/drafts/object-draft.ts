import { copyContainer, hasOwn, sameItems, type Container } from '../../path/container';
import { toKey } from '../../path/parse';
import { ContainerDraft } from './container-draft';
import { REMOVED, toEntry } from './draft';
import type { Property } from './proxy';
import { KeyMap, type Slot } from './slot-maps';

/** A draft of a plain object. Its entries are filed by key, the added ones in their order. */
export class ObjectDraft extends ContainerDraft {
  declare entries: KeyMap<unknown> | undefined;
  /** The base's keys that were deleted and set again, and so have moved to the end. */
  readded: Set<Slot> | undefined = undefined;

  read(property: Property): unknown {
    return this.valueIn(property);
  }

  write(property: Property, value: unknown): void {
    if (this.entries?.get(property) === REMOVED) {
      this.entries.delete(property);
      // Keys that are indexes always stand in ascending order.
      const isIndex = typeof property === 'string' && typeof toKey(property) === 'number';
      if (!isIndex) (this.readded ??= new Set()).add(property);
    }
    this.setEntry(property, toEntry(value));
  }

  erase(property: Property): void {
    if (hasOwn(this.base, property)) this.setEntry(property, REMOVED);
    else this.entries?.delete(property);
  }

  holds(property: Property): boolean {
    return this.isFilled(property);
  }

  list(): Property[] {
    const isEnumerable = (property: Property): boolean =>
      Object.propertyIsEnumerable.call(this.base, property);
    if (!this.isTouched) {
      const symbols = Object.getOwnPropertySymbols(this.base).filter(isEnumerable);
      return [...Object.keys(this.base), ...symbols];
    }
    // An object puts the keys in their order.
    const copy = this.copyBase();
    this.fill(copy, () => undefined);
    return Reflect.ownKeys(copy);
  }

  protected createMap<V>(): KeyMap<V> {
    return new KeyMap();
  }

  protected reset(): void {
    this.readded = undefined;
  }

  differs(same: (entry: unknown, value: unknown) => boolean): boolean {
    for (const slot of this.entries?.keys() ?? []) {
      const entry = this.entries!.get(slot);
      if (entry === REMOVED || !hasOwn(this.base, slot)) return true;
      if (!same(entry, this.base[slot as string])) return true;
    }
    return !!this.readded && !sameItems(this.list(), Reflect.ownKeys(this.base));
  }

  copyBase(): Container {
    return copyContainer(this.base);
  }

  fill(copy: Container, settle: (entry: unknown) => unknown): void {
    if (this.isAssigned) {
      for (const key of Object.keys(copy)) {
        if (!this.entries?.has(key)) copy[key] = settle(this.entryIn(key));
      }
    }
    for (const slot of this.entries?.keys() ?? []) {
      const entry = this.entries!.get(slot);
      if (entry === REMOVED || this.readded?.has(slot)) delete copy[slot as string];
      if (entry !== REMOVED) copy[slot as string] = settle(entry);
    }
  }
}
