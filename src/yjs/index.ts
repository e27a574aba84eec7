export { bindYjs } from './bind-yjs';
export type { YjsOptions } from './types';
