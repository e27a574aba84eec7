/** Brings stored data into this release's shape: `migrate` for its own, `adopt` for another's. */
import { equal } from '../../changes/equal';
import { checkArgument, describe } from '../../error';
import { isPlain } from '../../path/container';
import { isEmpty, type Entry } from '../edits/tree';
import { ABSENT, child } from '../edits/values';
import { fault, migrationFailed, newerVersion } from '../fault';
import { formatPage, parsePage, type Page } from '../format/page';
import { migrateItem, stateTest, type Item } from '../format/remembered';
import { WHOLE } from '../scope';
import type { Session } from '../session';
import type { Task } from '../tasks';
import { versionOf } from './contents';
import { rememberedIn, withDefaults } from './remembered';
import type { Arrival } from './replica';

/** What is left to save of it, all or nothing. */
export interface Upgrade {
  /** The entries that differ from what is stored. */
  readonly names: Set<string>;
  /** The version that is stored. */
  readonly from: number;
  /** The item that they must replace, so that it is not taken over twice. */
  host?: string;
}

type Entries = ReadonlyMap<string, Entry>;

/** The entries as they would come back from the storage, sharing nothing with those given. */
function copyOf({ serializer }: Session, entries: Entries): Entries {
  const page = { version: 0, time: 0, through: {}, replaced: [], entries };
  return (parsePage(formatPage(page, serializer).text, serializer) as Page).entries;
}

function toEntries(session: Session, state: unknown): Entries {
  checkArgument(stateTest(session.scope.takesWhole)(state), 'the new state', state);
  const values = Object.entries(isPlain(state) ? state : { [WHOLE]: state });
  return copyOf(
    session,
    new Map(values.map(([name, value]) => [name, { value, removed: ABSENT }])),
  );
}

function* migrated(session: Session, entries: Entries, from: number): Task<Entries> {
  const { migrate } = session;
  checkArgument(migrate, 'a migrate option', migrate);
  const values = [...copyOf(session, entries)].filter(([, { value }]) => value !== ABSENT);
  const state = Object.fromEntries(values.map(([name, { value }]) => [name, value]));
  return toEntries(session, yield migrate(WHOLE in state ? child(state, WHOLE) : state, from));
}

/** What `migrate` makes of nothing, which tells its filling-in from what it made of some entries. */
function* madeOfNothing(session: Session, from: number): Task<Entries> {
  try {
    return yield* migrated(session, new Map(), from);
  } catch {
    return new Map();
  }
}

/** What `remember` stored, as entries of this version. */
function* takenOver(session: Session, item: Item): Task<Entries> {
  const { scope, initial } = session;
  yield* migrateItem(item, session, stateTest(scope.takesWhole));
  const entries = new Map(toEntries(session, withDefaults(scope, initial, item)));
  for (const [name, removed] of Object.entries(item.removed ?? {})) {
    entries.set(name, { value: entries.has(name) ? entries.get(name)!.value : ABSENT, removed });
  }
  return entries;
}

/** The pages that an earlier migration could not read and this one can, with their versions. */
function repairedPages({ key, version, replica }: Session): Map<string, number> {
  const { header, pages } = replica.contents;
  const repaired = new Map<string, number>();
  for (const [end, behind] of Object.entries(header?.behind ?? {})) {
    const page = pages.get(key + end);
    if (page && behind < version && page.version <= behind) repaired.set(key + end, behind);
  }
  return repaired;
}

/** Changes the replica, adds what it changed to `arrival`, and gives what has to be saved. */
export function* upgrade(session: Session, arrival: Arrival): Task<Upgrade | undefined> {
  const { key, ids, version, adopt, replica } = session;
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
    if (equal(before.value, value) && !replica.backlogs.has(name)) return;
    replace(name, { value, removed: before.removed });
  }

  const repaired = repairedPages(session);
  const isIntact = (name: string): boolean => !repaired.has(replica.homes.get(name)!);
  const isBehind = from < version && tree.names().length > 0;
  try {
    if (isBehind) {
      const names = tree.names().filter(isIntact);
      const entries = yield* migrated(
        session,
        new Map(names.map((name) => [name, tree.get(name)])),
        from,
      );
      for (const name of new Set([...names, ...entries.keys(), ...replica.backlogs.keys()])) {
        change(name, entries);
      }
    }
    for (const [id, behind] of repaired) {
      const old = contents.pages.get(id)!.entries;
      const entries = yield* migrated(session, old, behind);
      const filler = yield* madeOfNothing(session, behind);
      for (const name of new Set([...old.keys(), ...entries.keys()])) {
        if (old.has(name)) result.names.add(name);
        if (old.has(name) || !equal(entries.get(name), filler.get(name))) change(name, entries);
      }
      result.host ??= id;
    }
  } catch (cause) {
    throw migrationFailed(key, from, version, cause);
  }

  const item = contents.isForeign ? rememberedIn(contents.headerText!, session.scope) : undefined;
  if (item) {
    for (const [name, entry] of yield* takenOver(session, item)) {
      if (isEmpty(tree.get(name))) replace(name, entry);
    }
    result.host = ids.header;
  } else if (adopt && contents.isForeign) {
    try {
      const state = yield adopt(contents.headerText!);
      if (state !== undefined) {
        const entries = toEntries(session, state);
        for (const name of entries.keys()) if (isEmpty(tree.get(name))) change(name, entries);
        result.host = ids.header;
      }
    } catch (cause) {
      const action = `adopt the text under ${describe(key)}`;
      throw fault('MIGRATION_FAILED', action, cause, 'Fix adopt, or clear()');
    }
  }
  return isBehind || result.host ? result : undefined;
}
