import type { Extras } from '../storages/extras';
import type { Task } from '../tasks';
import type { Report } from '../types';
import type { Keys } from '../values';
import type { Catalogs } from './catalogs';
import type { SavedEdit } from './edits';
import type { Serializer } from './format/fields';
import type { Ids } from './format/names';
import type { Items } from './items';
import type { Replica } from './replica';
import type { Entries } from './tree';

/** Takes out what must never be stored. Both give what they are given if it has none of that. */
export interface Exclusion {
  strip(path: Keys, value: unknown): unknown;
  /** Gives `undefined` if that is all of the edit. */
  stripEdit(edit: SavedEdit): SavedEdit | undefined;
}

/** Brings what was stored into the shape of this version. */
export interface Converter {
  migrate(entries: Entries, from: number): Task<Entries>;
  /** Whether this text, which is under the key and is no header, is the log's to replace. */
  takesOver(text: string): boolean;
  /** The entries that such a text comes to, or `undefined` to leave it alone. */
  adopt(text: string): Task<Entries | undefined>;
}

export interface LogSettings {
  readonly key: string;
  readonly version: number;
  readonly serializer: Serializer;
  readonly report: Report;
  /** The paths to look for where neither the storage nor a catalog lists what there is. */
  readonly likelyPaths: () => Keys[];
  readonly exclusion: Exclusion | undefined;
  readonly converter: Converter;
}

/** The items of one state, and their image in memory. The steps of the log work on these. */
export interface LogParts {
  readonly settings: LogSettings;
  readonly extras: Extras;
  readonly ids: Ids;
  readonly items: Items;
  readonly catalogs: Catalogs;
  readonly replica: Replica;
}
