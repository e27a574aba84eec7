import { checkArgument, describe, type StoreError } from '../error';
import type { Key } from '../path/types';
import { createArchive, newerVersion, type Texts } from './archive';
import { findRemoved, removedFrom } from './defaults';
import { assemble, formatEntry, parseEntry, type Entry } from './entry';
import { fault } from './fault';
import { createItems } from './items';
import { hasAncestor, keysOf, nameOf, topOf } from './names';
import type { Settings } from './settings';
import type { Task } from './tasks';
import type { PersistStorage } from './types';
import { ABSENT, find, isPlain } from './values';

/** What is stored, as values in the shape of the current version. */
export interface StoredState {
  /** The stored values, the removed defaults, and the entries that differ from when last seen. */
  load(): Task<[values: unknown, removed: unknown, changed: string[]]>;
  /** Whether a migration has run that is not saved yet. */
  migrating(): boolean;
  /** What another writer has done to the storage as a whole. Comes before every `save`. */
  check(): Task<'cleared' | 'migrated' | undefined>;
  /** Saves values by entry name, and gives the error for each that it could not. */
  save(values: Map<string, unknown>): Task<Map<string, StoreError>>;
  clear(): Task;
}

export function createStoredState(
  storage: PersistStorage,
  { key, paths, version, migrate, serializer, report }: Settings,
  defaults: unknown,
): StoredState {
  const items = createItems(storage, report);
  const archive = createArchive(items, key);
  /** The entries as last read or written, and the version in the header then. */
  let seen = new Map<string, string>();
  let seenVersion: number | undefined;
  let migration: Texts | undefined;

  const namesIn = (state: unknown): string[] =>
    (paths ?? Object.keys(isPlain(state) ? state : {}).map((top) => [top])).map(nameOf);

  function parseAll(texts: Iterable<[string, string]>): Map<string, Entry> {
    const entries = new Map<string, Entry>();
    for (const [name, text] of texts) {
      const entry = items.parse(`${key}@${name}`, text, () => parseEntry(text, serializer));
      if (entry) entries.set(name, entry);
    }
    return entries;
  }

  /** Migrates `entries`, and gives the texts that differ for it. */
  function* upgrade(entries: Map<string, Entry>, from: number): Task<Texts> {
    try {
      checkArgument(migrate, 'a migrate option', migrate);
      const removedBefore = assemble(entries, 'removed');
      const old = assemble(entries, 'value');
      const state = yield migrate(old === ABSENT ? {} : old, from);
      const whole = paths?.[0]?.length === 0;
      checkArgument(whole ? state !== undefined : isPlain(state), 'the new state', state);
      const texts: Texts = new Map();
      for (const name of new Set([...entries.keys(), ...namesIn(state)])) {
        const keys = keysOf(name);
        const value = find(state, keys);
        const removed = findRemoved(removedBefore, keys);
        const format = (version: number): string =>
          formatEntry({ version, value, removed }, keys, serializer);
        const before = entries.get(name);
        // An entry that is as it was is not written again, so it needs no room for a second copy.
        if (before && format(before.version) === seen.get(name)) continue;
        texts.set(name, value === ABSENT && removed === ABSENT ? null : format(version));
      }
      return texts;
    } catch (cause) {
      const action = `migrate ${describe(key)} from version ${from} to ${version}`;
      throw fault('MIGRATION_FAILED', action, cause, 'Fix migrate, or clear()');
    }
  }

  function remember(name: string, text: string | null): void {
    if (text === null) seen.delete(name);
    else seen.set(name, text);
  }

  function forget(): void {
    seen.clear();
    seenVersion = migration = undefined;
  }

  return {
    migrating: () => !!migration,

    *load() {
      const before = seen;
      [seenVersion, seen] = yield* archive.read(namesIn(defaults));
      migration = undefined;
      const differs = (name: string): boolean => seen.get(name) !== before.get(name);
      const everyName = (): string[] => [...new Set([...seen.keys(), ...before.keys()])];
      // Only what changed is parsed, with what shares its top-level key, unless a migration is due.
      const tops = new Set(everyName().filter(differs).map(topOf));
      const all = seenVersion !== version || seen.has('') || tops.has(undefined);
      let entries = parseAll([...seen].filter(([name]) => all || tops.has(topOf(name))));

      // Entries carry their version too, so that the header can be lost.
      let from = seenVersion ?? 0;
      for (const entry of entries.values()) from = Math.max(from, entry.version);
      if (from > version) throw newerVersion('version', version, from);
      if (from < version && entries.size) {
        migration = yield* upgrade(entries, from);
        migration.forEach((text, name) => remember(name, text));
        entries = parseAll(seen);
      }
      const changed = everyName().filter(
        (name) => differs(name) && (entries.has(name) || !seen.has(name)),
      );
      return [assemble(entries, 'value'), assemble(entries, 'removed'), changed];
    },

    *check() {
      const stored = yield* archive.readVersion();
      if (stored === seenVersion) return;
      if (stored === undefined) return (forget(), 'cleared');
      if (stored !== version || migration) return 'migrated';
    },

    *save(values) {
      const errors = new Map<string, StoreError>();
      const texts: Texts = new Map();
      for (const [name, value] of values) {
        const keys = keysOf(name);
        try {
          // Without this mark, an entry that was saved under wider paths would show through.
          const hides = value === ABSENT && hasAncestor(seen, name);
          const removed = hides || removedFrom(find(defaults, keys), value);
          const empty = value === ABSENT && removed === ABSENT;
          texts.set(
            name,
            empty ? null : formatEntry({ version, value, removed }, keys, serializer),
          );
        } catch (error) {
          errors.set(name, error as StoreError);
        }
      }
      const covered = [...seen.keys()].filter((name) => hasAncestor(texts, name));
      for (const name of covered) texts.set(name, null);
      if (!texts.size && !migration) return errors;

      const all = new Map([...(migration ?? []), ...texts]);
      const failures = yield* archive.write(all, version, !!migration || covered.length > 0);
      seenVersion = version;
      migration = undefined;
      texts.forEach((text, name) => failures.has(name) || remember(name, text));
      failures.forEach((cause, name) => errors.set(name, saveFailed(key, cause, keysOf(name))));
      return errors;
    },

    *clear() {
      yield* archive.erase([...namesIn(defaults), ...seen.keys()]);
      forget();
    },
  };
}

export const saveFailed = (key: string, cause: unknown, path?: Key[]): StoreError =>
  fault('SAVE_FAILED', `save ${describe(key)}`, cause, 'Make room, then write or flush()', path);
