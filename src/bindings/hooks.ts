// The hooks, which are the same for React and Preact. Each is made apart, so that a bundle holds
// only those that the app imports.

import { initialOf, read, unwrap, type Source } from '../derive/source';
import { wake } from '../derive/wake';
import { sameItems } from '../path/container';
import type { Path } from '../path/types';
import { checkStore, isStore } from '../store/is-store';
import type { UseComputed, UsePath, UseValue, UseValues } from './hook-types';
import {
  checkSelector,
  createKeeper,
  selectorSource,
  type Compute,
  type ComputedOptions,
  type Result,
} from './selector';
import { hasAbsentKey, idOfPath, keysOf, keysOfAll, sourceOf } from './sources';

/** The arguments of `useSyncExternalStore`, but for the last: it reads the initial state. */
type External = [
  subscribe: (notify: () => void) => () => void,
  get: () => unknown,
  getInitial: () => unknown,
];

/** What the hooks need of React or Preact. */
export interface Framework {
  useEffect(effect: () => void, dependencies: unknown[]): void;
  useMemo<T>(create: () => T, dependencies: unknown[]): T;
  useRef<T>(initial: T): { current: T };
  useExternal(...external: External): unknown;
}

const valueOf = (source: Source): unknown => unwrap(read(source));

const initialValueOf = (source: Source): unknown => valueOf(initialOf(source));

/**
 * As `wake`, without the call that a computed makes on subscribing. React would answer that by
 * asking the previous render's computed, and so render twice for each write.
 */
function wakeLater(source: Source, notify: () => void): () => void {
  let subscribed = false;
  const stop = wake(source, () => subscribed && notify());
  subscribed = true;
  return stop;
}

export function createUseValue({ useMemo, useExternal }: Framework): UseValue {
  function useValue(from: unknown, path?: unknown): unknown {
    const external = useMemo((): External => {
      const source = sourceOf(from, path);
      return [
        (notify) => wake(source, notify),
        () => valueOf(source),
        () => initialValueOf(source),
      ];
    }, [from, isStore(from) && idOfPath(path)]);
    return useExternal(...external);
  }
  return useValue as UseValue;
}

export function createUseValues({ useMemo, useExternal }: Framework): UseValues {
  function useValues(store: unknown, paths: unknown): unknown {
    checkStore(store);
    const [keys, shape] = keysOfAll(paths);
    const external = useMemo((): External => {
      const sources = keys.map((path) => sourceOf(store, path));
      let last: unknown[] | undefined;
      let shaped: unknown;
      function stable(values: unknown[]): unknown {
        if (!last || !sameItems(last, values)) shaped = shape((last = values));
        return shaped;
      }
      const present = keys.filter((path) => !hasAbsentKey(path)) as Path[];
      return [
        (notify) => store.watch(present, () => notify(), { always: true }),
        () => stable(sources.map(valueOf)),
        () => stable(sources.map(initialValueOf)),
      ];
    }, [store, JSON.stringify(shape(keys))]);
    return useExternal(...external);
  }
  return useValues as UseValues;
}

export function createUsePath(framework: Framework): UsePath {
  const { useMemo } = framework;
  const useValue = createUseValue(framework);
  function usePath(store: unknown, path: unknown): unknown {
    checkStore(store);
    const keys = keysOf(path);
    // The store refuses an absent key, and says which it is.
    const set = useMemo(
      () => (value: unknown) => store.set(keys as Path, value),
      [store, idOfPath(keys)],
    );
    return [useValue(store, keys), set];
  }
  return usePath as UsePath;
}

export function createUseComputed({
  useEffect,
  useMemo,
  useRef,
  useExternal,
}: Framework): UseComputed {
  function useComputed(
    store: unknown,
    compute: Compute,
    options?: ComputedOptions<unknown>,
  ): unknown {
    checkSelector(compute, options);
    const equals = options?.equals;
    // Each function has a computed of its own, so a render that is thrown away leaves no trace.
    const source = useMemo(() => selectorSource(store, compute), [store, compute]);
    const shown = useRef<Result | undefined>(undefined);
    const external = useMemo((): External => {
      const keep = createKeeper(equals, shown.current);
      return [
        (notify) => wakeLater(source, notify),
        () => keep(valueOf(source)),
        () => keep(initialValueOf(source)),
      ];
    }, [source, equals]);
    const value = useExternal(...external);
    useEffect(() => {
      shown.current = { value };
    }, [value]);
    return value;
  }
  return useComputed as UseComputed;
}
