// Where a save happens: it reads what is new, and writes one record.

import { inSteps } from '../../changes/arrangement';
import { refusal } from '../../error';
import { fault } from '../fault';
import type { Task } from '../tasks';
import { countsWithout, toLogged } from './contents';
import type { Coordination, Encoded, Haste } from './coordination';
import { nameOf, unwrap, type SavedEdit } from './edits';
import { MAX_NAME } from './format/names';
import { formatRecord, parseRecord } from './format/record';
import { succeeds } from './items';
import { writeTogether } from './pages';
import type { LogParts } from './parts';
import type { Reader } from './reader';
import type { Writer } from './writer';

/** What there is to save. Reading may change that, so it is asked for at the last moment. */
interface PendingSave {
  isEmpty(): boolean;
  encode(): Encoded | undefined;
  /** Has the save replace its page, since the log refused it. `cause` is thrown if it may not. */
  readonly inPlace?: { readonly cause: unknown };
  readonly haste?: Haste;
}

export interface Appender {
  /** The record that these edits would be if they were saved now. Throws `NOT_SERIALIZABLE`. */
  encode(edits: readonly SavedEdit[]): Encoded;
  /** Saves a migration that is waiting, and then `pending`, all or nothing. */
  save(pending: PendingSave): Task;
  /**
   * Starts to save with no reading first, as a page that is being left has to. A record says what
   * its writer had seen, so it is merged rightly even so. Only for a storage that has `unload`.
   */
  saveAtOnce(encoded?: Encoded): void;
}

export function createAppender(
  parts: LogParts,
  reader: Reader,
  writer: Writer,
  coordination: Coordination,
  afterUpgrade: () => Task,
): Appender {
  const { ids, items, extras, replica, settings } = parts;
  const { key, version, serializer } = settings;
  const { contents } = replica;
  const idOf = ({ record }: Encoded): string => ids.record(record.writer, record.number);
  /** The record that is on its way to the storage, and whether `saveAtOnce` has sent it too. */
  let sending: Encoded | undefined;
  let isResent = false;
  let isSerializerChecked = !serializer;

  /** A serializer that keeps only the fields it knows would store what it cannot open. */
  function checkReadable({ record, text }: Encoded): void {
    try {
      parseRecord(text, record.writer, record.number, serializer);
      isSerializerChecked = true;
    } catch (cause) {
      const remedy = 'Have the serializer keep all that it is given, and pass exclude for the rest';
      const path = unwrap(record.edits[0]?.path.slice(0, 1) ?? []);
      throw fault('NOT_SERIALIZABLE', 'read back what the serializer wrote', cause, remedy, path);
    }
  }

  function encode(given: readonly SavedEdit[]): Encoded {
    const long = given.map(nameOf).find((name) => name.length > MAX_NAME);
    if (long)
      throw refusal(
        'NOT_SERIALIZABLE',
        `a top-level key of up to ${MAX_NAME} characters`,
        long,
        'Shorten it',
      );
    const record = {
      writer: writer.name,
      number: writer.count + 1,
      version,
      time: replica.nextTime(replica.readAt),
      seen: countsWithout(contents.counts, writer.name),
      // The replica has to merge them just as those who read the record will.
      edits: given.flatMap((edit): SavedEdit | SavedEdit[] =>
        edit.op === 'arrange' ? inSteps(edit) : edit,
      ),
    };
    const encoded = { record, text: formatRecord(record, serializer) };
    if (!isSerializerChecked) checkReadable(encoded);
    return encoded;
  }

  function* writeUpgrade(): Task {
    if (coordination.beforeUpgrade) yield* succeeds(coordination.beforeUpgrade());
    if (!replica.upgrade) return;
    const { names, from, host } = replica.upgrade;
    const unread = [...contents.damaged].filter((id) => from < version && !ids.parseRecord(id));
    const behind = {
      ...Object.fromEntries(unread.map((id) => [id.slice(key.length), from])),
      ...contents.header?.behind,
    };
    yield* writer.writeHeader(unread.length ? { behind } : {});
    const keepsTraces = coordination.keepsTraces();
    if (names.size || host) {
      yield* writeTogether(parts, writer, [...names], { keepsTraces, host });
      yield* succeeds(writer.writeHeader({ version }));
    } else {
      yield* writer.writeHeader({ version });
    }
  }

  /** Takes back the number of a record that did not arrive. */
  function unsend(): void {
    if (sending?.record.number === writer.count) writer.count--;
    sending = undefined;
  }

  function* write(pending: PendingSave): Task {
    unsend();
    yield* reader.catchUp();
    if (replica.upgrade || pending.isEmpty()) return;
    // A storage that is too full for the catalog may still have room for a shorter page.
    yield* pending.inPlace ? succeeds(coordination.join()) : coordination.join();
    const encoded = replica.upgrade ? undefined : pending.encode();
    if (!encoded) return;
    if (
      coordination.inPlace &&
      (yield* coordination.inPlace.save(encoded, !!pending.inPlace, pending.haste))
    ) {
      writer.hasSaved = true;
      return;
    }
    if (pending.inPlace) throw pending.inPlace.cause;
    sending = encoded;
    isResent = false;
    writer.count = encoded.record.number;
    yield* items.setData(idOf(encoded), encoded.text);
  }

  return {
    encode,

    *save(pending) {
      try {
        yield* items.transact('write', () => write(pending));
        while (replica.upgrade) {
          yield* items.transact('write', writeUpgrade);
          replica.upgrade = undefined;
          writer.hasSaved = true;
          yield* afterUpgrade();
          yield* items.transact('write', () => write(pending));
        }
      } catch (error) {
        // What `saveAtOnce` has sent again must not be saved a second time.
        if (!sending || !isResent) {
          unsend();
          throw error;
        }
      }
      if (!sending) return;
      replica.add([toLogged(sending.record, sending.text.length)]);
      sending = undefined;
      writer.hasSaved = true;
    },

    saveAtOnce(encoded) {
      const send = (each: Encoded) => extras.unload!.setItem(idOf(each), each.text);
      // A transaction need not outlast the page, and the records that follow build on this one.
      if (sending && !isResent) send(sending).then(undefined, () => {});
      isResent = true;
      if (!encoded) return;
      const record = toLogged(encoded.record, encoded.text.length, 'sending');
      writer.count = record.number;
      writer.hasSaved = true;
      replica.add([record]);
      // Should it fail and the page live on, the record stays in the replica until it is compacted.
      send(encoded).then(
        () => (record.state = 'stored'),
        () => {},
      );
    },
  };
}
