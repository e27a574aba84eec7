import type { StoreError } from '../error';
import type { Path, PathsIn } from '../path/types';

/** Somewhere to keep text. Each method may return a promise. `setItem` must be all or nothing. */
export interface PersistStorage {
  /** The text under `key`, or `null` or `undefined` if there is none. */
  getItem(key: string): string | null | undefined | PromiseLike<string | null | undefined>;
  setItem(key: string, text: string): unknown;
  removeItem(key: string): unknown;
}

export interface PersistOptions<S = unknown, M = readonly Path[]> {
  /** Names this state in the storage. Every storage key that is used starts with it. */
  key: string;
  /** `'local'` (the default), `'session'`, or a storage of your own. */
  storage?: 'local' | 'session' | PersistStorage;
  /** What to keep. Default: everything. */
  paths?: PathsIn<S, M>;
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
  /** Replaces the built-in codec. `JSON` fits, as does anything with these two methods. */
  serializer?: { stringify(value: unknown): string; parse(text: string): unknown };
  /** Takes each fault in loading or saving. Default: `console.error`. */
  onError?: (error: StoreError) => void;
}

/** What `persist` returns. Every method works when destructured. */
export interface Persistence {
  /** Resolves once loading has ended. It never rejects: a fault goes to `onError`. */
  readonly ready: Promise<void>;
  /** Saves now, and rejects if that fails. Synchronous storage is written before this returns. */
  flush(): Promise<void>;
  /** Deletes what is stored, and forgets unsaved writes. The state stays; later writes are saved. */
  clear(): Promise<void>;
  /** Saves the writes made so far, and leaves the store alone from now on. */
  stop(): void;
}

export type Report = (error: StoreError) => void;
