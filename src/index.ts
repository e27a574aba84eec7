export { deepEqual } from './deep-equal';
export { computed, type Getter } from './derive/computed';
export { cursor, type CoreCursor, type Cursor } from './derive/cursor';
export type { Readable } from './derive/readable';
export { stream } from './derive/stream';
export { StoreError, type ErrorCode } from './error';
export type {
  HookPath,
  InputAt,
  InputsIn,
  Key,
  Path,
  PathIn,
  Paths,
  PathsIn,
  ValueAt,
  ValuesAt,
} from './path/types';
export { shallowEqual } from './shallow-equal';
export { createStore, createStore as default } from './store/create-store';
export { current } from './store/drafts/current';
export { namedStore } from './store/named-store';
export type {
  BatchOptions,
  Change,
  Commit,
  Connection,
  CoreStore,
  Draft,
  ExactChange,
  ExactCommit,
  Listener,
  Store,
  StoreOptions,
  SubscribeOptions,
  Updater,
  WriteOptions,
} from './store/types';
