import { checkArgument } from '../../error';
import type { PersistStorage } from '../types';
import { EXTRAS, type Extras } from './extras';
import { connect, LAST_REMOVAL, type Run } from './indexeddb-connection';
import { createSpares, type Spares } from './indexeddb-spares';

type Watcher = Parameters<NonNullable<Extras['watch']>>[0];

/** Tells other tabs and workers which keys have changed, since IndexedDB has no event for it. */
function createChannel(name: string): [tell: Watcher, watch: NonNullable<Extras['watch']>] {
  const watchers = new Set<Watcher>();
  let channel: BroadcastChannel | undefined;

  function open(): BroadcastChannel | undefined {
    try {
      return new BroadcastChannel(`espalier:${name}`);
    } catch {
      // There is none, or site data is blocked, which opening the database reports.
    }
  }

  function tell(key: string | null, isRemoved: boolean): void {
    const sender = channel ?? open();
    sender?.postMessage([key, isRemoved]);
    if (sender !== channel) sender?.close();
  }

  function watch(watcher: Watcher): () => void {
    watchers.add(watcher);
    channel ??= open();
    if (channel) {
      channel.onmessage = ({ data }) => {
        if (typeof data?.[0] === 'string') for (const each of watchers) each(data[0], !!data[1]);
      };
    }
    return () => {
      watchers.delete(watcher);
      if (watchers.size) return;
      channel?.close();
      channel = undefined;
    };
  }

  return [tell, watch];
}

/**
 * Moves the spares into the database, and gives their keys. One from before the last removal is
 * dropped: its write may have arrived after all, and have been folded or cleared since.
 */
async function restore(run: Run, spares: Spares): Promise<string[]> {
  const found = spares.list();
  if (!found.length) return [];
  let valid = found;
  try {
    await run('update', (items) => {
      const request = items.get(LAST_REMOVAL);
      request.onsuccess = () => {
        valid = found.filter(({ time }) => time > (request.result ?? 0));
        for (const { key, text } of valid) items.put(text, key);
      };
      return request;
    });
  } catch {
    // They stay for the next try, and what is in the database can still be read.
    return [];
  }
  for (const { key } of found) spares.drop(key);
  return valid.map(({ key }) => key);
}

function remove(run: Run, key: string): Promise<unknown> {
  const noteAndRemove = run('write', (items) => {
    items.put(Date.now(), LAST_REMOVAL);
    return items.delete(key);
  });
  // A full database refuses the note, and has to be emptied all the more.
  return noteAndRemove.catch(() => run('write', (items) => items.delete(key)));
}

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
  const run = connect(name);
  const [tell, watch] = createChannel(name);
  const spares = createSpares(name);

  const setItem = (key: string, text: string): Promise<void> =>
    run('write', (items) => items.put(text, key)).then(() => tell(key, false));

  async function takeInSpares(): Promise<string[]> {
    const keys = await restore(run, spares);
    for (const key of keys) tell(key, false);
    return keys;
  }

  const extras: Extras = {
    async list() {
      await takeInSpares();
      const keys = await run('read', (items) => items.getAllKeys());
      return keys.filter((key) => typeof key === 'string');
    },
    watch(changed) {
      const stopChannel = watch(changed);
      const stopSpares = spares.watch(async () => {
        for (const key of await takeInSpares()) changed(key, false);
      });
      return () => {
        stopChannel();
        stopSpares();
      };
    },
    setAtOnce(key, text) {
      const writing = setItem(key, text);
      spares.keep(key, text, writing);
      // The page may be gone before that ends. A tab that hears this reads after the write.
      tell(key, false);
      return writing;
    },
    sweep(isOwn) {
      for (const { key } of spares.list()) if (isOwn(key)) spares.drop(key);
    },
    needs: 'indexedDB',
  };
  const storage = {
    getItem: (key: string) => run<string | undefined>('read', (items) => items.get(key)),
    setItem,
    removeItem: (key: string) => remove(run, key).then(() => tell(key, true)),
    [EXTRAS]: extras,
  };
  return storage;
}
