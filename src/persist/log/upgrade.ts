// Decides what has to be migrated or adopted, and puts the result into the replica.

import { sameContents } from '../../deep-equal';
import { describe } from '../../error';
import { fault, migrationFailed, newerVersion } from '../fault';
import type { Task } from '../tasks';
import { ABSENT } from '../values';
import { versionOf } from './contents';
import { BLANK_PAGE, formatPage, parsePage } from './format/page';
import { isFatal } from './items';
import type { LogParts, LogSettings } from './parts';
import type { Arrival, Upgrade } from './replica';
import { isEmpty, type Entries, type Entry } from './tree';

/** The entries as they would come back from the storage, sharing nothing with those given. */
const copyOf = ({ serializer }: LogSettings, entries: Entries): Entries =>
  parsePage(formatPage({ ...BLANK_PAGE, entries }, serializer).text, serializer).entries;

function* migrated(settings: LogSettings, entries: Entries, from: number): Task<Entries> {
  return copyOf(settings, yield* settings.converter.migrate(copyOf(settings, entries), from));
}

/** What `migrate` makes of nothing, which tells its filling-in from what it made of some entries. */
function* madeOfNothing(settings: LogSettings, from: number): Task<Entries> {
  try {
    return yield* migrated(settings, new Map(), from);
  } catch {
    return new Map();
  }
}

function* adopted(settings: LogSettings, text: string): Task<Entries | undefined> {
  try {
    const entries = yield* settings.converter.adopt(text);
    return entries && copyOf(settings, entries);
  } catch (cause) {
    const action = `adopt the text under ${describe(settings.key)}`;
    throw isFatal(cause)
      ? cause
      : fault('MIGRATION_FAILED', action, cause, 'Fix adopt, or clear()');
  }
}

/** The pages that an earlier migration could not read and this one can, with their versions. */
function repairedPages({ settings: { key, version }, replica }: LogParts): Map<string, number> {
  const { header, pages } = replica.contents;
  const repaired = new Map<string, number>();
  for (const [end, behind] of Object.entries(header?.behind ?? {})) {
    const page = pages.get(key + end);
    if (page && behind < version && page.version <= behind) repaired.set(key + end, behind);
  }
  return repaired;
}

/** Changes the replica, adds what it changed to `arrival`, and gives what has to be saved. */
export function* upgrade(parts: LogParts, arrival: Arrival): Task<Upgrade | undefined> {
  const { settings, ids, replica } = parts;
  const { key, version } = settings;
  const { contents, tree } = replica;
  const from = versionOf(contents);
  if (from > version) throw newerVersion('version', version, from);
  const result: Upgrade = { names: new Set(), from };

  function replace(name: string, entry: Entry): void {
    const before = tree.get(name);
    if (!arrival.rebuilt.has(name)) arrival.rebuilt.set(name, { before, replaced: [] });
    tree.set(name, entry);
    result.names.add(name);
  }

  function change(name: string, entries: Entries): void {
    const before = tree.get(name);
    const value = entries.has(name) ? entries.get(name)!.value : ABSENT;
    // Records of the old version stop counting, so their entries need a page even if unchanged.
    if (sameContents(before.value, value) && !replica.backlogs.has(name)) return;
    replace(name, { value, removed: before.removed });
  }

  const repaired = repairedPages(parts);
  const isBehind = from < version && tree.names().length > 0;
  try {
    if (isBehind) {
      const names = tree.names().filter((name) => !repaired.has(replica.homes.get(name)!));
      const old = new Map(names.map((name) => [name, tree.get(name)]));
      const entries = yield* migrated(settings, old, from);
      for (const name of new Set([...names, ...entries.keys(), ...replica.backlogs.keys()])) {
        change(name, entries);
      }
    }
    for (const [id, behind] of repaired) {
      const old = contents.pages.get(id)!.entries;
      const entries = yield* migrated(settings, old, behind);
      const filler = yield* madeOfNothing(settings, behind);
      for (const name of new Set([...old.keys(), ...entries.keys()])) {
        if (old.has(name)) result.names.add(name);
        if (old.has(name) || !sameContents(entries.get(name), filler.get(name)))
          change(name, entries);
      }
      result.host ??= id;
    }
  } catch (cause) {
    throw migrationFailed(key, from, version, cause);
  }

  const entries = contents.isForeign ? yield* adopted(settings, contents.headerText!) : undefined;
  entries?.forEach((entry, name) => isEmpty(tree.get(name)) && replace(name, entry));
  if (entries) result.host = ids.header;
  return isBehind || result.host ? result : undefined;
}
