import { createStore } from '../store/create-store';
import type { Store } from '../store/types';

/**
 * What `fn` makes of a draft of `value`, which stays as it was.
 *
 * `store.dispatch` refuses an updater that mutates and also returns something else, or returns a
 * promise. The older stores took both, so the result is assigned inside a draft of a box instead.
 */
export function produce(value: unknown, fn: (draft: unknown) => unknown): unknown {
  const box: Store = createStore<unknown>({ value });
  box.dispatch([], (draft) => {
    const contents = draft as { value: unknown };
    contents.value = fn(contents.value);
  });
  return box.get('value');
}
