/** Questions about the state that avoid `get`, which would make the next write copy the container. */
import { isContainer } from '../path/container';
import type { Key } from '../path/types';
import type { AnyStore } from '../store/types';
import { lastOf, parentOf } from '../path/keys';

const MAX_HINTS = 100;

/** Per store and path, a key last seen in the container there. It saves time and decides nothing. */
const hints = /* @__PURE__ */ new WeakMap<AnyStore, Map<string, Key>>();

/** True of every array, and of an object only if it has a `length` key. */
export const mayBeArray = (store: AnyStore, path: readonly Key[]): boolean =>
  store.has([...path, 'length']);

/** Whether `path` ends in an index into what may be an array. The item itself need not exist. */
export const mayBeItem = (store: AnyStore, path: readonly Key[]): boolean =>
  typeof lastOf(path) === 'number' && mayBeArray(store, parentOf(path));

/** Whether the value at `path` has or can take keys, so that a write below it creates no parent. */
export function takesKeys(store: AnyStore, path: readonly Key[]): boolean {
  const id = JSON.stringify(path);
  const known = hints.get(store) ?? new Map<string, Key>();
  if (store.has([...path, known.get(id) ?? 'length'])) return true;
  const value = store.get(path);
  if (!isContainer(value)) return false;
  if (known.size >= MAX_HINTS) known.clear();
  hints.set(store, known.set(id, Array.isArray(value) ? 'length' : (Object.keys(value)[0] ?? '')));
  return true;
}
