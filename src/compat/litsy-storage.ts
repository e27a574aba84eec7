import { hasOwn, isContainer, type Container } from '../path/container';
import { isUnsafeKey } from '../path/guard';
import { deserialize, persist, serialize } from '../persist';
import { webStorage } from '../persist/storages/web';
import { createStore } from '../store/create-store';
import type { Store } from '../store/types';
import { keysOf } from './keys';

/** `value`, in which each part that the codec refuses has become what JSON makes of it. */
function storable(value: unknown): unknown {
  try {
    serialize(value);
    return value;
  } catch {
    // This throws for a cycle, before the walk below could be caught in it.
    const json: unknown = JSON.parse(JSON.stringify(value) ?? 'null');
    if (Array.isArray(value)) return Array.from(value, storable);
    if (!isContainer(value) || typeof value.toJSON === 'function') return json;
    const keys = Object.keys(value).filter((key) => hasOwn(json, key) || value[key] === undefined);
    return Object.fromEntries(keys.map((key) => [key, storable(value[key])]));
  }
}

/** litsy saved whatever JSON could, so a class instance or a function must not stop a save. */
const serializer = {
  parse: deserialize,
  stringify(value: unknown): string {
    try {
      return serialize(value);
    } catch (refusal) {
      try {
        return serialize(storable(value));
      } catch {
        throw refusal;
      }
    }
  },
};

/** `value` as it would come back after a reload. */
export const reloaded = (value: unknown): unknown => deserialize(serializer.stringify(value));

/**
 * Turns litsy's flat names into a tree. There `user` and `user.name` held unrelated values, so a
 * name that runs through another, or through an unsafe key, stays one key.
 */
function nest(states: Container): Container {
  const tree: Store = createStore();
  const flat = Object.entries(states).filter(([name, value]) => {
    const keys = keysOf(name);
    const clashes = keys.some(
      (key, at) => isUnsafeKey(key) || (at && hasOwn(states, keys.slice(0, at).join('.'))),
    );
    if (!clashes) tree.set(keys, value);
    return clashes;
  });
  return { ...(tree.get() as Container), ...Object.fromEntries(flat) };
}

/** What litsy stored and is not yet taken over, with the function that records that it is. */
function findOld(kind: 'local' | 'session', name: string): [Container, () => void] | undefined {
  const marker = `litsy-imported:${name}`;
  try {
    const storage = webStorage(kind) as Storage | undefined;
    if (!storage || storage.getItem(marker)) return;
    const states: unknown = JSON.parse(storage.getItem(name) ?? '{}').states;
    if (isContainer(states)) return [nest(states), () => storage.setItem(marker, 'true')];
  } catch {
    // `persist` has reported a blocked storage, and an item in another form is not litsy's.
  }
}

/** Loads `store`, takes over what litsy had stored, and saves each commit before its listeners. */
export function keepSaved(store: Store, kind: 'local' | 'session', name: string): void {
  const { flush } = persist(store, { key: `litsy:${name}`, storage: kind, serializer });
  // A failed save has been reported by the time that it rejects.
  const ignore = (): void => {};
  store.onCommit(() => void flush().catch(ignore));

  const old = findOld(kind, name);
  if (!old) return;
  // litsy's own item is never changed. Until a save succeeds, each start takes it over again.
  const [states, markImported] = old;
  store.reset({ ...states, ...(store.get() as Container) });
  flush().then(markImported).catch(ignore);
}
