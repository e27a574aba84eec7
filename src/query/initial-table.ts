import { initialOf, targetSource, type Source } from '../derive/source';
import { isContainer } from '../path/container';
import { checkHoles } from '../path/holes';
import { valueAt } from '../path/read';
import type { Key } from '../path/types';
import { NOTHING_TO_STOP } from '../signal';
import type { CoreStore } from '../store/types';
import type { Stage } from './stage';
import { createTable } from './stages/table';

const initialStores = /* @__PURE__ */ new WeakMap<CoreStore, CoreStore>();

/** As much of a store as a query reads, over a state that never changes. */
function createFixedStore(state: unknown): CoreStore {
  const get = (keys: readonly Key[]): unknown => valueAt(state, keys);
  const fixed = {
    get,
    // A query only asks whether something is an array.
    kindOf: (keys: readonly Key[]) => (Array.isArray(get(keys)) ? 'array' : undefined),
    keys(keys: readonly Key[]): Key[] {
      const value = get(keys);
      if (Array.isArray(value)) checkHoles(value);
      return isContainer(value) ? Object.keys(value) : [];
    },
    track: () => () => [],
    onCommit: () => NOTHING_TO_STOP,
  };
  return fixed as unknown as CoreStore;
}

function initialStoreOf(store: CoreStore): CoreStore {
  if (!initialStores.has(store)) initialStores.set(store, createFixedStore(store.initial));
  return initialStores.get(store)!;
}

/** The table at `path` as it was when the store was created, which is what hooks hydrate from. */
export function createInitialTable(store: CoreStore, path: readonly Key[]): Stage {
  function resolve(target: unknown): Source {
    const source = targetSource(store, target);
    // A path stays a path, so that the rows that read it share one dependency.
    if (source.kind === 'path') return { ...source, origin: initialStoreOf(source.origin) };
    return initialOf(source);
  }
  return createTable(initialStoreOf(store), path, resolve);
}
