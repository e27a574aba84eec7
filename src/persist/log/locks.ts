// Coordination where the storage has transactions. Nothing here depends on a clock.
//
// In IndexedDB, a transaction has the database to itself. With files, appends run side by side, and
// whoever changes the catalog or a page revokes the others' transactions: once to be alone, and
// once when the catalog is written, for those that began meanwhile and have not seen it.

import type { Task } from '../tasks';
import type { Coordination } from './coordination';
import { hasActiveWriters, type Membership } from './format/catalog';
import type { LogParts } from './parts';
import type { Reader } from './reader';
import { RETENTION } from './retention';
import type { Writer } from './writer';

export function createLocks(
  { items, extras, replica: { contents } }: LogParts,
  reader: Reader,
  writer: Writer,
): Coordination {
  function* takeOver(thorough?: boolean): Task {
    items.transaction!.revokeOthers?.();
    yield* reader.catchUp(thorough);
  }

  /** Marks writers as having left. To save again they have to join, which revokes this transaction. */
  function* dismiss(isSpared: (name: string) => boolean): Task {
    const writers = Object.entries(contents.catalog?.writers ?? {})
      .filter(([name, [, , until]]) => until && !isSpared(name))
      .map(([name, [first, gapsUpTo]]): [string, Membership] => [name, [first, gapsUpTo, 0]]);
    if (writers.length && items.transaction!.revokeOthers) {
      yield* writer.updateCatalog({ writers: Object.fromEntries(writers) });
    }
    yield* takeOver();
  }

  return {
    *join() {
      if (writer.listedUntil() && writer.hasHeader()) return;
      yield* takeOver(true);
      yield* writer.writeHeader();
      yield* writer.enlist(1);
      yield* takeOver();
    },

    *lockPages() {
      yield* takeOver();
      // A writer with a lease takes no part in transactions: it has wrapped the storage, or is older.
      return !hasActiveWriters(contents.catalog, writer.name);
    },

    // A record of the old version that arrived meanwhile would not count.
    *beforeUpgrade() {
      yield* takeOver(true);
      yield* dismiss(() => false);
    },

    *beforeDeleting(isFull) {
      // One that appended meanwhile would be taken out of the catalog with its record unread.
      yield* dismiss((name) => name === writer.name);
      // A page that is being left appends without reading, and so is no part of any transaction.
      return extras.unload && !isFull ? RETENTION : 0;
    },

    keepsTraces: () => false,
    *leave() {},
  };
}
