export type { Persistence, PersistStatus, PersistStorage } from '../persist/types';
export { remember, type RememberOptions } from './remember';
