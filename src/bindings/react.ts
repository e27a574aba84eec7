import { useMemo, useSyncExternalStore } from 'react';
import {
  usePathIn,
  useValueIn,
  useValuesIn,
  type Framework,
  type UsePath,
  type UseValue,
  type UseValues,
} from './hooks';

const framework: Framework = {
  useMemo,
  // React calls the third function both on the server and to hydrate, and does not say which.
  useExternal: (subscribe, get, getInitial) =>
    useSyncExternalStore(subscribe, get, typeof document === 'undefined' ? get : getInitial),
};

/**
 * The value at a path, or of a readable. The component renders again when it changes, and only then.
 *
 * @example
 * const name = useValue(store, 'user.name');
 */
export const useValue = ((from: unknown, path?: unknown) =>
  useValueIn(framework, from, path)) as UseValue;

/**
 * The values at several paths: a tuple for a list, an object for a mapping. The result keeps its
 * identity until one of them changes.
 *
 * @example
 * const { name, theme } = useValues(store, { name: 'user.name', theme: 'settings.theme' });
 */
export const useValues = ((store: unknown, paths: unknown) =>
  useValuesIn(framework, store, paths)) as UseValues;

/**
 * The value at a path, and a function that sets it. That function stays the same while the path
 * does, and stores what it is given, a function too.
 *
 * @example
 * const [name, setName] = usePath(store, 'user.name');
 */
export const usePath = ((store: unknown, path: unknown) =>
  usePathIn(framework, store, path)) as UsePath;
