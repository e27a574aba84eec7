/** What is used of a `Map` from the rows' slots. */
export interface SlotMap<T> {
  get(slot: number): T | undefined;
  set(slot: number, value: T): void;
  delete(slot: number): void;
  clear(): void;
  forEach(visit: (value: T, slot: number) => void): void;
}

/** An array fills several times as fast as a `Map`, but has the length of the whole table. */
class DenseMap<T> implements SlotMap<T> {
  private readonly values: (T | undefined)[] = [];

  get(slot: number): T | undefined {
    return this.values[slot];
  }

  set(slot: number, value: T): void {
    // An engine turns an array with wide gaps into a slow dictionary.
    while (this.values.length < slot) this.values.push(undefined);
    this.values[slot] = value;
  }

  delete(slot: number): void {
    if (slot < this.values.length) this.values[slot] = undefined;
  }

  clear(): void {
    this.values.length = 0;
  }

  forEach(visit: (value: T, slot: number) => void): void {
    for (let slot = 0; slot < this.values.length; slot++) {
      const value = this.values[slot];
      if (value !== undefined) visit(value, slot);
    }
  }
}

export const createSlotMap = <T>(isDense: boolean): SlotMap<T> =>
  isDense ? new DenseMap<T>() : new Map<number, T>();
