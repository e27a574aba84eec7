/** Brings stored data into this release's shape: `migrate` for its own, `adopt` for another's. */
import { equal } from '../../changes/equal';
import { checkArgument, describe } from '../../error';
import { isPlain } from '../../path/container';
import { isEmpty, type Entry } from '../edits/tree';
import { ABSENT, child } from '../edits/values';
import { fault } from '../fault';
import { formatPage, parsePage, type Page } from '../format/page';
import { WHOLE } from '../scope';
import type { Session } from '../session';
import type { Task } from '../tasks';
import { versionOf } from './contents';
import { newerVersion } from './read';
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
  const isState = session.scope.takesWhole ? state !== undefined : isPlain(state);
  checkArgument(isState, 'the new state', state);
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

  function change(name: string, entries: Entries): void {
    const before = tree.get(name);
    const value = entries.has(name) ? entries.get(name)!.value : ABSENT;
    // Records of the old version stop counting, so their entries need a page even if unchanged.
    if (equal(before.value, value) && !replica.backlogs.has(name)) return;
    if (!arrival.rebuilt.has(name)) arrival.rebuilt.set(name, { before, replaced: [] });
    tree.set(name, { value, removed: before.removed });
    result.names.add(name);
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
    const action = `migrate ${describe(key)} from version ${from} to ${version}`;
    throw fault('MIGRATION_FAILED', action, cause, 'Fix migrate, or clear()');
  }

  if (adopt && contents.isForeign) {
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
