/**
 * Chromium aborts a transaction that is still waiting behind another when its page goes. So a page
 * that is being left keeps a spare copy of each write in localStorage, which is synchronous, and
 * the next page puts the copies into the database.
 */
import { watchTabs } from './extras';

/** The most characters that spares take, since localStorage is small and is the app's own. */
const ROOM = 200_000;

export interface Spare {
  readonly key: string;
  readonly text: string;
  /** When it was made. */
  readonly time: number;
}

export interface Spares {
  /** Keeps a copy, if there is room for one, until `writing` succeeds. */
  keep(key: string, text: string, writing: Promise<unknown>): void;
  /** Those of every page, past or present. */
  list(): Spare[];
  drop(key: string): void;
  /** Calls `added` when another page makes one. Returns a stop function. */
  watch(added: () => void): () => void;
}

/** `undefined` where there is no localStorage, or it is full or forbidden. */
function withLocalStorage<T>(act: (storage: Storage) => T): T | undefined {
  try {
    return typeof document === 'undefined' ? undefined : act(localStorage);
  } catch {
    return undefined;
  }
}

export function createSpares(database: string): Spares {
  const prefix = `espalier:${JSON.stringify(database)}:`;
  /** Writes that overlap. Each may build on those before it, so they share a time and a fate. */
  let run = { time: 0, writes: 0, room: 0 };

  const drop = (key: string): void => withLocalStorage((local) => local.removeItem(prefix + key));

  function read(local: Storage, id: string): Spare[] {
    const [, time, text] = /^(\d+) (.*)$/s.exec(local.getItem(id) ?? '') ?? [];
    return text === undefined ? [] : [{ key: id.slice(prefix.length), text, time: Number(time) }];
  }

  return {
    keep(key, text, writing) {
      if (!run.writes) run = { time: Date.now(), writes: 0, room: ROOM };
      run.writes++;
      run.room -= text.length;
      const isKept =
        run.room >= 0 &&
        withLocalStorage((local) => {
          local.setItem(prefix + key, `${run.time} ${text}`);
          return true;
        });
      if (!isKept) run.room = -1;
      writing
        .then(() => drop(key))
        .catch(() => {})
        .finally(() => run.writes--);
    },

    list: () =>
      withLocalStorage((local) =>
        Object.keys(local)
          .filter((id) => id.startsWith(prefix))
          .flatMap((id) => read(local, id)),
      ) ?? [],

    drop,

    watch(added) {
      const stop = withLocalStorage(watchTabs)?.((id, isRemoved) => {
        if (id?.startsWith(prefix) && !isRemoved) added();
      });
      return () => stop?.();
    },
  };
}
