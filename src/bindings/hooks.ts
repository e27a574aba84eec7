import {
  checkStore,
  initialOf,
  isStore,
  pathSource,
  read,
  unwrap,
  type ReadableLike,
} from '../derive/source';
import { sameItems } from '../path/container';
import { parsePath } from '../path/parse';
import { valueAt } from '../path/read';
import { parsePaths } from '../path/shape';
import type { InputAt, Path, PathIn, Paths, PathsIn, ValueAt, ValuesAt } from '../path/types';
import type { Store } from '../store/types';
import { onChange, sourceOf } from './changes';

/** The arguments of `useSyncExternalStore`, but for the last: it reads the initial state. */
export type External = [
  subscribe: (notify: () => void) => () => void,
  get: () => unknown,
  getInitial: () => unknown,
];

/** What the hooks need of React or Preact. */
export interface Framework {
  useMemo<T>(create: () => T, dependencies: unknown[]): T;
  useExternal(...external: External): unknown;
}

export interface UseValue {
  /** The value at `path`. The component renders again when it changes, and only then. */
  <S, const P extends Path>(store: Store<S>, path: PathIn<S, P>): ValueAt<S, P>;
  /** The value of a cursor, a computed or any other readable. */
  <T>(readable: ReadableLike<T>): T;
}

export type UseValues = <S, const M extends Paths>(
  store: Store<S>,
  paths: PathsIn<S, M>,
) => ValuesAt<S, M>;

export type UsePath = <S, const P extends Path>(
  store: Store<S>,
  path: PathIn<S, P>,
) => [value: ValueAt<S, P>, set: (value: InputAt<S, P>) => void];

/** Equal for all spellings of a path, so that one written inline is not new on each render. */
const idOf = (path: unknown): string => JSON.stringify(parsePath(path));

export function useValueIn(framework: Framework, from: unknown, path?: unknown): unknown {
  const external = framework.useMemo((): External => {
    const source = sourceOf(from, path);
    return [
      (notify) => onChange(source, notify),
      () => unwrap(read(source)),
      () => unwrap(read(initialOf(source))),
    ];
  }, [from, isStore(from) && idOf(path)]);
  return framework.useExternal(...external);
}

export function useValuesIn(framework: Framework, store: unknown, paths: unknown): unknown {
  checkStore(store);
  const [keys, shape] = parsePaths(paths);
  const external = framework.useMemo((): External => {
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
  return framework.useExternal(...external);
}

export function usePathIn(framework: Framework, store: unknown, path: unknown): unknown {
  const { origin, keys } = pathSource(store, path);
  const set = framework.useMemo(
    () => (value: unknown) => origin.set(keys, value),
    [store, idOf(keys)],
  );
  return [useValueIn(framework, store, keys), set];
}
