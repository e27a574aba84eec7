// Reads and writes the item, migrates it, and keeps text that cannot be read from being destroyed.

import { checkArgument, describe, type StoreError } from '../error';
import { isPlain } from '../path/container';
import { ABSENT, assign, child, removedFrom } from '../persist/values';
import { withoutExcluded } from '../persist/exclude';
import { backupOf, fault, unreadable } from '../persist/fault';
import { isWhole } from '../persist/fields';
import { formatItem, migrateItem, toItem, type Item } from '../persist/remembered';
import type { SavingSettings } from '../persist/options';
import type { Task } from '../persist/tasks';
import type { PersistStorage } from '../persist/types';

/** A storage that has an answer for every key would otherwise be searched for ever. */
const MAX_BACKUPS = 100;

export interface ItemStorage {
  /** What the storage had when it was last read or written. */
  stored: string | undefined;
  /** Whether it has yet to get what a migration or `exclude` has made of that. */
  isOutdated: boolean;
  /** Reads the storage, and tells whether `stored` has changed. */
  read(): Task<boolean>;
  /** The item that `stored` comes to, in a copy that the caller may change. */
  item(): Item;
  write(item: Item): Task;
  /** Removes the item and its backups. */
  erase(): Task;
}

/** `isState` tells what the store can have as its state. */
export function createItemStorage(
  storage: PersistStorage,
  settings: SavingSettings,
  initial: unknown,
  isState: (value: unknown) => boolean,
): ItemStorage {
  const { key, version, exclude, report } = settings;
  /** The item in this version. While the stored text cannot be read, it is the last that could. */
  let text: string | undefined;
  let needsBackup = false;
  /** Set while the key has what `persist` stored. */
  let taken: StoreError | undefined;

  function* get(id: string): Task<string | undefined> {
    const answer = (yield storage.getItem(id)) ?? undefined;
    checkArgument(answer === undefined || typeof answer === 'string', 'text from getItem', answer);
    return answer;
  }

  /** The keys of the backups, and then of the next: one that is free, or holds `wanted` already. */
  function* findBackups(wanted?: string): Task<string[]> {
    for (const ids: string[] = []; ids.length < MAX_BACKUPS;) {
      const id = backupOf(key, ids.length + 1);
      ids.push(id);
      if (((yield* get(id)) ?? wanted) === wanted) return ids;
    }
    throw Error(`it has ${MAX_BACKUPS} backups`);
  }

  function* take(found: string): Task {
    // Trimming drops a byte-order mark.
    const json: unknown = JSON.parse(found.trim());
    if (isWhole(child(json, 'format'))) {
      const cause = Error('persist has stored it');
      taken = fault('NEWER_VERSION', `use ${describe(key)}`, cause, 'Use persist, or another key');
      throw taken;
    }
    const item = toItem(json, isState);
    const isMigrated = yield* migrateItem(item, settings, isState);
    const state = withoutExcluded(exclude, [], item.state);
    if (!item.espalier && isPlain(state)) {
      // Its top-level keys replace the defaults whole.
      const removed = (item.removed = {});
      for (const name of Object.keys(state)) {
        assign(removed, name, removedFrom(child(initial, name), state[name]));
      }
    }
    settle(formatItem({ ...item, state, version }));
    items.isOutdated = isMigrated || !Object.is(state, item.state);
  }

  function settle(next: string | undefined): void {
    items.stored = text = next;
    items.isOutdated = needsBackup = false;
  }

  const items: ItemStorage = {
    stored: undefined,
    isOutdated: false,
    item: () => (text ? toItem(JSON.parse(text), isState) : { state: ABSENT, version }),

    *read() {
      const found = yield* get(key);
      taken = undefined;
      if (found === items.stored) return false;
      try {
        if (found === undefined) settle(found);
        else yield* take(found);
      } catch (cause) {
        const { code } = cause as StoreError;
        if (code === 'NEWER_VERSION' || code === 'MIGRATION_FAILED') throw cause;
        needsBackup = true;
        report(unreadable(key, found!, cause));
      }
      items.stored = found;
      return true;
    },

    *write(item) {
      if (item.state === ABSENT && !item.removed) return;
      const next = formatItem(item);
      const { stored } = items;
      if (needsBackup) yield storage.setItem((yield* findBackups(stored)).pop()!, stored!);
      if (next !== stored) yield storage.setItem(key, next);
      settle(next);
    },

    *erase() {
      // Removing the one item would leave the rest of what `persist` stored.
      if (taken) throw taken;
      yield storage.removeItem(key);
      settle(undefined);
      // Last first, so that another try still finds the rest.
      for (const id of (yield* findBackups()).reverse().slice(1)) yield storage.removeItem(id);
    },
  };
  return items;
}
