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

    // A record of the old version would not count. Unlisted, its writer has to join first, which
    // revokes this transaction.
    *beforeUpgrade() {
      yield* takeOver(true);
      const writers = Object.entries(contents.catalog?.writers ?? {}).map(
        ([name, [first, gapsUpTo]]): [string, Membership] => [name, [first, gapsUpTo, 0]],
      );
      if (writers.length) yield* writer.updateCatalog({ writers: Object.fromEntries(writers) });
      yield* takeOver();
    },

    *beforeDeleting(isFull) {
      yield* takeOver();
      // A page that is being left appends without reading, and so is no part of any transaction.
      return extras.unload && !isFull ? RETENTION : 0;
    },

    keepsTraces: () => false,
    *leave() {},
  };
}
