export { deepEqual } from './deep-equal';
export { computed, type Getter } from './derive/computed';
export { cursor, type CoreCursor } from './derive/cursor';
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
export { createCoreStore as createStore } from './store/create-core-store';
export type {
  BatchOptions,
  CoreStore,
  Listener,
  StoreOptions,
  SubscribeOptions,
  WriteOptions,
} from './store/types';
