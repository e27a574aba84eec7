import type { Readable } from '../derive/readable';
import type { StoreError } from '../error';
import type { Path, PathsIn } from '../path/types';
import type { PatternsIn } from '../path/types/pattern';
import type { Abortable } from '../signal';

/** Somewhere to keep text. Each method may return a promise. `setItem` must be all or nothing. */
export interface PersistStorage {
  /** The text under `key`, or `null` or `undefined` if there is none. */
  getItem(key: string): string | null | undefined | PromiseLike<string | null | undefined>;
  setItem(key: string, text: string): unknown;
  removeItem(key: string): unknown;
}

/** The options of both `persist` and `remember`. */
export interface SavingOptions<
  S = unknown,
  M = readonly Path[],
  X = readonly Path[],
> extends Abortable {
  /** Names this state in the storage. Every storage key that is used starts with it. */
  key: string;
  /** `'local'` (the default), `'session'`, or a storage such as `indexedDbStorage()`. */
  storage?: 'local' | 'session' | PersistStorage;
  /** What to keep. Default: everything. */
  paths?: PathsIn<S, M>;
  /** What never to store, with `*` as any one key. What is stored of it already is removed. */
  exclude?: PatternsIn<S, X>;
  /** Stores the starting values too, so that a random id stays the same. Default: `false`. */
  saveInitial?: boolean;
  /** The version of your state's shape: a whole number, 0 by default. */
  version?: number;
  /**
   * Returns the stored state of an older version in the shape of this one, or a promise of it.
   * `state` holds only what was saved, without defaults, and may be mutated.
   */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- an old shape has no type left
  migrate?: (state: any, fromVersion: number) => unknown;
  /** The longest that a write waits to be saved, in ms. Default: 100. */
  delay?: number;
  /** Takes each fault in loading or saving. Default: `console.error`. */
  onError?: (error: StoreError) => void;
}

export interface PersistOptions<
  S = unknown,
  M = readonly Path[],
  X = readonly Path[],
> extends SavingOptions<S, M, X> {
  /**
   * Returns the state that another library left under `key` as `text`, or a promise of it. With
   * `undefined`, the text is left alone.
   */
  adopt?: (text: string) => unknown;
  /** Replaces the built-in codec. `JSON` fits, as does anything with these two methods. */
  serializer?: { stringify(value: unknown): string; parse(text: string): unknown };
}

export interface PersistStatus {
  /** Whether loading has ended, well or not. */
  readonly loaded: boolean;
  /** Whether a write is not in the storage yet. */
  readonly unsaved: boolean;
  /** The last fault, until a save succeeds. */
  readonly error: StoreError | undefined;
}

/** What `persist` and `remember` return. Every method works when destructured. */
export interface Persistence {
  /** Resolves once loading has ended. It never rejects: a fault goes to `onError`. */
  readonly ready: Promise<void>;
  /** For a spinner, a "Saved" label or a warning. */
  readonly status: Readable<PersistStatus>;
  /** Saves now, and rejects if that fails. Synchronous storage is written before this returns. */
  flush(): Promise<void>;
  /** Deletes what is stored, and forgets unsaved writes. The state stays; later writes are saved. */
  clear(): Promise<void>;
  /** Saves the writes made so far, and leaves the store alone from now on. */
  stop(): void;
}

export type Report = (error: StoreError) => void;
