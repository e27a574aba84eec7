// Chromium aborts a transaction that has not finished when its page goes. So a page that is being
// left keeps a copy of each write in localStorage, which is synchronous, and the next transaction
// of any page puts the copies into the database.

import { watchTabs, type Unload } from './extras';
import { answerTo, completionOf, LAST_REMOVAL, type Start } from './indexeddb-connection';

export interface UnloadCopies extends Unload {
  /** Moves the copies of every page into the database, and gives their keys. */
  recover(): Promise<string[]>;
  sweep(isOwn: (key: string) => boolean): void;
  /** Calls `added` when another page makes one. Returns a stop function. */
  watch(added: (key: string) => void): (() => void) | undefined;
}

/** `undefined` where there is no localStorage, or it is full or forbidden. */
function withLocalStorage<T>(act: (storage: Storage) => T): T | undefined {
  try {
    return typeof document === 'undefined' ? undefined : act(localStorage);
  } catch {
    return undefined;
  }
}

export function createUnloadCopies(
  database: string,
  start: Start,
  write: (key: string, text: string) => Promise<unknown>,
): UnloadCopies {
  const prefix = `espalier:${JSON.stringify(database)}:`;
  /** Writes that overlap. Each may build on those before it, so they share a time and a fate. */
  let run = { time: 0, writes: 0, hasRoom: true };

  const keys = (): string[] =>
    (withLocalStorage(Object.keys) ?? [])
      .filter((id) => id.startsWith(prefix))
      .map((id) => id.slice(prefix.length));
  const read = (key: string) => withLocalStorage((local) => local.getItem(prefix + key)) ?? '';
  const drop = (key: string): void => withLocalStorage((local) => local.removeItem(prefix + key));
  const keep = (key: string, text: string): boolean =>
    !!withLocalStorage((local) => (local.setItem(prefix + key, text), true));

  return {
    setItem(key, text) {
      const writing = write(key, text);
      if (!run.writes) run = { time: Date.now(), writes: 0, hasRoom: true };
      run.writes++;
      run.hasRoom &&= keep(key, `${run.time} ${text}`);
      writing
        .then(() => drop(key))
        .catch(() => {})
        .finally(() => run.writes--);
      return writing;
    },

    // Such a text has a dash in place of the time, and stays out of the database.
    keep: (key, text) => void keep(key, `- ${text}`),

    take(start) {
      const taken = keys().filter((key) => key.startsWith(start));
      const texts = taken.map((key) => read(key).slice(2));
      taken.forEach(drop);
      return texts;
    },

    async recover() {
      const copies = keys().flatMap((key) => {
        const [, time, text] = /^(\d+) (.*)$/s.exec(read(key)) ?? [];
        return text === undefined ? [] : { key, text, time: Number(time) };
      });
      if (!copies.length) return [];
      try {
        const items = await start('readwrite');
        const lastRemoval = (await answerTo(items.get(LAST_REMOVAL))) ?? 0;
        // An earlier write may have arrived after all, and have been compacted or cleared since.
        const valid = copies.filter(({ time }) => time > lastRemoval);
        for (const { key, text } of valid) items.put(text, key);
        await completionOf(items.transaction);
        for (const { key } of copies) drop(key);
        return valid.map(({ key }) => key);
      } catch {
        // They stay for the next try, and what is in the database can still be read.
        return [];
      }
    },

    sweep: (isOwn) => keys().filter(isOwn).forEach(drop),

    watch: (added) =>
      withLocalStorage(watchTabs)?.((id, isRemoved) => {
        if (id?.startsWith(prefix) && !isRemoved) added(id.slice(prefix.length));
      }),
  };
}
