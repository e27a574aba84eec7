import { settleAnew } from './settler';

/**
 * What a draft holds just now, as plain data that later changes to the draft leave alone. It shares
 * the parts that have not changed with the state, so do not mutate it. Any other value is given back,
 * with the drafts in it replaced.
 *
 * @example
 * store.dispatch('todos', (todos) => {
 *   todos.push(todo);
 *   worker.postMessage(current(todos));
 * });
 */
export const current = <T>(draft: T): T => settleAnew(draft) as T;
