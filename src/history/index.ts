export { createHistory, type History, type HistoryOptions } from './create-history';
export type { HistoryStatus } from './status';
