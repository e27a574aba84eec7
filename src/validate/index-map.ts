import { compose, indexAfter, NOWHERE, reverse, type Arrangement } from '../changes/arrangement';

/** Values for some items of an array, which follow their items. */
export interface IndexMap<T> {
  get(index: number): T | undefined;
  /** Gives a value to an item that has none. */
  set(index: number, value: T): void;
  follow(arrangement: Arrangement): void;
  /** In ascending order. */
  forEach(visit: (value: T, index: number) => void): void;
}

/** The values that were set after one arrangement and before the next. */
interface Layer<T> {
  readonly values: Map<number, T>;
  /** Leads from these indexes to those of the layer before. The first layer has none. */
  readonly back?: Arrangement;
}

const sizeOf = ({ values, back }: Layer<unknown>): number =>
  values.size + (back ? back.taken.length + back.placed.length : 0);

/**
 * Renumbering every value for each arrangement would be quadratic. So an arrangement starts a new
 * layer, and a layer is joined with the one before once it is half as large.
 */
export function createIndexMap<T>(): IndexMap<T> {
  const layers: Layer<T>[] = [{ values: new Map() }];

  function joinLastTwo(): void {
    const [older, { values, back }] = layers.splice(-2) as [Layer<T>, Required<Layer<T>>];
    const forward = reverse(back);
    older.values.forEach((value, index) => values.set(indexAfter(forward, index), value));
    values.delete(NOWHERE);
    layers.push({ values, back: older.back && compose([back, older.back]) });
  }

  return {
    get(index) {
      for (let at = layers.length; at-- && index !== NOWHERE;) {
        const { values, back } = layers[at]!;
        if (values.has(index) || !back) return values.get(index);
        index = indexAfter(back, index);
      }
    },

    set: (index, value) => void layers[layers.length - 1]!.values.set(index, value),

    follow(arrangement) {
      const sizeAt = (fromEnd: number): number => sizeOf(layers[layers.length - fromEnd]!);
      while (layers.length > 1 && 2 * sizeAt(1) >= sizeAt(2)) joinLastTwo();
      layers.push({ values: new Map(), back: reverse(arrangement) });
    },

    forEach(visit) {
      while (layers.length > 1) joinLastTwo();
      const entries = [...layers[0]!.values].sort(([a], [b]) => a - b);
      for (const [index, value] of entries) visit(value, index);
    },
  };
}
