import type { StoreError } from '../error';
import type { Path, PathsIn } from '../path/types';
import type { PatternsIn } from '../path/types/pattern';
import type { Abortable } from '../signal';

/** A `Y.Doc` of Yjs 13. It is described by shape, so that these types do not need yjs installed. */
export interface YjsDoc {
  clientID: number;
  getMap(name: string): unknown;
  getArray(name: string): unknown;
  getText(name: string): unknown;
  transact(fn: () => void, origin?: unknown): unknown;
}

export interface YjsOptions<
  S = unknown,
  M = readonly Path[],
  T = readonly Path[],
> extends Abortable {
  /** What to share. Default: everything. */
  paths?: PathsIn<S, M>;
  /** Patterns, with `*` for any one key, of the strings that merge character by character. */
  text?: PatternsIn<S, T>;
  /** Takes each fault in data that arrives. Default: `console.error`. */
  onError?: (error: StoreError) => void;
}
