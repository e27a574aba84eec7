// Compaction writes the log's edits into the pages, and deletes what no longer counts. Each step
// leaves the same state stored, so it may fail or be cut off anywhere, and be tried again later.

import { describe } from '../../error';
import { fault, hasCode } from '../fault';
import type { Task } from '../tasks';
import { createPolicy, type Occasion, type Policy } from './compaction-policy';
import type { Coordination } from './coordination';
import { DroppedWriteError, faultsOf, succeeds } from './items';
import { writePage } from './pages';
import type { LogParts } from './parts';
import type { Reader } from './reader';
import { createSweep } from './sweep';
import type { Writer } from './writer';

export interface Compactor {
  /** Compacts as much as the occasion calls for. It throws only what is fatal. */
  compact(occasion: Occasion): Task;
  /** Compacts if the save of these entries has left the log too long to wait. */
  afterSave(names: Iterable<string>): Task;
  /** Whether something is stored that must not be. */
  holdsExcluded(): boolean;
  whenDue: Policy['whenDue'];
}

export function createCompactor(
  parts: LogParts,
  reader: Reader,
  writer: Writer,
  coordination: Coordination,
): Compactor {
  const { ids, items, extras, replica, settings } = parts;
  const { contents, tree } = replica;
  const policy = createPolicy(parts);
  const sweep = createSweep(parts, writer, coordination);
  /** Only an earlier release can have stored any, so the first compaction is the end of that. */
  let mayHoldExcluded = true;
  let hasReported = false;

  const holdsExcluded = (): boolean => mayHoldExcluded && policy.withExcluded().length > 0;
  /** With leases, the writer that began it may still be at it. */
  const hasClearToFinish = (): boolean => contents.clearedAt === Infinity && !!extras.begin;

  function* write(id: string, name: string): Task<boolean> {
    const faults = yield* faultsOf(
      writePage(parts, id, [name], { keepsTraces: coordination.keepsTraces() }),
    );
    const [cause] = faults;
    // Any other fault may pass, and the log keeps the edits meanwhile.
    if (
      (cause instanceof DroppedWriteError || hasCode(cause, 'NOT_SERIALIZABLE')) &&
      !hasReported
    ) {
      hasReported = true;
      const remedy = 'Its edits stay in the log, which will go on growing';
      settings.report(fault('SAVE_FAILED', `write ${describe(id)}`, cause, remedy));
    }
    return !faults.length;
  }

  function* compactEntry(name: string, mayMove: boolean): Task {
    const [own, present] = [ids.page(name), replica.homes.get(name)];
    if ((mayMove || own === present) && (yield* write(own, name))) return;
    policy.immovable.add(name);
    // Where a second copy does not fit, the page stays where it is.
    const hasChanged = replica.backlogs.has(name) || settings.exclusion;
    if (present && present !== own && hasChanged) yield* write(present, name);
  }

  function* run(occasion: Occasion): Task {
    yield* reader.catchUp(occasion === 'full' || contents.obsolete.size > 0);
    for (const id of contents.obsolete) yield* items.set(id);
    contents.obsolete.clear();
    if (hasClearToFinish()) yield* coordination.join();
    // What another writer has cleared stays empty.
    if (replica.upgrade || !(contents.pages.size || contents.log.size)) return;
    const hasJoined = yield* succeeds(coordination.join());
    if (!hasJoined && (occasion !== 'full' || contents.header?.format === 1)) return;
    if (!(yield* coordination.lockPages(policy.isOverdue()))) return;
    yield* reader.catchUp(true);
    if (replica.upgrade || !(contents.pages.size || contents.log.size)) return;

    const due = new Set([
      ...policy.dueEntries(occasion),
      ...(mayHoldExcluded ? policy.withExcluded() : []),
    ]);
    mayHoldExcluded = false;
    writer.hasSaved = true;
    // A page is listed before it is written, and every entry is, since this keeps their order.
    const homes = [...tree.names(), ...due].map(ids.page);
    const used = [...contents.pages].filter(([id, { time }]) => time && id !== ids.header);
    const pages = [...homes, ...used.map(([id]) => id)].map((id) => id.slice(settings.key.length));
    const areListed = yield* succeeds(writer.updateCatalog({ pages }));
    const start = replica.nextTime(0);
    for (const name of due) {
      // It may have been written with another that shares its page.
      const isDone =
        replica.homes.get(name) === ids.page(name) && replica.pageOf(name)!.time > start;
      if (!isDone) yield* compactEntry(name, areListed);
    }
    yield* sweep(occasion, areListed);
  }

  function* compact(occasion: Occasion): Task {
    yield* faultsOf(items.transact('write', () => run(occasion)));
  }

  return {
    compact,
    holdsExcluded,
    whenDue: () => (holdsExcluded() || hasClearToFinish() ? 'now' : policy.whenDue()),
    *afterSave(names) {
      if (policy.isUrgent(names) || policy.isOverdue()) yield* compact('busy');
    },
  };
}
