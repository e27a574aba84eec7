export { query } from './query';
export type { Groups, Query } from './types';
