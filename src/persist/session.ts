import type { AnyStore } from '../store/types';
import { lay } from './edits/defaults';
import { createCatalogs, type Catalogs } from './format/catalog';
import { createItems, type Items } from './format/items';
import { createIds, type Ids } from './format/names';
import type { Emptied } from './loading/cleared';
import type { Omission } from './loading/omissions';
import { createReplica, type Replica } from './loading/replica';
import type { Upgrade } from './loading/upgrade';
import { createOutbox, type Outbox } from './saving/outbox';
import { createTurn, type Turn } from './saving/turn';
import { createWriter, type Writer } from './saving/writer';
import type { Settings } from './settings';
import { extrasOf, type Extras } from './storages/extras';
import type { PersistStorage } from './types';

/**
 * What one call of `persist` knows. The store holds the replica, laid over the defaults, with the
 * outbox applied: loading and saving both keep that true. States here are as `scope.wrap` gives them.
 */
export interface Session extends Omit<Settings, 'storage'> {
  readonly store: AnyStore;
  readonly ids: Ids;
  readonly items: Items;
  readonly catalogs: Catalogs;
  readonly extras: Extras;
  readonly initial: unknown;
  /** The initial state, and what was written before `persist`. Their removal is recorded. */
  readonly defaults: unknown;
  /** What is stored. */
  replica: Replica;
  /** The commits that are not. */
  readonly outbox: Outbox;
  writer: Writer;
  readonly turn: Turn;
  /** When to read everything again, since a write of the catalog may have hidden another's news. */
  rereadTimes: number[];
  /** What the store holds where nothing is stored: the defaults or, after a `clear`, what was left. */
  unstored: unknown;
  emptied: Emptied;
  /** What a rule kept out of the store, by entry. */
  readonly omissions: Map<string, Omission[]>;
  /** A migration or an adoption that the replica has had, and the storage has not. */
  upgrade: Upgrade | undefined;
  /** Whether loading found something that `exclude` names, and tidying has yet to take it out. */
  holdsExcluded: boolean;
  isLoaded: boolean;
  /** After `stop`, the store is neither read nor written. */
  isStopped: boolean;
  /** Whether the page is being left, so that no timer will fire. */
  isLeaving: boolean;
  /** Whether a save is doing without what is kept for other writers' sake, for lack of room. */
  isCramped: boolean;
  /** How many calls of `clear` are waiting. Nothing is loaded or saved meanwhile. */
  clearing: number;
}

export function createSession(
  store: AnyStore,
  storage: PersistStorage,
  settings: Settings,
): Session {
  const ids = createIds(settings.key);
  const items = createItems(storage, settings.report);
  const initial = settings.scope.wrap(store.initial);
  const start = settings.scope.wrap(store.get());
  return {
    ...settings,
    store,
    ids,
    items,
    catalogs: createCatalogs(items, ids),
    extras: extrasOf(storage),
    initial,
    defaults: lay(initial, start),
    replica: createReplica(ids),
    outbox: createOutbox(),
    writer: createWriter(),
    turn: createTurn(),
    rereadTimes: [],
    unstored: start,
    emptied: { isWrittenSince: false },
    omissions: new Map(),
    upgrade: undefined,
    holdsExcluded: false,
    isLoaded: false,
    isStopped: false,
    isLeaving: false,
    isCramped: false,
    clearing: 0,
  };
}
