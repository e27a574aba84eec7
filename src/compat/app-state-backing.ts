import { parentOf } from '../path/keys';
import { copyContainer, isContainer } from '../path/container';
import type { Key } from '../path/types';
import { createStore } from '../store/create-store';
import type { Store } from '../store/types';
import { put } from './put';
import type { Untyped } from './untyped';

/** A class that keeps the state itself. Each path is `data`, or `data.` and more. */
export type ModelClass = new (source: { data: Untyped }) => {
  get(path: string): unknown;
  set(path: string, value: Untyped): unknown;
};

/** Where app-state reads and writes. Every write notifies through `store`, changed or not. */
export interface Backing {
  store: Store;
  read(keys: Key[]): unknown;
  write(keys: Key[], value: unknown): void;
}

/** Keeps the state in a store. A parent such as `false` or `0` counts as missing. */
export function storeBacking(data: unknown): Backing {
  const store: Store = createStore(data);
  return {
    store,
    read: (keys) => store.get(keys),
    write: (keys, value) => put(store, keys, value, (leaf) => !leaf, { force: true }),
  };
}

/** A model may mutate what it holds, so it and the store never share a container. */
function detach(value: unknown, copies = new Map<unknown, unknown>()): unknown {
  if (!isContainer(value)) return value;
  if (!copies.has(value)) {
    const copy = copyContainer(value);
    copies.set(value, copy);
    for (const key of Object.keys(copy)) copy[key] = detach(copy[key], copies);
  }
  return copies.get(value);
}

const modelPath = (keys: readonly Key[]): string => ['data', ...keys].join('.');

/** Keeps the state in a model. The store holds a copy of each write, and passes on its own. */
export function modelBacking(data: unknown, Model: ModelClass): Backing {
  const store: Store = createStore(detach(data));
  const model = new Model({ data });
  /** Whether the next commit is one that the model has already taken. */
  let taken = false;

  store.onCommit(({ changes }) => {
    if (taken) return void (taken = false);
    for (const { op, path } of changes) {
      // A model can only set, so a key comes or goes with its parent. So does one with a dot in
      // it, which the model would split into keys that nobody has checked.
      const dotted = path.findIndex((key) => String(key).includes('.'));
      const parent = parentOf(path);
      const moves = op === 'remove' || (op === 'add' && Array.isArray(store.get(parent)));
      const keys = dotted >= 0 ? path.slice(0, dotted) : moves ? parent : path;
      if (store.has(keys)) model.set(modelPath(keys), detach(store.get(keys)));
    }
  });

  return {
    store,
    read: (keys) => model.get(modelPath(keys)),
    write(keys, value) {
      // Listeners wait until `taken` is cleared, since a write that changes nothing is no commit.
      try {
        store.batch(() => {
          put(store, keys, detach(value), () => true, { silent: true });
          model.set(modelPath(keys), value);
          taken = true;
        });
      } finally {
        taken = false;
      }
      store.dispatch(keys, () => {}, { force: true });
    },
  };
}
