export { deserialize, serialize } from './codec';
export { persist } from './persist';
export type { Persistence, PersistOptions, PersistStorage } from './types';
