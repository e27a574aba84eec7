export { createHistory } from './create-history';
export type { History, HistoryOptions, HistoryStatus } from './types';
