export { applyPatch } from './apply-patch';
export { onPatch } from './on-patch';
export type { Operation, Patch } from './types';
