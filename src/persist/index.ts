export { deserialize, serialize } from './codec';
export { persist } from './persist';
export type { Persistence, PersistOptions, PersistStatus, PersistStorage } from './types';
