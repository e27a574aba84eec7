import type { Key } from '../path/types';
import { createStore } from '../store/create-store';
import type { Store } from '../store/types';

/** Finds the subscribers that a write concerns at once, even while their store is notifying. */
export interface PathIndex<Message> {
  /** Returns the function that takes `receive` out again. */
  add(paths: Key[][], receive: (message: Message) => void): () => void;
  /** Hands `message` to everyone who has a path above, at or below `keys`. */
  tell(keys: Key[], message: Message): void;
}

export function createPathIndex<Message = void>(): PathIndex<Message> {
  // A store that stays empty: a forced write that changes nothing only looks up its listeners.
  const store: Store = createStore();
  return {
    add: (paths, receive) =>
      store.watch(paths, (_values, _previous, meta) => receive(meta as Message)),
    tell: (keys, meta) => store.dispatch(keys, () => {}, { force: true, meta }),
  };
}
