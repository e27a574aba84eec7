import { checkArgument } from '../../error';
import type { PersistStorage } from '../types';
import { EXTRAS, type Extras } from './extras';
import { createChannel } from './indexeddb-channel';
import { answerTo, completionOf, connect } from './indexeddb-connection';
import { toTransaction } from './indexeddb-transaction';
import { createUnloadCopies } from './indexeddb-unload';

/**
 * A storage for `persist` in the IndexedDB database called `name`, for more data than localStorage
 * holds. It works in Workers too, and keeps tabs in step. It is asynchronous, so await `ready`. On a
 * server it holds nothing and keeps nothing.
 *
 * @example
 * await persist(store, { key: 'app', storage: indexedDbStorage() }).ready;
 */
export function indexedDbStorage(name = 'espalier'): PersistStorage {
  checkArgument(typeof name === 'string' && name, 'the name of a database', name);
  const start = connect(name);
  const { tell, watch } = createChannel(name);

  /** A transaction of its own for one write, or for a removal if there is no text. */
  async function write(key: string, text?: string): Promise<void> {
    const started = start('readwrite');
    // A page that is being left may not get as far as the next microtask.
    const items = 'then' in started ? await started : started;
    if (text === undefined) items.delete(key);
    else items.put(text, key);
    // Left to commit by itself, it would be aborted if the page went first.
    items.transaction.commit?.();
    await completionOf(items.transaction);
    tell(key, text === undefined);
  }

  const unload = createUnloadCopies(name, start, (key, text) => {
    const writing = write(key, text);
    // The page may be gone before that ends. A tab that hears this reads after the write.
    tell(key, false);
    return writing;
  });

  const storage = {
    getItem: async (key: string) => answerTo((await start('readonly')).get(key)),
    setItem: (key: string, text: string) => write(key, text),
    removeItem: (key: string) => write(key),
  };
  const extras: Extras = {
    place: `indexeddb:${name}`,
    original: storage,
    async begin(_, mode) {
      const now = Date.now();
      const recovered = await unload.recover();
      for (const key of recovered) tell(key, false);
      const items = await start(mode === 'read' ? 'readonly' : 'readwrite');
      return { ...toTransaction(items, tell, now), hasRecovered: recovered.length > 0 };
    },
    async list() {
      await unload.recover();
      return toTransaction(await start('readonly'), tell, 0).list() as Promise<string[]>;
    },
    watch(changed) {
      const stops = [watch(changed), unload.watch((key) => changed(key, false))];
      return () => stops.forEach((stop) => stop?.());
    },
    unload,
    sweep: unload.sweep,
    needs: 'indexedDB',
  };
  return Object.assign({ [EXTRAS]: extras }, storage);
}
