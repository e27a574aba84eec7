import { useLayoutEffect, useMemo, useState } from 'preact/hooks';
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
  useExternal(subscribe, get) {
    const [, render] = useState<object>();
    const shown = useMemo(() => ({ value: undefined as unknown }), []);
    shown.value = get();
    useLayoutEffect(() => {
      function check(): void {
        try {
          if (Object.is(shown.value, get())) return;
        } catch {
          // The render meets the same error, where a boundary can catch it.
        }
        render({});
      }
      // A write may have come between the render and this effect.
      check();
      return subscribe(check);
    }, [subscribe]);
    return shown.value;
  },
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
