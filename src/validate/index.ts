export { validate } from './validate';
export type { Rule, Rules, StandardSchema } from './types';
