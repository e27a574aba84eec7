/** A reader that is further behind than this compares every row instead. */
const CAPACITY = 1024;

/** Where a reader starts, and where it returns to when it has to compare every row. */
export const NEVER_READ = -1;

/**
 * The slots of a stage's latest changes. Each reader keeps its own position in it, so a stage does
 * not know its readers, and those that are no longer used are simply collected.
 */
export class ChangeLog {
  /** The position after the latest change. */
  end = 0;
  /** The position after the latest change to which rows there are, or to their order. */
  lastMove = 0;
  private start = 0;
  private readonly ring: number[] = [];

  /** Notes that a row has other contents, in the same place. */
  edited(slot: number): void {
    this.ring[(this.end - this.start) % CAPACITY] = slot;
    this.end++;
  }

  /** Notes that a row has come, gone or moved. */
  moved(slot: number): void {
    this.edited(slot);
    this.lastMove = this.end;
  }

  /** Notes that any row may have changed. */
  reset(): void {
    this.start = this.lastMove = ++this.end;
    this.ring.length = 0;
  }

  /** Whether every change from `position` on is still listed. */
  reaches(position: number): boolean {
    return position >= this.start && this.end - position <= CAPACITY;
  }

  at(position: number): number {
    return this.ring[(position - this.start) % CAPACITY]!;
  }
}
