// The one item that `remember` keeps, and that `persist` takes over:
//
//   {"state":{"theme":"dark"},"version":0,"espalier":1,"removed":{"panels":{"left":true}}}

import { checkArgument } from '../error';
import { isPlain, type Container } from '../path/container';
import { encode, fromJson } from './codec';
import { ABSENT, assign, child } from './values';
import { migrationFailed, newerVersion } from './fault';
import type { SavingSettings } from './options';
import type { Task } from './tasks';
import { checkFields, isWhole } from './fields';

/** The format of the item, which is also its marker. */
const FORMAT = 1;

export interface Item extends Container {
  /** What the user changed. Plain objects in it are laid over the defaults. */
  state: unknown;
  version: number;
  /** Without it, the item is plain JSON from zustand or a test. */
  espalier?: number;
  /** The defaults that the user removed, as a tree with `true` at each. */
  removed?: unknown;
}

type IsState = (value: unknown) => boolean;

/** Takes parsed JSON. Throws `NEWER_VERSION`, or else the bare reason why it is no item. */
export function toItem(json: unknown, isState: IsState): Item {
  checkArgument(isPlain(json), 'an object with a "state"', json);
  const { espalier, version = 0 } = json;
  if (isWhole(espalier) && espalier > FORMAT) throw newerVersion('format', FORMAT, espalier);
  checkFields(json, {
    state: isState,
    version: () => isWhole(version),
    espalier: () => espalier === undefined || espalier === FORMAT,
    removed: (removed = {}) => isPlain(removed),
  });
  return { ...((espalier ? fromJson(json, -1) : json) as Item), version: version as number };
}

export function formatItem({ state, version, removed }: Item): string {
  const fields = { state: state === ABSENT ? {} : state, version, espalier: FORMAT };
  if (isPlain(removed) && Object.keys(removed).length) assign(fields, 'removed', removed);
  return encode(fields, (path) => path.slice(1), 1);
}

/** Brings the item's state into the shape of the present version, and tells whether it had to. */
export function* migrateItem(
  item: Item,
  { key, version, migrate }: Pick<SavingSettings, 'key' | 'version' | 'migrate'>,
  isState: IsState,
): Task<boolean> {
  if (item.version > version) throw newerVersion('version', version, item.version);
  if (item.version === version) return false;
  try {
    checkArgument(migrate, 'a migrate option', migrate);
    item.state = yield migrate(item.state, item.version);
    checkArgument(isState(item.state), 'the new state', item.state);
    // Throws for what cannot be stored.
    formatItem(item);
    return true;
  } catch (cause) {
    throw migrationFailed(key, item.version, version, cause);
  }
}

/** Only a store that starts with something else can have a state that is no plain object. */
export const stateTest = (takesWhole: boolean): IsState =>
  takesWhole ? (value) => value !== undefined : isPlain;

/** Lays `stored` over `defaults`, deeply for plain objects, whose keys keep the defaults' order. */
export function overlay(defaults: unknown, stored: unknown, removed: unknown): unknown {
  if (stored === ABSENT && !isPlain(removed)) return removed === true ? ABSENT : defaults;
  if (!isPlain(defaults) || !(stored === ABSENT || isPlain(stored))) {
    return stored === ABSENT ? defaults : stored;
  }
  const laid: Container = { ...defaults, ...(stored === ABSENT ? {} : stored) };
  for (const key of Object.keys(defaults)) {
    assign(laid, key, overlay(defaults[key], child(stored, key), child(removed, key)));
  }
  return laid;
}
