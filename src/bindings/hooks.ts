import { checkStore, isStore } from '../store/is-store';
import { initialOf, pathSource, read, unwrap, type ReadableLike } from '../derive/source';
import { sameItems } from '../path/container';
import { valueAt } from '../path/read';
import { parsePaths } from '../path/shape';
import type { InputAt, Path, PathIn, Paths, PathsIn, ValueAt, ValuesAt } from '../path/types';
import type { Store } from '../store/types';
import { idOf, onChange, sourceOf } from './changes';

/** The arguments of `useSyncExternalStore`, but for the last: it reads the initial state. */
type External = [
  subscribe: (notify: () => void) => () => void,
  get: () => unknown,
  getInitial: () => unknown,
];

/** What the hooks need of React or Preact. */
interface Framework {
  useMemo<T>(create: () => T, dependencies: unknown[]): T;
  useExternal(...external: External): unknown;
}

// Each hook has a named interface, since only that carries its comments into the declarations.
export interface UseValue {
  /**
   * The value at `path`. The component renders again when it changes, and only then.
   *
   * @example
   * const name = useValue(store, 'user.name');
   */
  <S, const P extends Path>(store: Store<S>, path: PathIn<S, P>): ValueAt<S, P>;
  /** The value of a cursor, a computed or any other readable. */
  <T>(readable: ReadableLike<T>): T;
}

export interface UseValues {
  /**
   * The values at several paths: a tuple for a list, an object for a mapping. The result keeps
   * its identity until one of them changes.
   *
   * @example
   * const { name, theme } = useValues(store, { name: 'user.name', theme: 'settings.theme' });
   */
  <S, const M extends Paths>(store: Store<S>, paths: PathsIn<S, M>): ValuesAt<S, M>;
}

export interface UsePath {
  /**
   * The value at `path`, and a function that sets it. That function stays the same while the
   * path does, and stores what it is given, a function too.
   *
   * @example
   * const [name, setName] = usePath(store, 'user.name');
   */
  <S, const P extends Path>(
    store: Store<S>,
    path: PathIn<S, P>,
  ): [value: ValueAt<S, P>, set: (value: InputAt<S, P>) => void];
}

interface Hooks {
  useValue: UseValue;
  useValues: UseValues;
  usePath: UsePath;
}

/** The hooks, which are the same for React and Preact. */
export function createHooks({ useMemo, useExternal }: Framework): Hooks {
  function useValue(from: unknown, path?: unknown): unknown {
    const external = useMemo((): External => {
      const source = sourceOf(from, path);
      return [
        (notify) => onChange(source, notify),
        () => unwrap(read(source)),
        () => unwrap(read(initialOf(source))),
      ];
    }, [from, isStore(from) && idOf(path)]);
    return useExternal(...external);
  }

  function useValues(store: unknown, paths: unknown): unknown {
    checkStore(store);
    const [keys, shape] = parsePaths(paths);
    const external = useMemo((): External => {
      let last: unknown[] | undefined;
      let shaped: unknown;
      function stable(values: unknown[]): unknown {
        if (!last || !sameItems(last, values)) shaped = shape((last = values));
        return shaped;
      }
      return [
        (notify) => store.watch(keys, () => notify()),
        () => stable(store.getAll(keys) as unknown[]),
        () => stable(keys.map((path) => valueAt(store.initial, path))),
      ];
    }, [store, JSON.stringify(shape(keys))]);
    return useExternal(...external);
  }

  function usePath(store: unknown, path: unknown): unknown {
    const { origin, keys } = pathSource(store, path);
    const set = useMemo(() => (value: unknown) => origin.set(keys, value), [store, idOf(keys)]);
    return [useValue(store, keys), set];
  }

  return { useValue, useValues, usePath } as Hooks;
}
